import { SchemaproofError } from "../errors.js";
import { remember } from "../text/collections.js";
import type { SchemaFile } from "./catalog.js";
import { filesBelow, readContents, statOf } from "./files/disk.js";
import { overlay, ProjectFile, type Snapshot, snapshotOf } from "./files/snapshot.js";
import { isWithin, namedPath, realPath } from "./paths.js";
import type { Project } from "./project.js";

export interface SelectionOptions {
  readonly paths: readonly string[];
  readonly staged: boolean;
  /** Files and folders that serve as the baseline. */
  readonly excluded: readonly string[];
}

/** The schemas of a project as they are now, and which of them the user asked about. */
export class Selection {
  readonly snapshot: Snapshot;
  readonly named: readonly string[];
  private readonly namedFiles: ReadonlySet<string>;
  private readonly namedFolders: readonly string[];
  /** Named folders of which the config says nothing. What is plainly a schema counts there. */
  private readonly unconfigured = new Map<string, boolean>();
  private schemas: Map<string, SchemaFile> | undefined;
  private scope: string | undefined;

  constructor(
    readonly project: Project,
    private readonly options: SelectionOptions,
  ) {
    const { cwd } = project;
    const isFolder = (path: string): boolean => statOf(path)?.isDirectory() ?? false;
    this.named = options.paths
      .map((given) => namedPath(cwd, given))
      .map((path) => (isFolder(path) ? realPath(path) : path));
    const stranger = this.named.find((path) => statOf(path) && !project.holds(path));
    if (stranger !== undefined) {
      const message = `${project.show(stranger)} is in another repository or project than ${options.paths[0]}.`;
      throw new SchemaproofError(message, { fix: "Check it in a run of its own." });
    }
    this.namedFolders = this.named.filter(isFolder);
    this.namedFiles = new Set(this.named.filter((path) => !isFolder(path)));

    const listed = options.staged ? project.git("--staged").staged() : this.withIgnoredSchemas(project.workTree());
    const isExcluded = (path: string): boolean => options.excluded.some((other) => this.hides(other, path));
    this.snapshot = options.excluded.length > 0 ? overlay(listed, isExcluded) : listed;
  }

  /** Every schema. Those that were not asked about may still import one that was. */
  all(): SchemaFile[] {
    return [...this.found().values()];
  }

  /** Whether the user asked about the whole project. */
  get isWhole(): boolean {
    return this.named.length === 0 && this.options.excluded.length === 0;
  }

  has(path: string): boolean {
    return this.found().has(path);
  }

  isChosen(path: string): boolean {
    if (this.named.length === 0) return this.scope === undefined || isWithin(path, this.scope);
    return this.namedFiles.has(path) || this.namedFolders.some((folder) => isWithin(path, folder));
  }

  /** The schema at a path in any snapshot, by the same rules as in the current one. */
  schemaIn(snapshot: Snapshot, path: string): SchemaFile | undefined {
    const { catalog } = this.project;
    if (this.namedFiles.has(path)) return catalog.take(snapshot, path);
    const plainly = (): boolean =>
      this.namedFolders.some((folder) => isWithin(path, folder) && this.isUnconfigured(folder));
    return catalog.find(snapshot, path) ?? (plainly() ? catalog.recognise(snapshot, path) : undefined);
  }

  include(path: string): void {
    const schema = this.has(path) ? undefined : this.project.catalog.take(this.snapshot, path);
    if (schema) this.found().set(path, schema);
  }

  /** Where nothing was named, asks only about a folder. */
  narrowTo(folder: string): void {
    this.scope = folder;
  }

  /** Forgets the schemas that were not asked about, without searching for them if files were named. */
  narrowToChosen(): SchemaFile[] {
    const onlyFiles = this.named.length > 0 && this.namedFolders.length === 0;
    const paths = onlyFiles ? [...this.namedFiles] : [...this.found().keys()].filter((path) => this.isChosen(path));
    this.requireNamed(onlyFiles ? paths.filter((path) => this.snapshot.has(path)) : paths);
    this.schemas = this.schemasAt(paths);
    return this.all();
  }

  /** Throws unless each named path, and the run as a whole, has some schema among those given. */
  requireNamed(schemaPaths: readonly string[]): void {
    const known = new Set(schemaPaths);
    const empty = this.named.find((named) => !known.has(named) && !schemaPaths.some((path) => isWithin(path, named)));
    if (empty !== undefined) throw this.nothingAt(empty);
    if (schemaPaths.length === 0) throw this.nothingAt(this.project.root);
  }

  private found(): Map<string, SchemaFile> {
    this.schemas ??= this.schemasAt([...this.snapshot.paths(), ...this.namedFiles]);
    return this.schemas;
  }

  private schemasAt(paths: readonly string[]): Map<string, SchemaFile> {
    const schemas = new Map<string, SchemaFile>();
    for (const path of paths.toSorted()) {
      const schema = this.schemaIn(this.snapshot, path);
      if (schema) schemas.set(path, schema);
    }
    return schemas;
  }

  private isUnconfigured(folder: string): boolean {
    const isConfigured = (path: string): boolean =>
      isWithin(path, folder) && !!this.project.catalog.find(this.snapshot, path);
    return remember(this.unconfigured, folder, () => ![...this.snapshot.paths()].some(isConfigured));
  }

  /** A baseline folder hides its files, unless what is checked lies inside it. */
  private hides(excluded: string, path: string): boolean {
    const checked = this.named.length > 0 ? this.named : [this.project.root];
    return isWithin(path, excluded) && !checked.some((folder) => isWithin(folder, excluded) && isWithin(path, folder));
  }

  /** What is named, here or by the config, is a schema even where git ignores it, as it may a generated one. */
  private withIgnoredSchemas(workTree: Snapshot): Snapshot {
    const { catalog, top } = this.project;
    const isUnlisted = (path: string): boolean =>
      !workTree.has(path) && ![...workTree.paths()].some((other) => isWithin(other, path));
    const starts = [...this.named, ...catalog.globFolders()].filter((path) => path !== top && isUnlisted(path));
    const paths = starts.flatMap((path) => (statOf(path)?.isFile() ? path : filesBelow(path)));
    const isAllowed = (path: string): boolean => this.namedFiles.has(path) || isWithin(realPath(path), top);
    const ignored = snapshotOf(
      paths.filter(isAllowed).map((path) => ProjectFile.reading(path, () => readContents(path))),
    );
    return paths.length > 0 ? overlay(workTree, ignored.has, ignored) : workTree;
  }

  private nothingAt(path: string): SchemaproofError {
    const { project } = this;
    const shown = project.show(path);
    const stats = statOf(path);
    if (!stats) return new SchemaproofError(`${shown} does not exist.`, { fix: "Check the path." });
    if (stats.isFile())
      return new SchemaproofError(`${shown} is not staged.`, { fix: "Add it with git add, or leave out --staged." });
    const where = `${this.options.staged ? "among the staged files of" : "in"} ${shown === "." ? "this folder" : shown}`;
    const fix = project.config.schemas
      ? `Check the "files" globs in ${project.show(project.configPath ?? "")}; they start at its folder.`
      : 'Schemas are *.avsc, *.proto, *.schema.json, and JSON or YAML with a "$schema". Name other files, or list them in schemas.config.json.';
    return new SchemaproofError(`No schema was found ${where}.`, { fix });
  }
}
