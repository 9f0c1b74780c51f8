import { isAbsolute } from "node:path";
import { isDataFile } from "../../formats/index.js";
import { type Place, SchemaproofError } from "../../text/errors.js";
import { absolutePath, baseName, childPath, foldersUpTo } from "../files/paths.js";
import { DATA_FILES, isScript } from "./find.js";
import { configError } from "./secrets.js";

/** A name under `extends`, with the file that has it and the place there. One from `--extends` has neither. */
export interface ParentReference {
  readonly name: string;
  readonly namedBy?: string;
  readonly place?: Place;
}

/** npm's grammar: `name` or `@scope/name`, and then the path of a file in the package. */
const PACKAGE = /^(?:@[^/]+\/)?[^./@][^/]*(?<file>\/.+)?$/;
/** It has at least two letters, unlike a drive on Windows. */
const URL_SCHEME = /^[a-z][a-z\d+.-]+:/i;

/** What a bare package name stands for. */
const PACKAGE_CONFIGS = [
  ...DATA_FILES.filter((name) => name !== "package.json"),
  ...["config.json", "config.yaml", "config.yml", "index.json"],
];

/** The paths that a name under `extends` may stand for, in the order of search. `folder` holds the file that names it. */
export function parentPaths(name: string, folder: string): string[] {
  const asPath = absolutePath(folder, name);
  const match = parsePackageName(name);
  if (!match) return [asPath];
  const installed = foldersUpTo(folder, absolutePath(folder, "/")).flatMap((each) => {
    const path = absolutePath(each, `node_modules/${name}`);
    return match.file ? path : PACKAGE_CONFIGS.map((file) => childPath(path, file));
  });
  return [asPath, ...installed];
}

/** Why a name can never stand for a parent. `reason` completes the sentence "The parent …". */
export function findNameFlaw(name: string): { readonly reason: string; readonly fix: string } | undefined {
  if (URL_SCHEME.test(name)) {
    const fix = "Commit the file, install it as a package, or have the job fetch it and name it with --extends.";
    return { reason: "is a URL, and nothing is downloaded", fix };
  }
  if (isScript(name))
    return { reason: "is a script. Config is data, and is never run", fix: "Write it as JSON or YAML." };
  return undefined;
}

export function adviseOnMissing({ name, namedBy }: ParentReference): string {
  const correct = `Correct the path, which starts at ${namedBy ? "the file that names it" : "the working directory"}`;
  if (!parsePackageName(name)) return `${correct}.`;
  return isDataFile(name)
    ? `${correct}, or install the package.`
    : `Install the package. Unless its config is schemas.config.json or config.json, name the file: ${name}/<file>.json.`;
}

/** `reason` completes the sentence "The parent …". A URL may hold a password, so it is not repeated. */
export function parentError({ name, place }: ParentReference, reason: string, fix: string): SchemaproofError {
  const message = `The parent ${URL_SCHEME.test(name) ? "" : `${name} `}${place ? "" : "that --extends names "}${reason}.`;
  return place ? configError(message, fix, place) : new SchemaproofError(message, { fix });
}

export function hasConfigName(path: string): boolean {
  return isDataFile(path) || path.endsWith(".jsonc") || DATA_FILES.includes(baseName(path));
}

function parsePackageName(name: string): { readonly file?: string } | undefined {
  return isAbsolute(name) || name.split("/").includes("..") ? undefined : PACKAGE.exec(name)?.groups;
}
