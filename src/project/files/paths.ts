import { realpathSync } from "node:fs";
import { relative, resolve, sep } from "node:path";

/* Inside the program a path is absolute and has `/` on every platform. */

export function absolutePath(base: string, path = "."): string {
  return withSlashes(resolve(base, path));
}

/** Resolves symbolic links in as much of the path as exists, so that it can be compared with the paths from git. */
export function realPath(path: string): string {
  try {
    return withSlashes(realpathSync.native(path));
  } catch {
    const parent = parentPath(path);
    return parent === path ? path : childPath(realPath(parent), baseName(path));
  }
}

/**
 * Resolves a path that the user gave. A link to a file is not followed, since its name and git history are the link's.
 */
export function namedPath(cwd: string, given: string): string {
  const path = absolutePath(cwd, given);
  return childPath(realPath(parentPath(path)), baseName(path));
}

export function displayPath(path: string, cwd: string): string {
  const isBelow = path[cwd.length] === "/" && path.startsWith(cwd);
  return isBelow ? path.slice(cwd.length + 1) : withSlashes(relative(cwd, path)) || ".";
}

export function isWithin(path: string, folder: string): boolean {
  return (
    path.startsWith(folder) && (path.length === folder.length || path[folder.length] === "/" || folder.endsWith("/"))
  );
}

/** The part of a path after a folder that holds it. */
export function pathBelow(path: string, folder: string): string {
  return path.slice(folder.length + (folder.endsWith("/") ? 0 : 1));
}

export function childPath(folder: string, name: string): string {
  return folder.endsWith("/") ? folder + name : `${folder}/${name}`;
}

/** A file system's root is its own parent. */
export function parentPath(path: string): string {
  const slash = path.lastIndexOf("/");
  return path.slice(0, slash === path.indexOf("/") ? slash + 1 : slash);
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** A folder and its ancestors, nearest first, up to and including `top`. */
export function foldersUpTo(start: string, top: string): string[] {
  const folders = [start];
  for (let at = start; at !== top && isWithin(at, top); at = parentPath(at)) folders.push(parentPath(at));
  return folders;
}

function withSlashes(path: string): string {
  return sep === "/" ? path : path.replaceAll(sep, "/");
}
