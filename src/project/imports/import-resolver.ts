import type { Lookup } from "../../compat/format.js";
import type { FormatName } from "../../formats/index.js";
import { getOrCompute, highestScoring, once } from "../../text/collections.js";
import { type Buf, isProtoPath } from "../buf/index.js";
import type { SchemaDiscovery } from "../discovery/discovery.js";
import { listFilesBelow, tryStat } from "../files/disk.js";
import { followLinks } from "../files/links.js";
import { absolutePath, foldersUpTo, isWithin, parentPath, realPath } from "../files/paths.js";
import type { ProjectFile, Snapshot } from "../files/snapshot.js";
import { NameIndex } from "./name-index.js";
import type { ParseCache } from "./parse-cache.js";

/** The folders in which imports are looked for. */
export interface SearchScope {
  readonly root: string;
  /** The repository's top, which bounds the imports of a file outside `root`. */
  readonly top: string;
  readonly importRoots: readonly string[];
  /** False for a file that git ignores: every snapshot sees it as it is on disk. */
  isVersioned(path: string): boolean;
  readIgnored(path: string): ProjectFile | undefined;
  readonly buf?: Buf;
}

type PathLookup = Exclude<Lookup, { by: "name" }>;

/** Finds the files that an import may refer to. It looks only in the project, its import roots and its buf workspaces. */
export class ImportResolver {
  private readonly indexes = new Map<FormatName, readonly NameIndex[]>();
  private readonly onDisk = new Map<string, ProjectFile | string | undefined>();
  private readonly foundByPath = new Map<Snapshot, Map<string, ProjectFile[]>>();
  private readonly unversioned: Snapshot;
  /** Where the import roots lead on the disk. */
  private readonly realRoots: readonly string[];

  constructor(
    private readonly scope: SearchScope,
    private readonly discovery: SchemaDiscovery,
    private readonly parseCache: ParseCache,
  ) {
    this.realRoots = scope.importRoots.map(realPath);
    const file = (path: string): ProjectFile | undefined => {
      const found = this.probe(path);
      return typeof found === "string" ? undefined : found;
    };
    const paths = once(() => this.realRoots.flatMap(listFilesBelow).filter((path) => !scope.isVersioned(path)));
    this.unversioned = { paths, file, has: (path) => file(path) !== undefined };
  }

  /** The matching files nearest to the importer. More than one means that the import is ambiguous. */
  find(lookup: Lookup, importer: ProjectFile, format: FormatName, snapshot: Snapshot): ProjectFile[] {
    const folder = parentPath(importer.path);
    if (lookup.by === "name") {
      return this.findByName(importer, format, snapshot, (index, searched) =>
        index.findDefiners(lookup.name, searched),
      );
    }
    // A dependency's folder does not tell which workspace imported it.
    if (this.scope.buf?.dependencyOf(importer)) return this.findByPath(lookup, importer, format, snapshot);
    // Cached by folder, since the files of one folder tend to have the same imports.
    const known = getOrCompute(this.foundByPath, snapshot, () => new Map<string, ProjectFile[]>());
    return getOrCompute(known, `${format}\0${lookup.by}\0${folder}\0${lookup.path}`, () =>
      this.findByPath(lookup, importer, format, snapshot),
    );
  }

  private findByPath(lookup: PathLookup, importer: ProjectFile, format: FormatName, snapshot: Snapshot): ProjectFile[] {
    const { importRoots, buf } = this.scope;
    const folder = parentPath(importer.path);
    const firstAt = (paths: readonly string[]): ProjectFile | undefined => {
      for (const path of paths) {
        const file = this.fileAt(path, format, snapshot);
        if (file) return file;
      }
      return undefined;
    };
    const below = (folders: readonly string[]): ProjectFile | undefined =>
      firstAt(folders.map((base) => absolutePath(base, lookup.path)).filter((path) => this.isInScope(path, importer)));
    const nearby = (): ProjectFile | undefined => below(foldersUpTo(folder, this.boundaryFor(importer)));
    const search = (): ProjectFile | undefined => {
      if (lookup.by === "relative-path") return below([folder]);
      if (!buf || !isProtoPath(lookup.path)) return below(importRoots) ?? nearby();
      const inWorkspace = (): ProjectFile | undefined =>
        firstAt(buf.pathsInModules(lookup.path, importer, snapshot)) ??
        buf.findInDependencies(lookup.path, importer, snapshot);
      const [first, second] = buf.isInModule(importer, snapshot) ? [inWorkspace, nearby] : [nearby, inWorkspace];
      // The last try serves a commit from before its modules were listed, which could otherwise not be compared with.
      return below(importRoots) ?? first() ?? second() ?? firstAt(buf.pathsInModules(lookup.path, importer));
    };
    const file = search();
    return file ? [file] : [];
  }

