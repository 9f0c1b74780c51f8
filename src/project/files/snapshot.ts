import { decodeSource } from "../../text/decode.js";
import type { Source } from "../../text/source.js";

export const MAX_FILE_BYTES = 16 * 1024 * 1024;

/** A file's bytes, or why it cannot be read. `failure` completes the sentence "The file …". */
export type FileContents = Uint8Array | { readonly failure: string };

interface Loaded {
  readonly source: Source;
  readonly failure?: string;
}

/** One version of one file, read when first needed. Snapshots that agree on a file share the object. */
export class ProjectFile {
  private loaded: Loaded | undefined;

  private constructor(
    /** Where the file stands in the project, which decides what its imports mean. */
    readonly path: string,
    private readonly read: () => Loaded,
    /** Only for a schema from a registry: its references by name, which are used in place of a search for files. */
    readonly references?: ReadonlyMap<string, ProjectFile>,
  ) {}

  static fromRegistry(source: Source, references: ReadonlyMap<string, ProjectFile>): ProjectFile {
    return new ProjectFile(source.path, () => ({ source }), references);
  }

  static lazy(path: string, read: () => FileContents): ProjectFile {
    return new ProjectFile(path, () => decodeContents(path, read()));
  }

  /** Empty where there is a `failure`. */
  get source(): Source {
    return this.load().source;
  }

  get failure(): string | undefined {
    return this.load().failure;
  }

  /** The same contents, as if they stood at another path. Findings still point at the real one. */
  at(path: string): ProjectFile {
    return new ProjectFile(path, () => this.load());
  }

  /** The same file, but unreadable if `findFailure` gives a reason once it has seen the text. */
  unless(findFailure: (file: ProjectFile) => string | undefined): ProjectFile {
    const load = (): Loaded => {
      const failure = this.failure ?? findFailure(this);
      return failure ? decodeContents(this.path, { failure }) : this.load();
    };
    return new ProjectFile(this.path, load);
  }

  hasSameText(other: ProjectFile): boolean {
    return this === other || (this.source.text === other.source.text && !this.failure && !other.failure);
  }

  private load(): Loaded {
    this.loaded ??= this.read();
    return this.loaded;
  }
}

function decodeContents(path: string, contents: FileContents): Loaded {
  if (contents instanceof Uint8Array && contents.length <= MAX_FILE_BYTES)
    return { source: decodeSource(path, contents) };
  const failure = "failure" in contents ? contents.failure : "is larger than 16 MiB, which is the limit";
  return { source: { path, text: "", quirks: [] }, failure };
}

/** A search for the files in which some line matches a pattern. */
export interface TextQuery {
  /** ASCII, in the syntax that JavaScript and Perl share. */
  readonly patterns: readonly string[];
  readonly extensions: readonly string[];
}

/** Files that may have been searched without being read. */
export interface Searchable {
  paths(): Iterable<string>;
  /** Some of the paths whose text matches none of the patterns, if `Snapshot.search` has looked for those. */
  pathsWithout?(patterns: readonly string[]): ReadonlySet<string> | undefined;
}

/** The files of a project at one moment: the work tree, the index, a commit or a folder. */
export interface Snapshot extends Searchable {
  has(path: string): boolean;
  /** It also opens what `paths` leaves out: the files below a link to a folder, and those of submodules. */
  file(path: string): ProjectFile | undefined;
  /** Each symbolic link with its target. Absent where the operating system follows them. */
  links?(): ReadonlyMap<string, string>;
  /** Starts to load some files in the background, for snapshots whose reads are slow. */
  prefetch?(paths: readonly string[]): Promise<void>;
  /** Searches in the background, for the `pathsWithout` of every snapshot of the repository. */
  search?(query: TextQuery): Promise<void>;
  /** Set where the snapshot is git's `index` but for a few `paths`, so that only those need to be compared. */
  readonly delta?: { readonly index: object; readonly paths: readonly string[] };
  /** Shared by all the snapshots of one git history, so that its files are indexed once rather than for each commit. */
  readonly archive?: Archive;
  /** The submodules, by folder. */
  readonly submodules?: ReadonlyMap<string, Submodule>;
}

export interface Submodule {
  /** Equal in two snapshots that have the submodule at the same commit. */
  readonly state: string;
  isCheckedOut(): boolean;
  /** The submodule's files. The snapshot is empty if the submodule is not checked out. */
  open(): Snapshot;
}

/** Every version of every file in a git history. */
export interface Archive extends Searchable {
  versionsOf(path: string): Iterable<ProjectFile>;
}

/** A snapshot that takes the paths for which `isReplaced` holds from `over`. Without `over`, it hides them. */
export function overlay(base: Snapshot, isReplaced: (path: string) => boolean, over?: Snapshot): Snapshot {
  const snapshotFor = (path: string): Snapshot | undefined => (isReplaced(path) ? over : base);
  return {
    paths: () => [...[...base.paths()].filter((path) => !isReplaced(path)), ...(over?.paths() ?? [])],
    has: (path) => snapshotFor(path)?.has(path) ?? false,
    file: (path) => snapshotFor(path)?.file(path),
    links: base.links,
    submodules: base.submodules,
  };
}

export function memorySnapshot(files: readonly ProjectFile[]): Snapshot {
  const byPath = new Map(files.map((file) => [file.path, file]));
  return { paths: () => byPath.keys(), has: (path) => byPath.has(path), file: (path) => byPath.get(path) };
}
