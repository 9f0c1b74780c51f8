import { readlinkSync } from "node:fs";
import { getOrCompute, once } from "../../text/collections.js";
import { ESCAPING_LINK, readContents, tryLstat } from "../files/disk.js";
import { absolutePath, isWithin, parentPath } from "../files/paths.js";
import { ProjectFile, type Snapshot } from "../files/snapshot.js";
import { BlobStore } from "./blobs.js";
import { type Entry, type Index, intentToAddPaths, LINK_MODE, readIndex, readTree } from "./listings.js";
import type { Repository } from "./repository.js";
import { Submodules } from "./submodules.js";

export interface Tree {
  readonly entries: ReadonlyMap<string, Entry>;
  readonly submodules: Snapshot["submodules"];
}

/** What is at a path: a file, the target of a symbolic link as a string, or nothing. */
type Item = ProjectFile | string | undefined;

const MAX_LINK_STEPS = 8;
const CONFLICTED = { failure: "has a merge conflict; resolve it and git add the file" };
const MISNAMED = { failure: "has a name that is not UTF-8; rename it with git mv" };

/** The work tree, the index and the commits of a repository, as snapshots that share their files. */
export class GitSnapshots {
  readonly blobs: BlobStore;
  private readonly index: Index;
  private readonly trees = new Map<string, Tree>();
  private readonly submodules: Submodules;

  constructor(readonly repository: Repository) {
    this.blobs = new BlobStore(repository);
    this.submodules = new Submodules(repository, (inner) => new GitSnapshots(inner));
    this.index = readIndex(repository);
    for (const [path, { id, mode }] of this.index.entries) {
      if (mode !== LINK_MODE && !this.index.dirty.has(path)) this.blobs.markCheckedOut(path, id);
    }
  }

  /** Whether git sees the path in the work tree, the index or a submodule. It does not see what it ignores. */
  isVersioned(path: string): boolean {
    const { entries, dirty, submoduleCommits } = this.index;
    return (
      entries.has(path) || dirty.has(path) || [...submoduleCommits.keys()].some((folder) => isWithin(path, folder))
    );
  }

  readonly workTree = once((): Snapshot => {
    const { entries, dirty, skipped, submoduleCommits } = this.index;
    const onDisk = new Map([...dirty].map((path) => [path, itemOnDisk(path)]));
    for (const [path, item] of onDisk) {
      // A file that a sparse checkout leaves out is not deleted.
      if (item !== undefined || !skipped.has(path)) continue;
      onDisk.delete(path);
      this.enqueueIndexed(path);
    }
    const paths = new Set([...entries.keys(), ...dirty].filter((path) => !onDisk.has(path) || onDisk.get(path)));
    const file = withLinksFollowed((path) =>
      onDisk.has(path) ? onDisk.get(path) : this.itemInGit(path, entries.get(path)),
    );
    return {
      paths: () => paths,
      has: (path) => paths.has(path),
      file,
      submodules: this.submodules.checkedOut(submoduleCommits, dirty),
    };
  });

  readonly staged = once((): Snapshot => {
    const { dirty, unmerged, submoduleCommits } = this.index;
    const entries = new Map(this.index.entries);
    for (const path of intentToAddPaths(this.repository, this.index)) entries.delete(path);
    for (const path of dirty) this.enqueueIndexed(path);
    const snapshot = this.snapshot((path) => entries.get(path), entries);
    return {
      ...snapshot,
      file: (path) => (unmerged.has(path) ? ProjectFile.lazy(path, () => CONFLICTED) : snapshot.file(path)),
      submodules: this.submodules.recorded(submoduleCommits),
    };
  });

  commit(id: string): Snapshot {
    const { entries, submodules } = this.tree(id);
    const prefetch: Snapshot["prefetch"] = (paths) =>
      this.blobs.prefetch(paths.flatMap((path) => entries.get(path)?.id ?? []));
    return { ...this.snapshot((path) => entries.get(path), entries), submodules, prefetch };
  }

  tree(commit: string): Tree {
    return getOrCompute(this.trees, commit, () => {
      const { entries, submoduleCommits } = readTree(this.repository, commit);
      for (const [path, { id }] of entries) this.blobs.enqueue(path, id);
      return { entries, submodules: this.submodules.recorded(submoduleCommits) };
    });
  }

  snapshot(entryAt: (path: string) => Entry | undefined, all: { keys(): Iterable<string> }): Snapshot {
    const file = withLinksFollowed((path) => this.itemInGit(path, entryAt(path)));
    return { paths: () => all.keys(), has: (path) => entryAt(path) !== undefined, file };
  }

  private itemInGit(path: string, entry: Entry | undefined): Item {
    return entry?.mode === LINK_MODE ? this.blobs.read(entry.id).toString() : entry && this.blobs.file(path, entry.id);
  }

  private enqueueIndexed(path: string): void {
    const entry = this.index.entries.get(path);
    if (entry) this.blobs.enqueue(path, entry.id);
  }
}

function itemOnDisk(path: string): Item {
  // A name that is not UTF-8 lost bytes when it was decoded, so the file would wrongly seem to be deleted.
  if (path.includes("\ufffd")) return ProjectFile.lazy(path, () => MISNAMED);
  const stats = tryLstat(path);
  if (stats?.isSymbolicLink()) return readlinkSync(path);
  return stats?.isFile() ? ProjectFile.lazy(path, () => readContents(path)) : undefined;
}

/** Follows symbolic links within the snapshot only, so that a link cannot expose other files on the machine. */
function withLinksFollowed(itemAt: (path: string) => Item): Snapshot["file"] {
  return (path) => {
    let item = itemAt(path);
    if (typeof item !== "string") return item;
    for (let at = path, steps = 0; typeof item === "string" && steps < MAX_LINK_STEPS; steps++) {
      at = absolutePath(parentPath(at), item);
      item = itemAt(at);
    }
    return typeof item === "object" ? item : ProjectFile.lazy(path, () => ESCAPING_LINK);
  };
}
