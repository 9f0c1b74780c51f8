import { realpathSync } from "node:fs";
import { relative, resolve, sep } from "node:path";

/* Inside the program a path is absolute and has `/` on every platform. */

export function absolutePath(base: string, path = "."): string {
  return withSlashes(resolve(base, path));
}

/** With links resolved as far as the path exists, so that it can be compared with what git reports. */
export function realPath(path: string): string {
  try {
    return withSlashes(realpathSync.native(path));
  } catch {
    const parent = parentOf(path);
    return parent === path ? path : childOf(realPath(parent), baseName(path));
  }
}

/** A path as the user gave it. A link to a file stays itself, since the link has the name and the history. */
export function namedPath(cwd: string, given: string): string {
  const path = absolutePath(cwd, given);
  return childOf(realPath(parentOf(path)), baseName(path));
}

export function displayPath(path: string, cwd: string): string {
  return path !== cwd && isWithin(path, cwd) ? below(path, cwd) : withSlashes(relative(cwd, path)) || ".";
}

export function isWithin(path: string, folder: string): boolean {
  return (
    path.startsWith(folder) && (path.length === folder.length || path[folder.length] === "/" || folder.endsWith("/"))
  );
}

/** The part of a path after a folder that holds it. */
export function below(path: string, folder: string): string {
  return path.slice(folder.length + (folder.endsWith("/") ? 0 : 1));
}

export function childOf(folder: string, name: string): string {
  return folder.endsWith("/") ? folder + name : `${folder}/${name}`;
}

/** A file system's root is its own parent. */
export function parentOf(path: string): string {
  const slash = path.lastIndexOf("/");
  return path.slice(0, slash === path.indexOf("/") ? slash + 1 : slash);
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** A folder and those above it, up to and with `top`. */
export function foldersUpTo(start: string, top: string): string[] {
  const folders = [start];
  for (let at = start; at !== top && isWithin(at, top); at = parentOf(at)) folders.push(parentOf(at));
  return folders;
}

function withSlashes(path: string): string {
  return sep === "/" ? path : path.replaceAll(sep, "/");
}
