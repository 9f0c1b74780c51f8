import type { Severity } from "../compat/diagnostic.js";
import { once } from "../text/collections.js";
import { ignoreErrors, SchemaproofError } from "../text/errors.js";
import type { Environment } from "./config/environment.js";
import { configPaths, type FoundConfig, findConfig, readConfig } from "./config/find.js";
import { readContents, tryLstat, tryStat } from "./files/disk.js";
import { followLinks } from "./files/links.js";
import {
  absolutePath,
  baseName,
  childPath,
  displayPath,
  foldersUpTo,
  isWithin,
  namedPath,
  parentPath,
  realPath,
} from "./files/paths.js";
import { ProjectFile } from "./files/snapshot.js";
import { isInCi, readCiJob } from "./git/ci-job.js";
import type { OpenedRepository } from "./git/open-ahead.js";
import { Repository } from "./git/repository.js";
import { GitSnapshots } from "./git/snapshots.js";
import { ParseCache } from "./imports/parse-cache.js";
import { FetchedPins } from "./imports/pins.js";
import type { Overrides, ProjectOptions } from "./options.js";

export interface OpenOptions extends ProjectOptions, Overrides {
  readonly failOn?: Severity;
  readonly staged?: boolean;
  /** Set for a check. In CI it trusts no unmerged branch, whether or not the job is for a pull request. */
  readonly isCheck?: boolean;
  readonly opened?: OpenedRepository | undefined;
}

/** The part of a project that no config affects: its repository, and the caches of one run. */
export class Workspace {
  readonly env: Environment;
  readonly parseCache = new ParseCache();
  readonly fetchedPins = new FetchedPins();
  readonly gitTop: string | undefined;
  /** The paths at which the config is looked for: the one that the user named, or those from `folder` upwards. */
  readonly configPaths: readonly string[];
  /** The files and folders that the command is about. */
  readonly named: readonly string[];
  private readonly repository: Repository | { readonly reason: string };

  constructor(
    readonly cwd: string,
    readonly options: OpenOptions,
    readonly folder: string,
    paths: readonly string[],
  ) {
    this.named = paths.map((path) => namedPath(cwd, path));
    this.env = options.env ?? process.env;
    this.repository =
      options.opened?.folder === folder ? options.opened.repository : Repository.discover(folder, this.env);
    this.gitTop = this.repository instanceof Repository ? this.repository.top : undefined;
    this.configPaths =
      options.config === undefined
        ? configPaths(foldersUpTo(folder, this.gitTop ?? absolutePath(folder, "/")))
        : [namedPath(cwd, options.config)];
  }

  readonly snapshots = once(() =>
    this.repository instanceof Repository ? new GitSnapshots(this.repository) : undefined,
  );

  readonly ciJob = once(() => readCiJob(this.env));

  /** The repository's snapshots. Without a repository it throws an error that names `feature` as needing git. */
  git(feature: string): GitSnapshots {
    const snapshots = this.snapshots();
    if (snapshots) return snapshots;
    const reason = "reason" in this.repository ? this.repository.reason : "";
    const fix = "Compare with files, using --against <file or folder>, or start a repository with git init.";
    throw new SchemaproofError(`${feature} needs git, but ${reason}.`, { fix });
  }

  /**
   * Whether a symbolic link leads a path out of `top`, or into git's own folder. A link that git ignores does not count,
   * since it cannot have come with a change.
   */
  leavesByLink(path: string, top: string): boolean {
    if (!isWithin(path, top) || !passesLink(path)) return false;
    const links = this.snapshots()?.workTree().links?.();
    const target = links ? followLinks(path, links) : realPath(path);
    return target !== path && (!isWithin(target, top) || isWithin(target, childPath(top, ".git")));
  }

  /** The config that a check of the work tree would use, if git's index lacks it. */
  unstagedConfig(stagedPath: string | undefined): string | undefined {
    if (!this.options.staged || this.options.config !== undefined) return undefined;
    const path = this.configPaths.find(
      (each) => each === stagedPath || (baseName(each) !== "package.json" && tryLstat(each)),
    );
    return path === stagedPath ? undefined : path;
  }

  /** Today's config. With --staged it is the staged one, since nothing else will be part of the commit. */
  loadConfig(): FoundConfig | undefined {
    const { cwd, options } = this;
    const staged = options.staged ? this.snapshots()?.staged() : undefined;
    if (options.config === undefined) return findConfig(this.configPaths, cwd, staged?.file ?? this.configOnDisk);

    requireNamedInside(options, options.config);
    const path = namedPath(cwd, options.config);
    const file = staged?.file(path) ?? this.configOnDisk(path) ?? ProjectFile.lazy(path, () => readContents(path));
    const found = readConfig(path, cwd, file);
    if (found) return found;
    throw new SchemaproofError(`${displayPath(path, cwd)} has no "schemas" key.`, {
      fix: "Put the config under that key.",
    });
  }

  /** An error quotes the config's text, so a link must not pass another file off as the config. */
  readonly configOnDisk = (path: string): ProjectFile | undefined => {
    const stats = tryLstat(path);
    if (stats?.isSymbolicLink() && this.snapshots()?.isVersioned(path)) return this.snapshots()?.workTree().file(path);
    if (!stats || !tryStat(path)?.isFile()) return undefined;
    const file = ProjectFile.lazy(path, () => readContents(path));
    const isElsewhere = stats.isSymbolicLink() && !isWithin(realPath(path), parentPath(path));
    const isForeign = isElsewhere && !ignoreErrors(() => readConfig(path, this.cwd, file));
    return isForeign
      ? ProjectFile.lazy(path, () => ({ failure: "is a link to a file that is no valid config" }))
      : file;
  };
}

/** In CI, refuses a path from the command line that a link leads out of the repository: a change may have made that link. */
export function requireNamedInside(options: Pick<ProjectOptions, "cwd" | "env">, given: string): void {
  if (!isInCi(options.env ?? process.env)) return;
  const cwd = realPath(absolutePath(options.cwd ?? process.cwd()));
  const path = absolutePath(cwd, given);
  const workspace = passesLink(path) ? new Workspace(cwd, { env: options.env }, cwd, []) : undefined;
  if (workspace?.gitTop && workspace.leavesByLink(path, workspace.gitTop)) throw linkOutError(given);
}

export function linkOutError(shownAs: string): SchemaproofError {
  return new SchemaproofError(`${shownAs} is reached through a link that leads out of the project.`, {
    fix: "Remove the link, or name the place that it leads to on the command line.",
  });
}

function passesLink(path: string): boolean {
  return foldersUpTo(path, absolutePath(path, "/")).some((each) => tryLstat(each)?.isSymbolicLink());
}