  /** A file that seems to define the name but cannot be parsed, if there is one. */
  findBroken(name: string, importer: ProjectFile, format: FormatName, snapshot: Snapshot): ProjectFile[] {
    return this.findByName(importer, format, snapshot, (index, searched) =>
      index.findBrokenDefiners(name, searched),
    ).slice(0, 1);
  }

  allNames(format: FormatName, snapshot: Snapshot): string[] {
    return this.nameIndexes(format)[0]?.allNames(snapshot) ?? [];
  }

  private fileAt(path: string, format: FormatName, snapshot: Snapshot): ProjectFile | undefined {
    if (!this.discovery.isImportable(path, format)) return undefined;
    const listed = snapshot.file(path);
    // Of the files that git ignores, such as .env, only those that look like schemas are read.
    if (listed || !this.discovery.mayHold(path, format)) return listed;
    const found = this.probe(followLinks(path, snapshot.links?.()));
    return typeof found === "string" ? snapshot.file(found) : found;
  }

  private findByName(
    importer: ProjectFile,
    format: FormatName,
    snapshot: Snapshot,
    search: (index: NameIndex, searched: Snapshot) => ProjectFile[],
  ): ProjectFile[] {
    const own = (): Snapshot[] => [snapshot, this.unversioned];
    const inSubmodules = (): Snapshot[] =>
      [...(snapshot.submodules?.values() ?? [])].map((submodule) => submodule.open());
    for (const index of this.nameIndexes(format)) {
      for (const snapshots of [own, inSubmodules]) {
        const found = snapshots()
          .flatMap((searched) => search(index, searched))
          .filter(({ path }) => path !== importer.path && this.isInScope(path, importer));
        if (found.length > 0) return highestScoring(found, ({ path }) => proximity(path, importer.path));
      }
    }
    return [];
  }

  /**
   * The name indexes, in the order of search: declared schemas, then ignored files and other JSON. The second is read
   * only for a name that the first lacks.
   */
  private nameIndexes(format: FormatName): readonly NameIndex[] {
    const { discovery, parseCache } = this;
    const { names } = parseCache.format(format);
    return getOrCompute(this.indexes, format, () =>
      [true, false].flatMap((declared) => {
        const filter = {
          // A consumer's copy defines the same names as the schema that it reads, and must not stand in for them.
          hasPath: (path: string) =>
            discovery.mayHold(path, format) &&
            discovery.isDeclared(path) === declared &&
            !discovery.isConsumerFile(path),
          hasFile: (file: ProjectFile) => discovery.detectFormat(file.path, file) === format,
        };
        return names ? new NameIndex(parseCache, format, names, filter) : [];
      }),
    );
  }

  /**
   * Looks on disk for a path that git does not list. If an ignored link leads to a file that git does list, returns
   * that file's real path instead.
   */
  private probe(path: string): ProjectFile | string | undefined {
    return getOrCompute(this.onDisk, path, () => {
      const { scope } = this;
      if (scope.isVersioned(path) || !tryStat(path)?.isFile()) return undefined;
      const real = realPath(path);
      if (![scope.top, ...this.realRoots].some((folder) => isWithin(real, folder))) return undefined;
      return scope.isVersioned(real) ? real : scope.readIgnored(path);
    });
  }

  private isInScope(path: string, importer: ProjectFile): boolean {
    const isInside = (folder: string): boolean => isWithin(path, folder);
    return (
      isInside(this.boundaryFor(importer)) || this.scope.importRoots.some(isInside) || this.realRoots.some(isInside)
    );
  }

  private boundaryFor({ path }: ProjectFile): string {
    return isWithin(path, this.scope.root) ? this.scope.root : this.scope.top;
  }
}

/** Scores a candidate by how many leading folders it shares with the importer, and then by how shallow it is. */
function proximity(candidate: string, importer: string): number {
  const [candidateFolders, importerFolders] = [parentPath(candidate).split("/"), parentPath(importer).split("/")];
  const fork = candidateFolders.findIndex((folder, depth) => folder !== importerFolders[depth]);
  return (fork === -1 ? candidateFolders.length : fork) * 1000 - candidateFolders.length;
}
