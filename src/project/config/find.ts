import { type Place, SchemaproofError } from "../../text/errors.js";
import { getMember, type JsonNode } from "../../text/json-tree.js";
import { parseData } from "../../text/parse-data.js";
import { TextError } from "../../text/text-error.js";
import { baseName, childPath, displayPath } from "../files/paths.js";
import { toPlace } from "../files/place.js";
import type { ProjectFile } from "../files/snapshot.js";
import type { Config } from "./config.js";
import { configError } from "./secrets.js";
import { validateConfig } from "./validate.js";

export interface FoundConfig {
  readonly path: string;
  /** As it is written. `Project.config` also has what it inherits. */
  readonly config: Config;
  /** The names under its `extends`. */
  readonly extends: readonly { readonly name: string; readonly place: Place }[];
}

export const DATA_FILES = [
  ...["json", "yaml", "yml"].flatMap((extension) => [`schemas.config.${extension}`, `.schemasrc.${extension}`]),
  ".schemasrc",
  "package.json",
];
const SCRIPTS = ["js", "cjs", "mjs", "ts"].map((extension) => `schemas.config.${extension}`);
export const CONFIG_FILES = [...DATA_FILES, ...SCRIPTS];

/** The paths at which a config may be in these folders, in the order of search. */
export function configPaths(folders: readonly string[], names = CONFIG_FILES): string[] {
  return folders.flatMap((folder) => names.map((name) => childPath(folder, name)));
}

/** The first config among the paths. `fileAt` reads them from the disk, from git's index or from a commit. */
export function findConfig(
  paths: readonly string[],
  cwd: string,
  fileAt: (path: string) => ProjectFile | undefined,
): FoundConfig | undefined {
  for (const path of paths) {
    const file = fileAt(path);
    const found = file && readConfig(path, cwd, file);
    if (found) return found;
  }
  return undefined;
}

/** Reads and validates a config file. Returns `undefined` for a package.json that has no `schemas` key. */
export function readConfig(path: string, cwd: string, file: ProjectFile): FoundConfig | undefined {
  const displayed = displayPath(path, cwd);
  if (isScript(path)) {
    const fix = "Write it as schemas.config.json or schemas.config.yaml.";
    throw new SchemaproofError(`The config ${displayed} is a script. Config is data, and is never run.`, { fix });
  }
  const { source, failure } = file;
  const inPackage = baseName(path) === "package.json";
  if (inPackage && !source.text.includes('"schemas"')) return undefined;
  if (failure) {
    const fix = "Check the path. A config outside the repository can be named with --config.";
    throw new SchemaproofError(`The config ${displayed} ${failure}.`, { fix });
  }

  try {
    const isYaml = baseName(path) === ".schemasrc" && !/^\s*[{/]/.test(source.text);
    const root = parseData(isYaml ? { ...source, quirks: ["yaml"] } : source, { comments: true, textAfterRoot: false });
    const node: JsonNode | undefined = inPackage ? getMember(root, "schemas") : root;
    const config = node && (node.kind === "null" ? {} : validateConfig(node));
    return config && { path, config, extends: listParentNames(getMember(node, "extends"), cwd) };
  } catch (error) {
    if (!(error instanceof TextError)) throw error;
    throw configError(error.message, error.fix, toPlace(error.span, cwd));
  }
}

export function isScript(path: string): boolean {
  return /\.[cm]?[jt]s$/i.test(path);
}

function listParentNames(node: JsonNode | undefined, cwd: string): FoundConfig["extends"] {
  return (node?.kind === "array" ? node.items : [node]).flatMap((each) =>
    each?.kind === "string" ? { name: each.value, place: toPlace(each, cwd) } : [],
  );
}
