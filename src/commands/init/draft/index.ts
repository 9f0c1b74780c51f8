// The config that `init` is working out. Each step says what it wants for single files; entries.ts folds that into few
// entries, with the globs of globs.ts and the subject templates of templates.ts, and config-text.ts prints the result.
// The next step then sees the project as a check would under that text, through schemas.ts.
// version-names.ts reads the versions in file names.

import type { Config, SchemaEntry } from "../../../project/config/config.js";
import { rootKey, type SchemaFile } from "../../../project/discovery/schema-file.js";
import { baseName, childPath, displayPath } from "../../../project/files/paths.js";
import { memorySnapshot, ProjectFile } from "../../../project/files/snapshot.js";
import { stackLayers } from "../../../project/layers.js";
import type { Project } from "../../../project/project.js";
import { type Selection, selectAll } from "../../../project/selection.js";
import { type Assignment, type EntrySettings, toEntries } from "./entries.js";
import { GlobFinder } from "./globs.js";

type TopLevelSettings = Pick<Config, "dialect" | "compatibility" | "policy" | "registry">;

export function configPathOf({ configPath, root }: Project): string {
  return configPath ?? childPath(root, "schemas.config.json");
}

export class ConfigDraft {
  readonly path: string;
  private readonly inherited: TopLevelSettings;
  private settings: TopLevelSettings = {};
  private readonly ignored: string[] = [];
  private readonly assignments = new Map<string, Assignment>();
  private importRoots: readonly string[] = [];
  private entries: SchemaEntry[] | undefined;
  private current: Selection | undefined;

  /** `base` is what the additions go into: the project's config, or the start of a new one. */
  constructor(
    readonly project: Project,
    readonly base: Config,
  ) {
    this.path = configPathOf(project);
    this.inherited = stackLayers(project.parents.layers).settings;
  }

  /** Sets top-level keys. One that has a value already, even an inherited one, keeps it. */
  set(settings: TopLevelSettings): void {
    const unset = Object.entries(settings).filter(([key, value]) => value !== undefined && !(key in this.topLevel()));
    this.settings = { ...this.settings, ...Object.fromEntries(unset) };
    if (unset.length > 0) this.current = undefined;
  }

  setImportRoots(folders: readonly string[]): void {
    if (String(folders) !== String(this.importRoots)) this.current = undefined;
    this.importRoots = folders;
  }

  ignore(globs: readonly string[]): void {
    this.ignored.push(...globs);
    if (globs.length > 0) this.current = this.entries = undefined;
  }

  ignoreFiles(paths: readonly string[]): void {
    if (paths.length > 0) this.ignore(this.globFinder().coverExactly(paths.map(this.relative)));
  }

  /** Gives a schema these settings, on top of those of the entry that it has now. `isListed` keeps it out of any glob. */
  assign(schema: SchemaFile, settings: EntrySettings, isListed = false): void {
    const { path, root, entry, versions } = schema;
    const { files: _, ...kept } = entry ?? {};
    const assignment = { file: this.relative(path), settings: { ...kept, root, versions, ...settings }, isListed };
    this.assignments.set(rootKey(schema), assignment);
    this.current = this.entries = undefined;
  }

  /** The config's top-level settings, including the inherited ones, without the work of making its entries. */
  topLevel(): TopLevelSettings {
    return { ...this.inherited, ...this.base, ...this.settings };
  }

  /** The entry that the user's own config gives a schema. */
  baseEntry({ path, root }: SchemaFile): SchemaEntry | undefined {
    const entries = this.base.schemas ? this.project.discovery.entriesFor(path) : [];
    return entries.find((entry) => entry.root === undefined || root === entry.root || root?.endsWith(`.${entry.root}`));
  }

  /** What the steps have added to the base. */
  additions(): Config {
    this.entries ??= this.assignments.size > 0 ? toEntries([...this.assignments.values()], this.globFinder()) : [];
    const needsDiscover = this.entries.length > 0 && !this.base.schemas && !this.base.discover;
    return {
      ...(needsDiscover && { discover: true }),
      ...this.settings,
      ...(this.importRoots.length > 0 && { importRoots: this.importRoots }),
      ...(this.ignored.length > 0 && { ignore: this.ignored }),
      ...(this.entries.length > 0 && { schemas: this.entries }),
    };
  }

  config(): Config {
    const { base } = this;
    const { ignore, schemas, ...settings } = this.additions();
    return {
      ...base,
      ...settings,
      ...(ignore && { ignore: [...(base.ignore ?? []), ...ignore] }),
      // A file takes the first entry that matches it.
      ...(schemas && { schemas: [...schemas, ...(base.schemas ?? [])] }),
    };
  }

  /** The project's schemas under the draft as it stands. */
  async selection(): Promise<Selection> {
    this.current ??= selectAll(this.projectUnder(this.config()));
    await this.current.load();
    return this.current;
  }

  /** The config goes through its text and the validator, so that `init` cannot write one that a check would refuse. */
  private projectUnder(config: Config): Project {
    const text = JSON.stringify(baseName(this.path) === "package.json" ? { schemas: config } : config);
    const snapshot = memorySnapshot([ProjectFile.lazy(this.path, () => Buffer.from(text))]);
    const { value, error } = this.project.configIn(snapshot);
    if (error) throw error;
    return this.project.withConfig(value);
  }

  private globFinder(): GlobFinder {
    const { discovery } = this.projectUnder({ ignore: [...(this.base.ignore ?? []), ...this.ignored] });
    const paths = [...this.project.workTree().paths()];
    return new GlobFinder(
      paths.filter((path) => !discovery.isIgnored(path) && !discovery.isToolFile(path)).map(this.relative),
    );
  }

  private readonly relative = (path: string): string => displayPath(path, this.project.root);
}
