// A project is a folder of schema files with its config and its git repository. workspace.ts opens the repository and
// finds the config (config/), files/ and git/ provide snapshots of the files, discovery/ decides which files are
// schemas, roots.ts splits a file that holds several, and imports/ links a schema to its imports. selection.ts is the set
// of schemas that a command works on, version.ts is one schema in one snapshot, and subjects.ts and settings.ts give a
// schema its subject and its level. references.ts lists the references that a schema is registered with. buf/ reads
// buf's workspaces. trust.ts and ignored-files.ts limit what a pull request can make a run read. inheritance.ts applies a
// config's `extends`. Nothing here talks to a registry.

import type { DialectOptions } from "../formats/dialects/index.js";
import { getOrCompute, once } from "../text/collections.js";
import { type Attempt, attempt } from "../text/errors.js";
import { Buf } from "./buf/index.js";
import type { Config, EffectiveConfig } from "./config/config.js";
import type { Environment } from "./config/environment.js";
import { configPaths, DATA_FILES, type FoundConfig, findConfig } from "./config/find.js";
import { SchemaDiscovery } from "./discovery/discovery.js";
import type { SchemaFile } from "./discovery/schema-file.js";
import { findChanges } from "./files/changes.js";
import { diskSnapshot, tryStat } from "./files/disk.js";
import { absolutePath, childPath, displayPath, foldersUpTo, isWithin, parentPath, realPath } from "./files/paths.js";
import type { ProjectFile, Snapshot } from "./files/snapshot.js";
import { type DefaultBase, findDefaultBase } from "./git/base-commit.js";
import type { GitSnapshots } from "./git/snapshots.js";
import { IgnoredFiles } from "./ignored-files.js";
import { isInImportRoots, requireImportRoots } from "./import-roots.js";
import { ImportResolver } from "./imports/import-resolver.js";
import { Linker } from "./imports/linker.js";
import type { ParseCache } from "./imports/parse-cache.js";
import { hasPins, Pins } from "./imports/pins.js";
import { type Inheritance, inherit } from "./inheritance.js";
import type { ProjectOptions } from "./options.js";
import { loadParents, localKeyWarnings, NO_PARENTS, type Parents } from "./parents.js";
import { decideTrust, type Trust } from "./trust.js";
import { linkOutError, type OpenOptions, requireNamedInside, Workspace } from "./workspace.js";

/** How a project relates to the one that was opened. A check derives one for each other config that has a say. */
interface Lineage {
  /** The project that was opened. Absent for that project itself. */
  readonly opened?: Project;
  /** For a config in a subfolder: the project around it. */
  readonly outer?: Project;
  /** The project whose config says where imports are found, if that is another. */
  readonly importsOf?: Project;
}

/** A folder of schemas under one config, with its repository if it has one. */
export class Project {
  readonly cwd: string;
  readonly env: Environment;
  readonly options: ProjectOptions & DialectOptions;
  /** The settings that apply, including the inherited ones. */
  readonly config: EffectiveConfig;
  /** The config as it is written, for whatever writes it again. */
  readonly ownConfig: Config;
  readonly parents: Parents = NO_PARENTS;
  readonly inheritance: Inheritance;
  readonly configPath: string | undefined;
  /** The config's folder, else the repository's top, else the folder that the project was opened in. */
  readonly root: string;
  /** The repository's top-level folder, or `root` where there is no repository. */
  readonly top: string;
  readonly discovery: SchemaDiscovery;
  readonly parseCache: ParseCache;
  readonly pins: Pins;
  readonly ignoredFiles: IgnoredFiles;
  readonly buf: Buf;
  /** The project whose config says where this one's imports are found. It is usually this one. */
  readonly importsOf: Project;
  private readonly linkers = new Map<Snapshot, Linker>();
  private readonly configBySnapshot = new WeakMap<Snapshot, Attempt<FoundConfig | undefined>>();
  private readonly formerBySnapshot = new WeakMap<Snapshot, Project>();
  private readonly formerByConfig = new Map<string, Project>();

