import { getOrCompute } from "../../text/collections.js";
import { type Attempt, attempt, SchemaproofError } from "../../text/errors.js";
import type { Source } from "../../text/source.js";
import { TextError } from "../../text/text-error.js";
import { compareText } from "../../text/wording.js";
import type { Environment } from "../config/environment.js";
import { configError } from "../config/secrets.js";
import { absolutePath, baseName, childPath, displayPath, isWithin, parentPath } from "../files/paths.js";
import { toPlace } from "../files/place.js";
import type { ProjectFile, Snapshot } from "../files/snapshot.js";
import { type CachedModule, findCacheFolder, openCachedModule } from "./cache.js";
import { BUF_LOCK, BUF_WORK_YAML, BUF_YAML, type Dependency, parseBufLock } from "./config-files.js";
import { type BufModule, type BufWorkspace, BufWorkspaces, externalDependencies, holdsFile } from "./workspaces.js";

export interface BufContext {
  /** No config is looked for above this folder. */
  readonly top: string;
  readonly cwd: string;
  readonly env: Environment;
  /** The files that the command is about: the work tree, or git's index. */
  today(): Snapshot;
}

export interface ListedWorkspace extends BufWorkspace {
  /** The names of the dependencies that are not in buf's cache. */
  readonly absentDependencies: readonly string[];
}

/** A file of a dependency. Its own imports are those of the workspace that it was imported into. */
interface Origin {
  readonly dependency: Dependency;
  readonly importedInto: string;
}

/** buf's view of a repository, in any snapshot. A method throws if it needs a config that is broken today. */
export class Buf {
  private readonly bySnapshot = new WeakMap<Snapshot, BufWorkspaces>();
  private readonly parsed = new Map<unknown, Map<ProjectFile, Attempt<unknown>>>();
  private readonly cachedModules = new Map<string, CachedModule | undefined>();
  private readonly cachedFiles = new Map<string, ProjectFile | undefined>();
  private readonly origins = new Map<ProjectFile, Origin>();

  constructor(private readonly context: BufContext) {}

  /** Every workspace of a snapshot, by path. Those whose config `isSkipped` are not read. */
  listWorkspaces(snapshot: Snapshot, isSkipped: (path: string) => boolean = () => false): ListedWorkspace[] {
    const configs = [...snapshot.paths()].filter((path) => [BUF_YAML, BUF_WORK_YAML].includes(baseName(path)));
    const found = configs.flatMap(
      (path) => (!isSkipped(path) && this.workspaces(snapshot).around(parentPath(path))) || [],
    );
    return [...new Set(found)]
      .sort((a, b) => compareText(a.path, b.path))
      .map((workspace) => ({
        ...workspace,
        absentDependencies: this.notCached(externalDependencies(workspace)).map(({ name }) => name),
      }));
  }

  /** The path of the `buf.yaml` whose `excludes` or `includes` leave out a file or a whole folder, if one does. */
  excludedBy(path: string, snapshot: Snapshot): string | undefined {
    const modules = this.workspaces(snapshot).around(parentPath(path))?.modules;
    if (!modules) return undefined;
    const isAboveModule = ({ root, includes }: BufModule): boolean =>
      [root, ...includes].some((folder) => isWithin(folder, path));
    if (modules.some((module) => holdsFile(module, path) || isAboveModule(module))) return undefined;
    return modules.find(({ root }) => isWithin(path, root))?.configPath;
  }

  /** Whether buf compiles the file: it is in a module's folder, or is a dependency's. */
  isInModule(file: ProjectFile, snapshot: Snapshot): boolean {
    return this.placeOf(file, snapshot).own.length > 0;
  }

  /** The paths at which the modules of the importer's workspace may have an import, with its own module first. */
  pathsInModules(importPath: string, importer: ProjectFile, snapshot = this.context.today()): string[] {
    const { workspace, own } = this.placeOf(importer, snapshot);
    return [...new Set([...own, ...(workspace?.modules ?? [])])].flatMap((module) => {
      const path = absolutePath(module.root, importPath);
      return holdsFile(module, path) ? path : [];
    });
  }

  /** An import from one of the workspace's dependencies, if buf's cache has it. */
  findInDependencies(importPath: string, importer: ProjectFile, snapshot: Snapshot): ProjectFile | undefined {
    const { workspace, own } = this.placeOf(importer, snapshot);
    if (!workspace) return undefined;
    const importedInto = own[0]?.root ?? parentPath(workspace.path);
    for (const dependency of externalDependencies(workspace, own)) {
      // One object for all snapshots, so that the file is parsed once.
      const key = [importedInto, dependency.name, dependency.commit, importPath].join("\0");
      const file = getOrCompute(this.cachedFiles, key, () => this.open(dependency)?.(importPath));
      if (!file) continue;
      this.origins.set(file, { dependency, importedInto });
      return file;
    }
    return undefined;
  }

