import type { Repository } from "./repository.js";

export const LINK_MODE = "120000";
export const SUBMODULE_MODE = "160000";

/** A file as git records it. */
export interface Entry {
  readonly mode: string;
  readonly id: string;
}

export interface Listing {
  readonly entries: ReadonlyMap<string, Entry>;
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

/**
 * Lists the index with `git ls-files`. Each record is `H 100644 <id> 0\t<name>`, or `? <name>` for an untracked file.
 */
export function readIndex(repository: Repository): Index {
  const [entries, submoduleCommits] = [new Map<string, Entry>(), new Map<string, string>()];
  const [dirty, unmerged, skipped] = [new Set<string>(), new Set<string>(), new Set<string>()];
  const args = ["ls-files", "-z", "-v", "--stage", "--cached", "--modified", "--others", "--exclude-standard"];
  for (const record of repository.runRecords(args)) {
    const tag = record.charAt(0);
    const nameStart = tag === "?" ? 2 : record.indexOf("\t") + 1;
    const path = repository.toAbsolute(record.slice(nameStart));
    // Files marked assume-unchanged or skip-worktree count as dirty too, since git does not check them for changes.
    if (tag !== "H") dirty.add(path);
    if (tag === "?") continue;
    const mode = record.slice(2, 8);
    const id = record.slice(9, nameStart - 3);
    if (mode === SUBMODULE_MODE) submoduleCommits.set(path, id);
    else entries.set(path, { mode, id });
    if (tag === "S" || tag === "s") skipped.add(path);
    if (record[nameStart - 2] !== "0") unmerged.add(path);
  }
  return { entries, submoduleCommits, dirty, unmerged, skipped };
}

/** Lists a commit's files with `git ls-tree`. Each record is `100644 blob <id>\t<name>`. */
export function readTree(repository: Repository, commit: string): Listing {
  const [entries, submoduleCommits] = [new Map<string, Entry>(), new Map<string, string>()];
  for (const record of repository.runRecords(["ls-tree", "-r", "-z", "--full-tree", commit])) {
    const tab = record.indexOf("\t");
    const mode = record.slice(0, 6);
    const id = record.slice(record.indexOf(" ", 7) + 1, tab);
    const path = repository.toAbsolute(record.slice(tab + 1));
    if (mode === SUBMODULE_MODE) submoduleCommits.set(path, id);
    else entries.set(path, { mode, id });
  }
  return { entries, submoduleCommits };
}

/** The id of the empty blob under SHA-1 and under SHA-256. */
const EMPTY_BLOBS = [
  "e69de29bb2d1d6434b8b29ae775ad8c2e48c5391",
  "473a0f4c3be8a93681a267e3b1e9a7dcda1185436fe141f7749120a303721813",
];

/** The paths added with `git add -N`. The index has an empty entry for each, but a commit would not include them. */
export function intentToAddPaths(repository: Repository, { entries, dirty }: Index): string[] {
  if (![...dirty].some((path) => EMPTY_BLOBS.includes(entries.get(path)?.id ?? ""))) return [];
  const names = repository.runRecords(["diff-files", "-z", "--name-only", "--diff-filter=A"]);
  return names.map((name) => repository.toAbsolute(name));
}
