import type { Repository } from "./repository.js";

export const LINK_MODE = "120000";
export const SUBMODULE_MODE = "160000";
const ABSENT_MODE = "000000";

/** A file as git records it. */
export interface Entry {
  readonly mode: string;
  readonly id: string;
}

export interface Listing {
  readonly entries: ReadonlyMap<string, Entry>;
  /** The paths of the entries that are symbolic links. */
  readonly links: ReadonlySet<string>;
  /** The commit of each submodule, by folder. */
  readonly submoduleCommits: ReadonlyMap<string, string>;
}

export interface Index extends Listing {
  /** Paths whose text on disk may differ from the index, or that git does not track. */
  readonly dirty: ReadonlySet<string>;
  readonly unmerged: ReadonlySet<string>;
  /** Marked skip-worktree, as are the files that a sparse checkout leaves out. */
  readonly skipped: ReadonlySet<string>;
}

export interface CommitListing extends Listing {
  /** The paths at which the index has something else. */
  readonly unlikeIndex: readonly string[];
}

/** The command of `readIndex`. It is the slowest, since git has to look at every file on disk. */
export const LIST_INDEX = [
  "ls-files",
  "-z",
  "-v",
  "--stage",
  "--cached",
  "--modified",
  "--others",
  "--exclude-standard",
];

/**
 * Lists the index with `git ls-files`. Each record is `H 100644 <id> 0\t<name>`, or `? <name>` for an untracked file.
 */
export function readIndex(repository: Repository): Index {
  const [entries, submoduleCommits] = [new Map<string, Entry>(), new Map<string, string>()];
  const [dirty, unmerged, skipped] = [new Set<string>(), new Set<string>(), new Set<string>()];
  const links = new Set<string>();
  for (const record of repository.runRecords(LIST_INDEX)) {
    const tag = record[0];
    const nameStart = tag === "?" ? 2 : record.indexOf("\t") + 1;
    const path = repository.toAbsolute(record.slice(nameStart));
    // Files marked assume-unchanged or skip-worktree count as dirty too, since git does not check them for changes.
    if (tag !== "H") dirty.add(path);
    if (tag === "?") continue;
    const mode = record.slice(2, 8);
    const id = record.slice(9, nameStart - 3);
    if (mode === SUBMODULE_MODE) submoduleCommits.set(path, id);
    else entries.set(path, { mode, id });
    if (mode === LINK_MODE) links.add(path);
    if (tag === "S" || tag === "s") skipped.add(path);
    if (record[nameStart - 2] !== "0") unmerged.add(path);
  }
  return { entries, links, submoduleCommits, dirty, unmerged, skipped };
}

/**
 * The paths at which the index differs from a commit, each with the commit's entry. `git diff-index` gives
 * `:<old mode> <new mode> <old id> <new id> <status>` for each, and then its name.
 */
export function diffIndex(repository: Repository, commit: string): Map<string, Entry> {
  const args = ["diff-index", "--cached", "-z", "--no-renames", "--ignore-submodules=none", commit, "--"];
  const [records, former] = [repository.runRecords(args), new Map<string, Entry>()];
  for (let at = 0; at < records.length; at += 2) {
    const { 0: mode = "", 2: id = "" } = (records[at] ?? "").slice(1).split(" ");
    former.set(repository.toAbsolute(records[at + 1] ?? ""), { mode, id });
  }
  return former;
}

/** Lists a commit's files as the index with its changes undone, so that git's work follows the size of the change. */
export function readCommit(repository: Repository, commit: string, index: Index): CommitListing {
  const [entries, submoduleCommits] = [new Map(index.entries), new Map(index.submoduleCommits)];
  const [links, former] = [new Set(index.links), diffIndex(repository, commit)];
  const unlikeIndex = [...former.keys()];
  for (const [path, entry] of former) {
    const { mode, id } = entry;
    if (mode === ABSENT_MODE || mode === SUBMODULE_MODE) entries.delete(path);
    else entries.set(path, entry);
    if (mode === SUBMODULE_MODE) submoduleCommits.set(path, id);
    else submoduleCommits.delete(path);
    if (mode === LINK_MODE) links.add(path);
    else links.delete(path);
  }
  return {
    entries: inOrder(entries, index.entries, unlikeIndex),
    links,
    submoduleCommits: inOrder(submoduleCommits, index.submoduleCommits, unlikeIndex),
    unlikeIndex,
  };
}

/** A path that the index lacks was added at the end. Ties between files go by their order, so it must be git's. */
function inOrder<T>(
  byPath: ReadonlyMap<string, T>,
  indexed: ReadonlyMap<string, T>,
  changed: readonly string[],
): ReadonlyMap<string, T> {
  if (changed.every((path) => indexed.has(path) || !byPath.has(path))) return byPath;
  return new Map([...byPath].sort((a, b) => (a[0] < b[0] ? -1 : 1)));
}

/** The id of the empty blob under SHA-1 and under SHA-256. */
const EMPTY_BLOBS = [
  "e69de29bb2d1d6434b8b29ae775ad8c2e48c5391",
  "473a0f4c3be8a93681a267e3b1e9a7dcda1185436fe141f7749120a303721813",
];

/** The paths added with `git add -N`. The index has an empty entry for each, but a commit would not include them. */
export function intentToAddPaths(repository: Repository, { entries, dirty }: Index): string[] {
  if (![...dirty].some((path) => EMPTY_BLOBS.includes(entries.get(path)?.id ?? ""))) return [];
  return repository.toPaths(repository.run(["diff-files", "-z", "--name-only", "--diff-filter=A"]));
}