  /** The dependencies of a file's workspace that are not in buf's cache. */
  absentDependencies(file: ProjectFile, snapshot: Snapshot): Dependency[] {
    const { workspace, own } = this.placeOf(file, snapshot);
    return workspace ? this.notCached(externalDependencies(workspace, own)) : [];
  }

  /** The dependencies that a lock pins to another commit than before, where buf's cache has neither commit. */
  listUnseenUpdates(lockPath: string, before: Snapshot, after: Snapshot): string[] {
    if (baseName(lockPath) !== BUF_LOCK) return [];
    const [former = [], pinned = []] = [before, after].map((snapshot) =>
      this.notCached(this.parse(snapshot.file(lockPath), parseBufLock).value ?? []),
    );
    const isUpdated = ({ name, commit }: Dependency): boolean =>
      former.some((each) => each.name === name && each.commit !== commit);
    return pinned.filter(isUpdated).map(({ name }) => name);
  }

  /** The paths at which an edit can lead the imports of a file elsewhere. */
  listConfigPaths(file: ProjectFile, snapshot: Snapshot): string[] {
    const { workspace } = this.placeOf(file, snapshot);
    if (!workspace) return [];
    const withLock = ({ configPath }: BufModule): string[] => [configPath, childPath(parentPath(configPath), BUF_LOCK)];
    return [...new Set([workspace.path, ...workspace.modules.flatMap(withLock)])];
  }

  /** The dependency that a file was read from, if it is not one of the project's own. */
  dependencyOf(file: ProjectFile): Dependency | undefined {
    return this.origins.get(file)?.dependency;
  }

  private placeOf(file: ProjectFile, snapshot: Snapshot) {
    const folder = this.origins.get(file)?.importedInto ?? parentPath(file.path);
    const workspace = this.workspaces(snapshot).around(folder);
    return { workspace, own: workspace?.modules.filter(({ root }) => isWithin(folder, root)) ?? [] };
  }

  private notCached(dependencies: readonly Dependency[]): Dependency[] {
    return dependencies.filter((dependency) => !this.open(dependency));
  }

  private open(dependency: Dependency): CachedModule | undefined {
    return getOrCompute(this.cachedModules, `${dependency.name} ${dependency.commit}`, () => {
      const folder = findCacheFolder(this.context.env, this.context.cwd);
      return folder === undefined ? undefined : openCachedModule(folder, dependency);
    });
  }

  private workspaces(snapshot: Snapshot): BufWorkspaces {
    const known = this.bySnapshot.get(snapshot);
    if (known) return known;
    const { top, today } = this.context;
    // A config that was broken earlier must not fail the change that repairs it, so today's stands in for it.
    const read = <T>(path: string, parse: (source: Source) => T): T | undefined => {
      const own = this.parse(snapshot.file(path), parse);
      const { value, error } = own.error ? this.parse(today().file(path), parse) : own;
      if (error) throw error;
      return value;
    };
    const workspaces = new BufWorkspaces(top, read);
    this.bySnapshot.set(snapshot, workspaces);
    return workspaces;
  }

  private parse<T>(file: ProjectFile | undefined, parse: (source: Source) => T): Attempt<T> {
    if (!file) return {};
    const byFile = getOrCompute(this.parsed, parse, () => new Map<ProjectFile, Attempt<unknown>>());
    return getOrCompute(byFile, file, () => attempt(() => parseOrExplain(file, parse, this.context.cwd))) as Attempt<T>;
  }
}

export function isBufFile(path: string): boolean {
  return [BUF_YAML, BUF_WORK_YAML, BUF_LOCK].includes(baseName(path));
}

/** buf's modules hold no other files, so no other import or schema is its concern. */
export function isProtoPath(path: string): boolean {
  return path.endsWith(".proto");
}

function parseOrExplain<T>({ path, source, failure }: ProjectFile, parse: (source: Source) => T, cwd: string): T {
  const fix = 'Correct the file, or list its folder under "ignore" in the config if its schemas are not to be checked.';
  if (failure) throw new SchemaproofError(`${displayPath(path, cwd)} ${failure}.`, { fix });
  try {
    return parse(source);
  } catch (error) {
    if (!(error instanceof TextError)) throw error;
    throw configError(error.message, error.fix ?? fix, toPlace(error.span, cwd));
  }
}
