import { closeSync, type Dirent, lstatSync, openSync, readdirSync, readSync, type Stats, statSync } from "node:fs";
import { once, remember } from "../../text/collections.js";
import { childOf, isWithin, realPath } from "../paths.js";
import { type Contents, MAX_FILE_BYTES, ProjectFile, type Snapshot } from "./snapshot.js";

const NEVER_SEARCHED = new Set([".git", "node_modules", ".schemas"]);

export const LEADS_OUT = { failure: "is a link that leads out of the project, or nowhere" };

/** The files below a folder as they are on disk. The folder is walked only if somebody asks for a list. */
export function diskSnapshot(root: string): Snapshot {
  const files = new Map<string, ProjectFile | undefined>();
  const file = (path: string): ProjectFile | undefined =>
    remember(files, path, () => {
      if (!isWithin(path, root) || !statOf(path)?.isFile()) return undefined;
      return ProjectFile.reading(path, () => (isWithin(realPath(path), root) ? readContents(path) : LEADS_OUT));
    });
  return { paths: once(() => filesBelow(root)), has: (path) => file(path) !== undefined, file };
}

export function filesBelow(folder: string): string[] {
  return entriesOf(folder).flatMap((entry) => {
    const path = childOf(folder, entry.name);
    if (!entry.isDirectory()) return path;
    return NEVER_SEARCHED.has(entry.name) ? [] : filesBelow(path);
  });
}

function entriesOf(folder: string): Dirent[] {
  return statOf(folder)?.isDirectory() ? (unlessDenied(() => readdirSync(folder, { withFileTypes: true })) ?? []) : [];
}

export function statOf(path: string): Stats | undefined {
  return unlessDenied(() => statSync(path, { throwIfNoEntry: false }));
}

/** Of a link itself, not of its target. */
export function linkStatOf(path: string): Stats | undefined {
  return unlessDenied(() => lstatSync(path, { throwIfNoEntry: false }));
}

function unlessDenied<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}

/** One buffer serves every read, which saves a `stat` for each file. It grows to just past the limit and no more. */
let scratch = Buffer.allocUnsafeSlow(64 * 1024);

/** The bytes are valid only until the next call. */
export function readContents(path: string): Contents {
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
