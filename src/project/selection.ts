import type { FormatName } from "../formats/index.js";
import { getOrCompute, groupBy } from "../text/collections.js";
import { SchemaproofError } from "../text/errors.js";
import { type SchemaFile, schemaKey } from "./discovery/schema-file.js";
import { tryStat } from "./files/disk.js";
import { followLinks, pathsBehindLinks } from "./files/links.js";
import { absolutePath, isWithin, namedPath, realPath } from "./files/paths.js";
import { overlay, type ProjectFile, type Snapshot } from "./files/snapshot.js";
import { splitRoot } from "./files/split-root.js";
import { workTreeWithNamedFiles } from "./named-files.js";
import { noSchemaError } from "./no-schema-error.js";
import type { ProjectOptions } from "./options.js";
import type { Project } from "./project.js";
import { possibleFormats, splitIntoSchemas } from "./roots.js";

export interface SelectionOptions {
  /** Files, folders and `file#root` operands. */
  readonly paths: readonly string[];
  readonly staged: boolean;
  /** Files and folders that serve as the baseline, and so are left out of the current snapshot. */
  readonly excluded: readonly string[];
  /** Makes a named consumer's file stand for the schemas that it reads, as an import stands for its importers. */
  readonly followsConsumers?: boolean;
  /** For a config that is not the project's own: the files that it has a say in. */
  readonly governs?: (path: string) => boolean;
}

/** The files and folders among a command's operands, by which its project is opened. */
export function withoutRoots({ cwd = process.cwd() }: ProjectOptions, operands: readonly string[]): string[] {
  return operands.map((operand) => splitRoot(absolutePath(cwd), operand).path);
}

/** Every schema of the work tree. */
export function selectAll(project: Project): Selection {
  return new Selection(project, { paths: [], staged: false, excluded: [] });
}

/** The schemas of a project as they are now, and which of them the user asked about. */
export class Selection {
  readonly snapshot: Snapshot;
  /** The files and folders that the user named, as absolute paths. */
  readonly named: readonly string[];
  /** For each schema that was given to `adopt`: its earlier self. */
  readonly adopted = new Map<SchemaFile, SchemaFile>();
  private readonly adoptedPaths = new Set<string>();
  /** For each file that was named only as `file#root`: those roots. */
  private readonly namedRoots: ReadonlyMap<string, readonly string[]>;
  private readonly namedFiles: ReadonlySet<string>;
  private readonly namedFolders: readonly string[];
  /**
   * For each named folder, whether the config matches no file in it. Schemas there are detected as without a config.
   */
  private readonly unconfigured = new Map<string, boolean>();
  private found: Map<string, SchemaFile> | undefined;
  private readonly schemasByPath = new Map<string, readonly SchemaFile[]>();
  /** What `all` gives, until a schema is added or a file dropped. */
  private schemas: readonly SchemaFile[] | undefined;
  private scope: string | undefined;
  /** The named paths that pass through a link, as they were written. The link may have led elsewhere in the baseline. */
  private readonly namedLinks: readonly string[];

  constructor(
    readonly project: Project,
    private readonly options: SelectionOptions,
  ) {
    const { cwd } = project;
    const isFolder = (path: string): boolean => tryStat(path)?.isDirectory() ?? false;
    const operands = options.paths
      .map((given) => splitRoot(cwd, given))
      .map((operand) => ({ ...operand, resolved: namedPath(cwd, operand.path) }));
    const byFile = [...groupBy(operands, ({ resolved }) => resolved)];
    this.namedRoots = new Map(
      byFile.flatMap(([path, all]) => {
        const roots = all.flatMap(({ root }) => root ?? []);
        return roots.length === all.length ? [[path, roots] as const] : [];
      }),
    );
    this.named = operands.map(({ resolved }) => (isFolder(resolved) ? realPath(resolved) : resolved));
    const outside = this.named.find((path) => tryStat(path) && !project.contains(path));
    if (outside !== undefined) {
      const message = `${project.show(outside)} is in another repository or project than ${options.paths[0]}.`;
      throw new SchemaproofError(message, { fix: "Check it in a run of its own." });
    }
    this.namedLinks = operands.map(({ path }) => absolutePath(cwd, path)).filter((path) => !this.named.includes(path));
    this.namedFolders = this.named.filter(isFolder);
    this.namedFiles = new Set(this.named.filter((path) => !isFolder(path)));

    const listed = options.staged ? project.git("--staged").staged() : workTreeWithNamedFiles(project, this.named);
    const isExcluded = (path: string): boolean => options.excluded.some((other) => this.baselineHides(other, path));
    this.snapshot = options.excluded.length > 0 ? overlay(listed, isExcluded) : listed;
  }

