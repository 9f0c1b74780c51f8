import { readlinkSync } from "node:fs";
import { once, remember } from "../../text/collections.js";
import { LEADS_OUT, linkStatOf, readContents } from "../files/disk.js";
import { ProjectFile, type Snapshot } from "../files/snapshot.js";
import { absolutePath, isWithin, parentOf } from "../paths.js";
import { BlobStore } from "./blobs.js";
import { type Entry, type Index, LINK, onlyIntended, readIndex, readTree } from "./listings.js";
import type { Repository } from "./repository.js";
import { Submodules } from "./submodules.js";

export interface Tree {
  readonly entries: ReadonlyMap<string, Entry>;
  readonly submodules: Snapshot["submodules"];
}

/** What stands at a path: a file, or the text of a symbolic link. */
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
      if (mode !== LINK && !this.index.dirty.has(path)) this.blobs.checkedOut(path, id);
    }
  }

  /** Whether git sees the path in the work tree, the index or a submodule. It does not see what it ignores. */
  knows(path: string): boolean {
    const { entries, dirty, pins } = this.index;
    return entries.has(path) || dirty.has(path) || [...pins.keys()].some((folder) => isWithin(path, folder));
  }

  readonly workTree = once((): Snapshot => {
    const { entries, dirty, skipped, pins } = this.index;
    const onDisk = new Map([...dirty].map((path) => [path, itemOnDisk(path)]));
    for (const [path, item] of onDisk) {
      // A file that a sparse checkout leaves out is not deleted.
      if (item !== undefined || !skipped.has(path)) continue;
      onDisk.delete(path);
      this.expectIndexed(path);
    }
    const paths = new Set([...entries.keys(), ...dirty].filter((path) => !onDisk.has(path) || onDisk.get(path)));
    const file = followingLinks((path) => (onDisk.has(path) ? onDisk.get(path) : this.itemOf(path, entries.get(path))));
    return {
      paths: () => paths,
      has: (path) => paths.has(path),
      file,
      submodules: this.submodules.checkedOut(pins, dirty),
    };
  });

  readonly staged = once((): Snapshot => {
    const { dirty, unmerged, pins } = this.index;
    const entries = new Map(this.index.entries);
    for (const path of onlyIntended(this.repository, this.index)) entries.delete(path);
    for (const path of dirty) this.expectIndexed(path);
    const snapshot = this.snapshot((path) => entries.get(path), entries);
    return {
      ...snapshot,
      file: (path) => (unmerged.has(path) ? ProjectFile.reading(path, () => CONFLICTED) : snapshot.file(path)),
      submodules: this.submodules.pinned(pins),
    };
  });

  commit(id: string): Snapshot {
    const { entries, submodules } = this.treeOf(id);
    const prefetch: Snapshot["prefetch"] = (paths) =>
      this.blobs.prefetch(paths.flatMap((path) => entries.get(path)?.id ?? []));
    return { ...this.snapshot((path) => entries.get(path), entries), submodules, prefetch };
  }

  treeOf(commit: string): Tree {
    return remember(this.trees, commit, () => {
      const { entries, pins } = readTree(this.repository, commit);
      for (const [path, { id }] of entries) this.blobs.expect(path, id);
      return { entries, submodules: this.submodules.pinned(pins) };
    });
  }

  snapshot(entryAt: (path: string) => Entry | undefined, all: { keys(): Iterable<string> }): Snapshot {
    const file = followingLinks((path) => this.itemOf(path, entryAt(path)));
    return { paths: () => all.keys(), has: (path) => entryAt(path) !== undefined, file };
  }

  private itemOf(path: string, entry: Entry | undefined): Item {
    return entry?.mode === LINK ? this.blobs.read(entry.id).toString() : entry && this.blobs.file(path, entry.id);
  }

  private expectIndexed(path: string): void {
    const entry = this.index.entries.get(path);
    if (entry) this.blobs.expect(path, entry.id);
  }
}

function itemOnDisk(path: string): Item {
  // Decoding has lost some bytes of such a name, so the file would seem to be deleted.
  if (path.includes("\ufffd")) return ProjectFile.reading(path, () => MISNAMED);
  const stats = linkStatOf(path);
  if (stats?.isSymbolicLink()) return readlinkSync(path);
  return stats?.isFile() ? ProjectFile.reading(path, () => readContents(path)) : undefined;
}

/** A link is followed within its snapshot only, so that a schema cannot be made to read any file of the machine. */
function followingLinks(itemAt: (path: string) => Item): Snapshot["file"] {
  return (path) => {
    let item = itemAt(path);
    if (typeof item !== "string") return item;
    for (let at = path, steps = 0; typeof item === "string" && steps < MAX_LINK_STEPS; steps++) {
      at = absolutePath(parentOf(at), item);
      item = itemAt(at);
    }
    return typeof item === "object" ? item : ProjectFile.reading(path, () => LEADS_OUT);
  };
}