  private constructor(
    readonly workspace: Workspace,
    private readonly found: FoundConfig | undefined,
    private readonly lineage: Lineage = {},
    parents?: Parents,
  ) {
    const { opened, outer } = lineage;
    ({ cwd: this.cwd, env: this.env, options: this.options, parseCache: this.parseCache } = workspace);
    this.ownConfig = found?.config ?? {};
    this.configPath = found?.path;
    this.root = this.rootFor(found);
    this.top = opened?.top ?? workspace.gitTop ?? this.root;
    this.buf = opened?.buf ?? new Buf({ top: this.top, cwd: this.cwd, env: this.env, today: () => this.today() });
    this.discovery = new SchemaDiscovery(this.root, this.ownConfig, this.buf, (path) => this.isParent(path));
    const namesImports = this.ownConfig.importRoots !== undefined || hasPins(this.ownConfig);
    this.importsOf = (lineage.importsOf ?? (namesImports ? undefined : outer))?.importsOf ?? this;
    this.pins = new Pins(this.importsOf.discovery, workspace.fetchedPins);
    this.ignoredFiles =
      opened?.ignoredFiles ??
      new IgnoredFiles({ isVouchedFor: (path) => this.vouchesFor(path), isUntrusted: () => this.trust().isUntrusted });
    // This comes last, since it may have to ask what can be trusted. That never depends on an inherited setting.
    this.parents = parents ?? loadParents(this, found);
    this.inheritance = inherit({
      own: this.ownConfig,
      file: found ? displayPath(found.path, this.cwd) : "",
      parents: this.parents.layers,
      outer: outer?.inheritance,
      flags: workspace.options,
    });
    this.config = this.inheritance.config;
  }

  /**
   * Opens the project that contains the working directory. It opens the project of the first of `paths` instead if that
   * path lies outside, or if the working directory has no config and one config covers all the paths.
   */
  static open(options: OpenOptions, ...paths: readonly string[]): Project {
    const project = Project.find(options, paths);
    // Every command needs this one: a parent's `registry`, say, is not the one that it will talk to.
    for (const warning of localKeyWarnings(project.parents, project.cwd)) options.onWarning?.(warning);
    return project;
  }

  private static find(options: OpenOptions, paths: readonly string[]): Project {
    const cwd = realPath(absolutePath(options.cwd ?? process.cwd()));
    const openIn = (folder: string): Project => {
      const workspace = new Workspace(cwd, options, folder, paths);
      const project = new Project(workspace, workspace.loadConfig());
      requireImportRoots(project);
      return project;
    };
    const current = openIn(cwd);
    for (const path of paths) requireNamedInside(options, path);
    const targets = current.workspace.named;
    const [target] = targets;
    if (!target || !tryStat(target)) return current;
    const folder = tryStat(target)?.isDirectory() ? target : parentPath(target);
    if (!current.contains(target)) return openIn(folder);
    const nested = current.configPath
      ? undefined
      : findConfig(configPaths(foldersUpTo(folder, current.top)), cwd, current.workspace.configOnDisk);
    return nested && targets.every((each) => isWithin(each, parentPath(nested.path))) ? openIn(folder) : current;
  }

  readonly workTree = once(
    (): Snapshot => this.lineage.opened?.workTree() ?? this.workspace.snapshots()?.workTree() ?? diskSnapshot(this.top),
  );

  /** Where the change that is being checked began. It throws if that cannot be told. */
  readonly baseCommit = once((): DefaultBase => {
    if (this.lineage.opened) return this.lineage.opened.baseCommit();
    const { workspace, discovery } = this;
    const git = this.git("With no --against, the baseline");
    const base = findDefaultBase(git.repository, workspace.ciJob());
    if (!base.commit || !base.ifUnedited) return base;
    const committed = git.commit(base.commit);
    // Only schemas of that commit count, since a CI job's build may leave other files in the work tree.
    const isSchema = (path: string): boolean =>
      workspace.named.includes(path) ||
      !!(discovery.findSchema(committed, path) ?? discovery.detectSchema(committed, path));
    const { paths } = findChanges(committed, workspace.options.staged ? git.staged() : git.workTree());
    return paths.some((path) => committed.has(path) && isSchema(path)) ? base : base.ifUnedited();
  });

  readonly trust = once((): Trust => {
    const { workspace, found, baseCommit } = this;
    return this.lineage.opened?.trust() ?? decideTrust({ workspace, found, baseCommit, configIn: this.configIn });
  });

  get hasGit(): boolean {
    return this.workspace.gitTop !== undefined;
  }

  git(feature: string): GitSnapshots {
    return this.workspace.git(feature);
  }

  /** Whether a path is in the project's repository, and not in a nested one such as a submodule. */
  contains(path: string): boolean {
    const { top } = this;
    return (
      isWithin(path, top) &&
      !foldersUpTo(path, top).some((folder) => folder !== top && tryStat(childPath(folder, ".git")))
    );
  }

  /** Throws if a link leads a path that the user has not named out of the project. */
  requireNoLinkOut(path: string): void {
    if (this.workspace.leavesByLink(path, this.top)) throw linkOutError(this.show(path));
  }

  linker(snapshot: Snapshot): Linker {
    if (this.importsOf !== this) return this.importsOf.linker(snapshot);
    return getOrCompute(this.linkers, snapshot, () => this.createLinker(snapshot, this.parseCache));
  }

