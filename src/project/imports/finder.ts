import type { Lookup } from "../../compat/format.js";
import type { FormatName } from "../../formats/index.js";
import { allBest, once, remember } from "../../text/collections.js";
import type { Catalog } from "../catalog.js";
import { filesBelow, readContents, statOf } from "../files/disk.js";
import { ProjectFile, type Snapshot } from "../files/snapshot.js";
import { absolutePath, foldersUpTo, isWithin, parentOf, realPath } from "../paths.js";
import type { Library } from "./library.js";
import { NameIndex } from "./name-index.js";

export interface Territory {
  readonly root: string;
  /** The repository's top, which bounds the imports of a file outside `root`. */
  readonly top: string;
  readonly importRoots: readonly string[];
  /** False for a file that git ignores: every snapshot sees it as it is on disk. */
  isVersioned(path: string): boolean;
}

type PathLookup = Exclude<Lookup, { by: "name" }>;

/** Finds the files that an import can mean. It never leaves the project and its import roots. */
export class Finder {
  private readonly indexes = new Map<FormatName, readonly NameIndex[]>();
  private readonly onDisk = new Map<string, ProjectFile | string | undefined>();
  private readonly foundByPath = new Map<Snapshot, Map<string, ProjectFile[]>>();
  private readonly unversioned: Snapshot;

  constructor(
    private readonly territory: Territory,
    private readonly catalog: Catalog,
    private readonly library: Library,
  ) {
    const file = (path: string): ProjectFile | undefined => {
      const found = this.probe(path);
      return typeof found === "string" ? undefined : found;
    };
    const paths = once(() => territory.importRoots.flatMap(filesBelow).filter((path) => !territory.isVersioned(path)));
    this.unversioned = { paths, file, has: (path) => file(path) !== undefined };
  }

  /** The nearest candidates: none, one, or a tie. */
  find(lookup: Lookup, importer: ProjectFile, format: FormatName, snapshot: Snapshot): ProjectFile[] {
    const folder = parentOf(importer.path);
    if (lookup.by === "name") {
      return this.byName(importer, format, snapshot, (index, place) => index.definersOf(lookup.name, place));
    }
    // Files of one folder tend to have the same imports.
    const known = remember(this.foundByPath, snapshot, () => new Map<string, ProjectFile[]>());
    return remember(known, `${format}\0${lookup.by}\0${folder}\0${lookup.path}`, () =>
      this.byPath(lookup, importer, format, snapshot),
    );
  }

  private byPath(lookup: PathLookup, importer: ProjectFile, format: FormatName, snapshot: Snapshot): ProjectFile[] {
    const folder = parentOf(importer.path);
    const { importRoots } = this.territory;
    const folders =
      lookup.by === "relative-path" ? [folder] : [...importRoots, ...foldersUpTo(folder, this.boundOf(importer))];
    for (const base of folders) {
      const path = absolutePath(base, lookup.path);
      const file = this.isInReach(path, importer) ? this.fileAt(path, format, snapshot) : undefined;
      if (file) return [file];
    }
    return [];
  }

  findBroken(name: string, importer: ProjectFile, format: FormatName, snapshot: Snapshot): ProjectFile[] {
    return this.byName(importer, format, snapshot, (index, place) => index.brokenDefinersOf(name, place)).slice(0, 1);
  }

  allNames(format: FormatName, snapshot: Snapshot): string[] {
    return this.indexesOf(format)[0]?.allNames(snapshot) ?? [];
  }

  private fileAt(path: string, format: FormatName, snapshot: Snapshot): ProjectFile | undefined {
    if (!this.catalog.isImportable(path, format)) return undefined;
    const submodule = [...(snapshot.submodules ?? [])].find(([folder]) => isWithin(path, folder))?.[1];
    const listed = snapshot.file(path) ?? submodule?.open().file(path);
    // Of the files that git ignores, such as .env, only those that look like schemas are read.
    if (listed || submodule || !this.catalog.mayHold(path, format)) return listed;
    const found = this.probe(path);
    return typeof found === "string" ? snapshot.file(found) : found;
  }

  private byName(
    importer: ProjectFile,
    format: FormatName,
    snapshot: Snapshot,
    search: (index: NameIndex, place: Snapshot) => ProjectFile[],
  ): ProjectFile[] {
    const own = (): Snapshot[] => [snapshot, this.unversioned];
    const inSubmodules = (): Snapshot[] =>
      [...(snapshot.submodules?.values() ?? [])].map((submodule) => submodule.open());
    for (const index of this.indexesOf(format)) {
      for (const places of [own, inSubmodules]) {
        const found = places()
          .flatMap((place) => search(index, place))
          .filter(({ path }) => path !== importer.path && this.isInReach(path, importer));
        if (found.length > 0) return allBest(found, ({ path }) => nearness(path, importer.path));
      }
    }
    return [];
  }

  /** Declared schemas first. Ignored files and other JSON are read only for a name that those lack. */
  private indexesOf(format: FormatName): readonly NameIndex[] {
    const { catalog, library } = this;
    const { names } = library.format(format);
    return remember(this.indexes, format, () =>
      [true, false].flatMap((declared) => {
        const pool = {
          hasPath: (path: string) => catalog.mayHold(path, format) && catalog.isDeclared(path) === declared,
          hasFile: (file: ProjectFile) => catalog.formatOf(file.path, file) === format,
        };
        return names ? new NameIndex(library, format, names, pool) : [];
      }),
    );
  }

  /** What the disk has at a path that git does not list: a file, or through a linked folder the path of a listed one. */
  private probe(path: string): ProjectFile | string | undefined {
    return remember(this.onDisk, path, () => {
      const { territory } = this;
      if (territory.isVersioned(path) || !statOf(path)?.isFile()) return undefined;
      const real = realPath(path);
      if (![territory.top, ...territory.importRoots].some((folder) => isWithin(real, folder))) return undefined;
      return territory.isVersioned(real) ? real : ProjectFile.reading(path, () => readContents(real));
    });
  }

  private isInReach(path: string, importer: ProjectFile): boolean {
    return isWithin(path, this.boundOf(importer)) || this.territory.importRoots.some((root) => isWithin(path, root));
  }

  private boundOf({ path }: ProjectFile): string {
    return isWithin(path, this.territory.root) ? this.territory.root : this.territory.top;
  }
}

/** First the folders that two files share, then how few more lead to the candidate. */
function nearness(candidate: string, importer: string): number {
  const [theirs, ours] = [parentOf(candidate).split("/"), parentOf(importer).split("/")];
  const fork = theirs.findIndex((folder, depth) => folder !== ours[depth]);
  return (fork === -1 ? theirs.length : fork) * 1000 - theirs.length;
}