  /** Loads the formats of the files, without which a file cannot be split into its roots. */
  async load(): Promise<void> {
    await this.project.parseCache.load(possibleFormats(this.files(), this.namedRoots));
  }

  /** Every schema file, once. It needs no `load`. */
  files(): SchemaFile[] {
    return [...this.discovered().values()];
  }

  /** Every schema, including those that were not chosen, since they may import a chosen one. Call `load` first. */
  all(): readonly SchemaFile[] {
    this.schemas ??= this.files().flatMap(({ path }) => this.schemasAt(path));
    return this.schemas;
  }

  /** The schemas of one file. A file that only declares messages or imports has none. */
  schemasAt(path: string): readonly SchemaFile[] {
    const found = this.discovered().get(path);
    return found ? getOrCompute(this.schemasByPath, path, () => this.split(found)) : [];
  }

  /** The schema that a reference to a file names: the whole file, under its first subject. */
  importedSchema(file: ProjectFile, format: FormatName): SchemaFile {
    const { path } = file;
    const { discovery } = this.project;
    const entry = discovery.entriesFor(path).find(({ root }) => root === undefined);
    const known = this.schemasAt(path).find(({ root }) => root === undefined);
    return known ?? { ...discovery.describe({ path, file }, entry), format, unrecognised: undefined };
  }

  /** The schemas of a file of any snapshot, split by the same rules as in the current snapshot. */
  split(found: SchemaFile): SchemaFile[] {
    return splitIntoSchemas(this.project, found, this.namedRoots.get(found.path));
  }

  /** Whether the user asked about the whole project. */
  get isWhole(): boolean {
    return this.named.length === 0 && this.options.excluded.length === 0;
  }

  has(path: string): boolean {
    return this.discovered().has(path);
  }

  /** Whether the user asked about this path, by naming it or a folder above it, or by naming nothing. */
  isChosen(path: string): boolean {
    if (this.isAskedFor(path)) return true;
    const { discovery } = this.project;
    return (
      this.options.followsConsumers === true && discovery.consumerPathsOf(path).some((each) => this.isAskedFor(each))
    );
  }

  private isAskedFor(path: string): boolean {
    if (this.named.length === 0) return this.scope === undefined || isWithin(path, this.scope);
    const holdsPath = (folder: string): boolean => isWithin(path, folder);
    return this.namedFiles.has(path) || this.namedFolders.some(holdsPath) || this.namedLinks.some(holdsPath);
  }

  /** Whether the user asked about only some roots of this file. */
  namesRootsOf(path: string): boolean {
    return this.namedRoots.has(path);
  }

  /** Whether a path is this selection's to account for. What lies outside the root belongs to another project. */
  covers(path: string): boolean {
    const { project, options } = this;
    if (this.adoptedPaths.has(path)) return true;
    if (options.governs) return options.governs(path);
    return isWithin(path, project.root) || this.named.length > 0 || project.discovery.entryFor(path) !== undefined;
  }

  /** Whether the selection was made for a config other than the project's own. */
  get isUnderOtherConfig(): boolean {
    return this.options.governs !== undefined;
  }

  /** The same request under another config, limited to the files that that config `governs`. */
  under(project: Project, governs: (path: string) => boolean): Selection {
    const selection = new Selection(project, { ...this.options, governs });
    selection.scope = this.scope;
    return selection;
  }

  /** The schema at a path in any snapshot, found by the same rules as in the current snapshot. */
  schemaIn(snapshot: Snapshot, path: string): SchemaFile | undefined {
    const { discovery } = this.project;
    if (this.options.governs?.(path) === false) return undefined;
    if (this.options.followsConsumers && discovery.isConsumerFile(path)) return undefined;
    if (this.namedFiles.has(path)) return discovery.assumeSchema(snapshot, path);
    const isInUnconfiguredFolder = (): boolean =>
      this.namedFolders.some((folder) => isWithin(path, folder) && this.isUnconfigured(folder));
    return (
      discovery.findSchema(snapshot, path) ??
      (isInUnconfiguredFolder() ? discovery.detectSchema(snapshot, path) : undefined)
    );
  }

  /** Adds the file at a path as a schema, even if discovery would not find it. */
  include(path: string): void {
    const schema = this.has(path) ? undefined : this.project.discovery.assumeSchema(this.snapshot, path);
    if (!schema) return;
    this.discovered().set(path, schema);
    this.schemas = undefined;
  }

