import { readlinkSync } from "node:fs";
import { getOrCompute, once } from "../../text/collections.js";
import { ESCAPING_LINK, readContents, tryLstat } from "../files/disk.js";
import { followLinks } from "../files/links.js";
import { isWithin } from "../files/paths.js";
import { ProjectFile, type Snapshot } from "../files/snapshot.js";
import { BlobStore } from "./blobs.js";
import {
  type CommitListing,
  type Entry,
  type Index,
  intentToAddPaths,
  LINK_MODE,
  readCommit,
  readIndex,
} from "./listings.js";
import type { Repository } from "./repository.js";
import { Submodules } from "./submodules.js";
import { excludePaths, TextSearch } from "./text-search.js";

export interface Tree extends CommitListing {
  readonly submodules: Snapshot["submodules"];
}

interface EntryLookup {
  get(path: string): Entry | undefined;
  keys(): Iterable<string>;
}

/** What is at a path: a file, the target of a symbolic link as a string, or nothing. */
type Item = ProjectFile | string | undefined;

const CONFLICTED = { failure: "has a merge conflict; resolve it and git add the file" };
const MISNAMED = { failure: "has a name that is not UTF-8; rename it with git mv" };

/** The work tree, the index and the commits of a repository, as snapshots that share their files. */
export class GitSnapshots {
  readonly blobs: BlobStore;
  private readonly index: Index;
  private readonly trees = new Map<string, Tree>();
  private readonly commits = new Map<string, Snapshot>();
  private readonly submodules: Submodules;
  private readonly textSearch: TextSearch;

  constructor(readonly repository: Repository) {
    this.submodules = new Submodules(repository, (inner) => new GitSnapshots(inner));
    this.index = readIndex(repository);
    this.blobs = new BlobStore(repository, this.index);
    this.textSearch = new TextSearch(repository, this.index);
  }

  /** Whether git sees the path in the work tree, the index or a submodule. It does not see what it ignores. */
  isVersioned(path: string): boolean {
    const { entries, dirty, submoduleCommits } = this.index;
    return (
      entries.has(path) || dirty.has(path) || [...submoduleCommits.keys()].some((folder) => isWithin(path, folder))
    );
  }

  readonly workTree = once((): Snapshot => {
    const { entries, links, dirty, skipped, submoduleCommits } = this.index;
    const onDisk = new Map([...dirty].map((path) => [path, itemOnDisk(path)]));
    for (const [path, item] of onDisk) {
      // A file that a sparse checkout leaves out is not deleted.
      if (item !== undefined || !skipped.has(path)) continue;
      onDisk.delete(path);
      this.enqueueIndexed(path);
    }
    const paths = new Set([...entries.keys(), ...dirty].filter((path) => !onDisk.has(path) || onDisk.get(path)));
    const snapshot = createSnapshot({
      paths: () => paths,
      isListed: (path) => paths.has(path),
      itemAt: (path) => (onDisk.has(path) ? onDisk.get(path) : this.itemInGit(path, entries.get(path))),
      mayBeLinks: () => [...this.enqueueLinks(entries, links), ...onDisk.keys()],
      submodules: this.submodules.checkedOut(submoduleCommits, dirty),
    });
    return this.withDelta(snapshot, [...dirty]);
  });

  readonly staged = once((): Snapshot => {
    const { links, dirty, unmerged, submoduleCommits } = this.index;
    const entries = new Map(this.index.entries);
    const intended = intentToAddPaths(this.repository, this.index);
    for (const path of intended) entries.delete(path);
    for (const path of dirty) this.enqueueIndexed(path);
    const snapshot = this.snapshot({ entries, submodules: this.submodules.recorded(submoduleCommits) }, links);
    return {
      ...this.withDelta(snapshot, [...intended, ...unmerged]),
      file: (path) => (unmerged.has(path) ? ProjectFile.lazy(path, () => CONFLICTED) : snapshot.file(path)),
    };
  });

  commit(id: string): Snapshot {
    return getOrCompute(this.commits, id, () => {
      const tree = this.tree(id);
      const prefetch: Snapshot["prefetch"] = (paths) =>
        this.blobs.prefetch(paths.flatMap((path) => tree.entries.get(path)?.id ?? []));
      return { ...this.withDelta(this.snapshot(tree, tree.links), tree.unlikeIndex), prefetch };
    });
  }

  /** A file's bytes at a commit, for one that may not be text. */
  bytesAt(commit: string, path: string): Buffer | undefined {
    const entry = this.tree(commit).entries.get(followLinks(path, this.commit(commit).links?.()));
    return entry && this.blobs.read(entry.id);
  }

  tree(commit: string): Tree {
    return getOrCompute(this.trees, commit, () => {
      const listing = readCommit(this.repository, commit, this.index);
      for (const path of [...listing.unlikeIndex, ...this.index.dirty]) {
        const entry = listing.entries.get(path);
        if (entry && entry.mode !== LINK_MODE) this.blobs.enqueue(path, entry.id);
      }
      return { ...listing, submodules: this.submodules.recorded(listing.submoduleCommits) };
    });
  }

  /** `mayBeLinks` must hold every entry that is a link. */
  snapshot(
    { entries, submodules }: { readonly entries: EntryLookup; readonly submodules: Snapshot["submodules"] },
    mayBeLinks: ReadonlySet<string>,
  ): Snapshot {
    return createSnapshot({
      paths: () => entries.keys(),
      isListed: (path) => entries.get(path) !== undefined,
      itemAt: (path) => this.itemInGit(path, entries.get(path)),
      mayBeLinks: () => this.enqueueLinks(entries, mayBeLinks),
      submodules,
    });
  }

  /** Lets a snapshot that is the index but for some paths use what git knows of the index. */
  private withDelta(snapshot: Snapshot, paths: readonly string[]): Snapshot {
    const { index, textSearch } = this;
    return {
      ...snapshot,
      delta: { index, paths },
      search: (query) => textSearch.run(query),
      pathsWithout: excludePaths((patterns) => textSearch.pathsWithout(patterns), paths),
    };
  }

  /** The links among the candidates. Their targets will be fetched by one git process. */
  private enqueueLinks(entries: EntryLookup, candidates: ReadonlySet<string>): string[] {
    const links = [...candidates].filter((path) => entries.get(path)?.mode === LINK_MODE);
    for (const path of links) this.blobs.enqueue(path, entries.get(path)?.id ?? "", "links");
    return links;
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

interface Contents extends Pick<Snapshot, "paths" | "submodules"> {
  isListed(path: string): boolean;
  itemAt(path: string): Item;
  mayBeLinks(): readonly string[];
}

/** Follows symbolic links within the snapshot only, so that a link cannot expose other files on the machine. */
function createSnapshot({ paths, isListed, itemAt, mayBeLinks, submodules }: Contents): Snapshot {
  const links = once(() => {
    const items = mayBeLinks().map((path) => [path, itemAt(path)] as const);
    return new Map(items.filter((pair): pair is readonly [string, string] => typeof pair[1] === "string"));
  });
  const file = (path: string): ProjectFile | undefined => {
    const real = followLinks(path, links());
    const item = itemAt(real);
    if (typeof item === "object") return item;
    const submodule = submodules?.size ? [...submodules].find(([folder]) => isWithin(real, folder))?.[1] : undefined;
    return (
      submodule?.open().file(real) ?? (links().has(path) ? ProjectFile.lazy(path, () => ESCAPING_LINK) : undefined)
    );
  };
  return { paths, has: (path) => isListed(path) || file(path) !== undefined, file, links, submodules };
}