  /** A linker that finds the project's imports, and parses with `parseCache`. */
  createLinker(snapshot: Snapshot, parseCache: ParseCache): Linker {
    return new Linker(snapshot, this.importsOf.importResolver(), parseCache, this.importsOf.pins, this.cwd);
  }

  /** The file that an import path leads to from a schema, whether or not the schema has that import. */
  findImport(path: string, { file, format }: SchemaFile, snapshot: Snapshot): ProjectFile | undefined {
    return this.importsOf.importResolver().find({ by: "search-path", path }, file, format, snapshot)[0];
  }

  /** The config that this project has in another snapshot, as it is written, or why that config is not valid. */
  readonly configIn = (snapshot: Snapshot): Attempt<FoundConfig | undefined> =>
    getOrCompute(this.configBySnapshot, snapshot, () => {
      const paths = this.lineage.outer ? configPaths([this.root], DATA_FILES) : this.workspace.configPaths;
      return attempt(() => findConfig(paths, this.cwd, (path) => snapshot.file(path)));
    });

  /** This project under the config of an earlier snapshot. A snapshot without a valid config is read with today's. */
  asOf(snapshot: Snapshot): Project {
    return getOrCompute(this.formerBySnapshot, snapshot, () => {
      const former = this.configIn(snapshot).value;
      const found = former ?? this.found;
      const parents = loadParents(this, found, { earlier: snapshot, standIn: former ? undefined : found?.path });
      return this.variant(found, parents, this.lineage.outer?.asOf(snapshot));
    });
  }

  /** This project under another text of its config, which extends the same parents. */
  withConfig(found: FoundConfig | undefined): Project {
    return this.variant(found, this.parents, this.lineage.outer);
  }

  /** The project of a config in one of this project's subfolders. `earlier` is its snapshot, if that is not today's. */
  nested(found: FoundConfig, earlier?: Snapshot): Project {
    return this.derive(found, loadParents(this, found, { earlier }), { outer: this });
  }

  /** Whether the config extends a file, directly or not. Such a file is no schema. */
  isParent(path: string): boolean {
    return this.parents.files.some((parent) => parent.path === path);
  }

  /** This project's settings, for files whose imports are found as another project says. */
  withImportsOf(importsOf: Project): Project {
    return this.derive(this.found, this.parents, { outer: this.lineage.outer, importsOf });
  }

  /** The folder that a config's paths start from. A config outside the repository still describes the repository. */
  rootFor(found: FoundConfig | undefined): string {
    const { gitTop, folder } = this.workspace;
    const configFolder = found && parentPath(found.path);
    return configFolder && isWithin(configFolder, gitTop ?? configFolder) ? configFolder : (gitTop ?? folder);
  }

  /** A path as it is shown to the user: relative to the working directory. */
  readonly show = (path: string): string => displayPath(path, this.cwd);

  /** The files that the command is about. */
  today(): Snapshot {
    const { workspace } = this;
    return (workspace.options.staged && workspace.snapshots()?.staged()) || this.workTree();
  }

  private derive(found: FoundConfig | undefined, parents: Parents, lineage: Lineage): Project {
    return new Project(this.workspace, found, { ...lineage, opened: this.lineage.opened ?? this }, parents);
  }

  /** Equal configs share a project, and so its caches. */
  private variant(found: FoundConfig | undefined, parents: Parents, outer: Project | undefined): Project {
    const key = configKey(found, parents, outer?.configKey());
    if (key === this.configKey() && !this.lineage.importsOf) return this;
    return getOrCompute(this.formerByConfig, key, () => this.derive(found, parents, { outer }));
  }

  private readonly configKey = once((): string => configKey(this.found, this.parents, this.lineage.outer?.configKey()));

  private readonly importResolver = once((): ImportResolver => {
    const { root, top, workspace } = this;
    const scope = {
      root,
      top,
      importRoots: (this.config.importRoots ?? []).map((given) => absolutePath(root, given)),
      isVersioned: (path: string) => workspace.snapshots()?.isVersioned(path) ?? isWithin(path, top),
      readIgnored: (path: string) => this.ignoredFiles.read(path),
      buf: this.buf,
    };
    return new ImportResolver(scope, this.discovery, this.parseCache);
  });

  private readonly trustedDiscovery = once((): SchemaDiscovery => {
    const { found } = this.trust();
    return found === this.found ? this.discovery : new SchemaDiscovery(this.rootFor(found), found?.config ?? {});
  });

  private vouchesFor(path: string): boolean {
    return this.trustedDiscovery().entryFor(path) !== undefined || isInImportRoots(path, this.trust().found, this);
  }
}

function configKey(found: FoundConfig | undefined, parents: Parents, outerKey: string | undefined): string {
  return JSON.stringify([found?.path, found?.config, parents, outerKey]);
}