  /** Adds a schema of a file that is selected already, although it is not among that file's roots. */
  includeRoot(schema: SchemaFile): void {
    this.schemasByPath.set(schema.path, [...this.schemasAt(schema.path), schema]);
    this.schemas = undefined;
  }

  /** Takes in a schema as the next version of `origin` and under its entry, whatever the config says of its own path. */
  adopt(schema: SchemaFile, origin: SchemaFile): void {
    const { path, root } = schema;
    const { entry, subjectTemplate, versions } = origin;
    const adopted = { ...schema, entry, subjectTemplate, versions };
    // A schema with several subjects stays under the others.
    const isReplaced = (other: SchemaFile): boolean =>
      schemaKey(other) === schemaKey(adopted) || (other.root === root && typeof schema.entry?.subject !== "object");
    this.schemasByPath.set(path, [...this.schemasAt(path).filter((other) => !isReplaced(other)), adopted]);
    if (!this.has(path)) this.discovered().set(path, adopted);
    this.adopted.set(adopted, origin);
    this.adoptedPaths.add(path);
    this.schemas = undefined;
  }

  /** Limits the chosen schemas to one folder. It has no effect if the user named any path. */
  narrowTo(folder: string): void {
    this.scope = folder;
  }

  /** Drops the files that were not chosen, and returns the others. If only files were named, the project is not searched at all. */
  narrowToChosen(): SchemaFile[] {
    const onlyFiles = this.named.length > 0 && this.namedFolders.length === 0;
    const paths = onlyFiles
      ? [...this.namedFiles]
      : [...this.discovered().keys()].filter((path) => this.isChosen(path));
    this.requireNamed(onlyFiles ? paths.filter((path) => this.snapshot.has(path)) : paths);
    this.found = this.findFiles(paths);
    this.schemas = undefined;
    return this.files();
  }

  /** Throws if `paths` is empty, or has no schema at or below one of the named paths. */
  requireNamed(paths: readonly string[]): void {
    if (this.named.length === 0 && paths.length > 0) return;
    // A hook that is given the staged files names one that declares no type as readily as any other.
    const isEmpty = (path: string): boolean => this.schemasByPath.get(path)?.length === 0;
    const consumers = this.options.followsConsumers
      ? paths.flatMap((path) => this.project.discovery.consumerPathsOf(path))
      : [];
    const schemaPaths = [...paths, ...consumers, ...[...this.namedFiles].filter(isEmpty)];
    const known = new Set(schemaPaths);
    const empty = this.named.find((named) => !known.has(named) && !schemaPaths.some((path) => isWithin(path, named)));
    if (empty !== undefined) throw noSchemaError(this.project, empty, this.options.staged);
    if (schemaPaths.length === 0) throw noSchemaError(this.project, this.project.root, this.options.staged);
  }

  private discovered(): Map<string, SchemaFile> {
    this.found ??= this.findFiles([...this.snapshot.paths(), ...this.namedFiles, ...this.globbedBehindLinks()]);
    return this.found;
  }

  /** The files that the config's globs reach only through a link to a folder. */
  private globbedBehindLinks(): string[] {
    const { snapshot, project } = this;
    if (!project.config.schemas) return [];
    return pathsBehindLinks(snapshot).filter(
      (path) => project.discovery.entryFor(path) && !project.discovery.entryFor(followLinks(path, snapshot.links?.())),
    );
  }

  private findFiles(paths: readonly string[]): Map<string, SchemaFile> {
    const schemas = new Map<string, SchemaFile>();
    for (const path of paths.toSorted()) {
      const schema = this.schemaIn(this.snapshot, path);
      if (schema) schemas.set(path, schema);
    }
    return schemas;
  }

  private isUnconfigured(folder: string): boolean {
    const isConfigured = (path: string): boolean =>
      isWithin(path, folder) && !!this.project.discovery.findSchema(this.snapshot, path);
    return getOrCompute(this.unconfigured, folder, () => ![...this.snapshot.paths()].some(isConfigured));
  }

  /** Whether a baseline path hides this file. It does, unless the file is in a checked folder inside the baseline. */
  private baselineHides(excluded: string, path: string): boolean {
    const checked = this.named.length > 0 ? this.named : [this.project.root];
    return isWithin(path, excluded) && !checked.some((folder) => isWithin(folder, excluded) && isWithin(path, folder));
  }
}
