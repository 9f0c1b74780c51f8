import { once } from "../../text/collections.js";
import { decodeSource } from "../../text/decode.js";
import type { Source } from "../../text/source.js";

export const MAX_FILE_BYTES = 16 * 1024 * 1024;

/** A file's bytes, or the end of the sentence "The file …" where there are none to be had. */
export type Contents = Uint8Array | { readonly failure: string };

interface Loaded {
  readonly source: Source;
  readonly failure?: string;
}

/** One version of one file, read when first needed. Snapshots that agree on a file share the object. */
export class ProjectFile {
  private constructor(
    /** Where the file stands in the project, which decides what its imports mean. */
    readonly path: string,
    private readonly load: () => Loaded,
    /** Of a schema that comes from a registry: what it imports, by name. No file is searched for. */
    readonly references?: ReadonlyMap<string, ProjectFile>,
  ) {}

  static stored(source: Source, references: ReadonlyMap<string, ProjectFile>): ProjectFile {
    return new ProjectFile(source.path, () => ({ source }), references);
  }

  static reading(path: string, read: () => Contents): ProjectFile {
    return new ProjectFile(
      path,
      once(() => decoded(path, read())),
    );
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
    return new ProjectFile(path, this.load);
  }

  hasSameText(other: ProjectFile): boolean {
    return this === other || (this.source.text === other.source.text && !this.failure && !other.failure);
  }
}

function decoded(path: string, contents: Contents): Loaded {
  if (contents instanceof Uint8Array && contents.length <= MAX_FILE_BYTES)
    return { source: decodeSource(path, contents) };
  const failure = "failure" in contents ? contents.failure : "is larger than 16 MiB, which is the limit";
  return { source: { path, text: "", quirks: [] }, failure };
}

/** The files of a project at one moment: the work tree, the index, a commit or a folder. */
export interface Snapshot {
  paths(): Iterable<string>;
  has(path: string): boolean;
  file(path: string): ProjectFile | undefined;
  /** Gets the contents of some files in the background, where that is slow. */
  prefetch?(paths: readonly string[]): Promise<void>;
  /** Shared by the snapshots of one history, so that it is searched once for them all. */
  readonly archive?: Archive;
  /** By folder. Their files can be imported, but are not among `paths`. */
  readonly submodules?: ReadonlyMap<string, Submodule>;
}

export interface Submodule {
  /** Equal in two snapshots that have it at the same commit. */
  readonly state: string;
  /** Empty where it is not checked out. */
  open(): Snapshot;
}

export interface Archive {
  paths(): Iterable<string>;
  versionsOf(path: string): Iterable<ProjectFile>;
}

/** A snapshot with some paths replaced: `undefined` hides one. */
export function overlay(base: Snapshot, isReplaced: (path: string) => boolean, over?: Snapshot): Snapshot {
  const layerOf = (path: string): Snapshot | undefined => (isReplaced(path) ? over : base);
  return {
    paths: () => [...[...base.paths()].filter((path) => !isReplaced(path)), ...(over?.paths() ?? [])],
    has: (path) => layerOf(path)?.has(path) ?? false,
    file: (path) => layerOf(path)?.file(path),
    submodules: base.submodules,
  };
}

export function snapshotOf(files: readonly ProjectFile[]): Snapshot {
  const byPath = new Map(files.map((file) => [file.path, file]));
  return { paths: () => byPath.keys(), has: (path) => byPath.has(path), file: (path) => byPath.get(path) };
}
