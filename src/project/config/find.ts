/// <reference path="./cosmiconfig-explorer.d.ts" />
import { ExplorerSync } from "cosmiconfig/dist/ExplorerSync.js";
import { SchemaproofError } from "../../text/errors.js";
import { getMember, type JsonNode } from "../../text/json-tree.js";
import { parseData } from "../../text/parse-data.js";
import { TextError } from "../../text/text-error.js";
import { readContents } from "../files/disk.js";
import { absolutePath, baseName, displayPath } from "../files/paths.js";
import { toPlace } from "../files/place.js";
import { ProjectFile } from "../files/snapshot.js";
import type { Config } from "./config.js";
import { configError } from "./secrets.js";
import { validateConfig } from "./validate.js";

export interface FoundConfig {
  readonly path: string;
  readonly config: Config;
}

export const DATA_FILES = ["json", "yaml", "yml"].flatMap((extension) => [
  `schemas.config.${extension}`,
  `.schemasrc.${extension}`,
]);
const SCRIPTS = ["js", "cjs", "mjs", "ts"].map((extension) => `schemas.config.${extension}`);
export const CONFIG_FILES = [...DATA_FILES, ".schemasrc", "package.json", ...SCRIPTS];

/**
 * The first config in the folders given. cosmiconfig's own entry point would run a `.config/config.cjs`, and its
 * own loaders would run what `$import` names, so its explorer is used directly, with a loader that only parses.
 */
export function findConfig(folders: readonly string[], cwd: string): FoundConfig | undefined {
  const load = (path: string): unknown => {
    const found = readConfig(absolutePath(path), cwd);
    return baseName(absolutePath(path)) === "package.json" ? { schemas: found } : found;
  };
  const explorer = new ExplorerSync<FoundConfig>({
    moduleName: "schemas",
    searchPlaces: CONFIG_FILES,
    searchStrategy: "none",
    loaders: { default: load },
    transform: (result) => result,
    ignoreEmptySearchPlaces: false,
  });
  for (const folder of folders) {
    const result = explorer.search(folder);
    if (result) return result.config ?? { path: absolutePath(result.filepath), config: {} };
  }
  return undefined;
}

/** Reads and validates a config file. Returns `undefined` for a package.json that has no `schemas` key. */
export function readConfig(
  path: string,
  cwd: string,
  file = ProjectFile.lazy(path, () => readContents(path)),
): FoundConfig | undefined {
  const displayed = displayPath(path, cwd);
  if (/\.[cm]?[jt]s$/i.test(path)) {
    const fix = "Write it as schemas.config.json or schemas.config.yaml.";
    throw new SchemaproofError(`The config ${displayed} is a script. Config is data, and is never run.`, { fix });
  }
  const { source, failure } = file;
  if (failure) throw new SchemaproofError(`The config ${displayed} ${failure}.`, { fix: "Check the path." });
  const inPackage = baseName(path) === "package.json";
  if (inPackage && !source.text.includes('"schemas"')) return undefined;

  try {
    const isYaml = baseName(path) === ".schemasrc" && !/^\s*[{/]/.test(source.text);
    const root = parseData(isYaml ? { ...source, quirks: ["yaml"] } : source, { comments: true, textAfterRoot: false });
    const node: JsonNode | undefined = inPackage ? getMember(root, "schemas") : root;
    return node && { path, config: node.kind === "null" ? {} : validateConfig(node) };
  } catch (error) {
    if (!(error instanceof TextError)) throw error;
    throw configError(error.message, error.fix, toPlace(error.span, cwd));
  }
}
