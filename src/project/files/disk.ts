import { closeSync, type Dirent, lstatSync, openSync, readdirSync, readSync, type Stats, statSync } from "node:fs";
import { getOrCompute, once } from "../../text/collections.js";
import { ignoreErrors } from "../../text/errors.js";
import { childPath, isWithin, realPath } from "./paths.js";
import { type FileContents, MAX_FILE_BYTES, ProjectFile, type Snapshot } from "./snapshot.js";

const NEVER_SEARCHED = new Set([".git", "node_modules", ".schemas"]);

export const ESCAPING_LINK = { failure: "is a link that leads out of the project, or nowhere" };

/** A snapshot of the files below a folder on disk. The folder is walked only when `paths` is called. */
export function diskSnapshot(root: string): Snapshot {
  const files = new Map<string, ProjectFile | undefined>();
  const file = (path: string): ProjectFile | undefined =>
    getOrCompute(files, path, () => {
      if (!isWithin(path, root) || !tryStat(path)?.isFile()) return undefined;
      return ProjectFile.lazy(path, () => (isWithin(realPath(path), root) ? readContents(path) : ESCAPING_LINK));
    });
  return { paths: once(() => listFilesBelow(root)), has: (path) => file(path) !== undefined, file };
}

export function listFilesBelow(folder: string): string[] {
  return readFolder(folder).flatMap((entry) => {
    const path = childPath(folder, entry.name);
    if (!entry.isDirectory()) return path;
    return NEVER_SEARCHED.has(entry.name) ? [] : listFilesBelow(path);
  });
}

function readFolder(folder: string): Dirent[] {
  return tryStat(folder)?.isDirectory() ? (ignoreErrors(() => readdirSync(folder, { withFileTypes: true })) ?? []) : [];
}

export function tryStat(path: string): Stats | undefined {
  return ignoreErrors(() => statSync(path, { throwIfNoEntry: false }));
}

/** Like `tryStat`, but describes a symbolic link itself rather than its target. */
export function tryLstat(path: string): Stats | undefined {
  return ignoreErrors(() => lstatSync(path, { throwIfNoEntry: false }));
}

/** All reads share one buffer, which saves a `stat` for each file. It grows to at most one byte past the size limit. */
let scratch = Buffer.allocUnsafeSlow(64 * 1024);

/** Reads a file into the shared buffer, so the bytes are valid only until the next call. */
export function readContents(path: string): FileContents {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    let length = 0;
    for (let count = 1; count > 0 && length <= MAX_FILE_BYTES; length += count) {
      if (length === scratch.length) scratch = Buffer.concat([scratch], Math.min(4 * length, MAX_FILE_BYTES + 1));
      count = readSync(descriptor, scratch, length, scratch.length - length, null);
    }
    return scratch.subarray(0, length);
  } catch (error) {
    const { code = "unknown error" } = error as NodeJS.ErrnoException;
    return { failure: FAILURES[code] ?? `cannot be read (${code})` };
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

const FAILURES: Record<string, string> = {
  ENOENT: "does not exist",
  EACCES: "may not be read by this user",
  EISDIR: "is a folder",
};
