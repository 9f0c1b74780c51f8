import { SchemaproofError } from "../errors.js";
import { once, remember } from "../text/collections.js";
import { Catalog } from "./catalog.js";
import type { Config } from "./config/config.js";
import { type FoundConfig, findConfig, readConfig } from "./config/find.js";
import { diskSnapshot, statOf } from "./files/disk.js";
import type { Snapshot } from "./files/snapshot.js";
import { Repository } from "./git/repository.js";
import { GitSnapshots } from "./git/snapshots.js";
import { Finder } from "./imports/finder.js";
import { Library } from "./imports/library.js";
import { Linker } from "./imports/linker.js";
import { Pins } from "./imports/pins.js";
import type { Environment, ProjectOptions } from "./options.js";
import { absolutePath, childOf, displayPath, foldersUpTo, isWithin, namedPath, parentOf, realPath } from "./paths.js";

/** A folder of schemas with its config and, if it has one, its repository. */
export class Project {
  readonly config: Config;
  readonly configPath: string | undefined;
  /** The config's folder, else the repository's top, else the folder that the project was opened in. */
  readonly root: string;
  readonly top: string;
  readonly catalog: Catalog;
  readonly library = new Library();
  readonly pins: Pins;
  private readonly finder: Finder;
  private readonly linkers = new Map<Snapshot, Linker>();

  private constructor(
    readonly cwd: string,
    readonly env: Environment,
    readonly options: ProjectOptions,
    folder: string,
    private readonly repository: Repository | { readonly reason: string },
    private readonly snapshots: () => GitSnapshots | undefined,
    found: FoundConfig | undefined,
  ) {
    const gitTop = repository instanceof Repository ? repository.top : undefined;
    this.config = found?.config ?? {};
    this.configPath = found?.path;
    const configFolder = found && parentOf(found.path);
    // A config that is kept outside the repository can only speak of the repository's files.
    this.root = configFolder && isWithin(configFolder, gitTop ?? configFolder) ? configFolder : (gitTop ?? folder);
    this.top = gitTop ?? this.root;
    this.catalog = new Catalog(this.root, this.config);
    this.pins = new Pins(this.catalog);

    const importRoots = (this.config.importRoots ?? []).map((path) => this.importRoot(path));
    const isVersioned = (path: string): boolean => this.snapshots()?.knows(path) ?? isWithin(path, this.top);
    this.finder = new Finder({ root: this.root, top: this.top, importRoots, isVersioned }, this.catalog, this.library);
  }

  /**
   * The project around the working directory. It is the one around the first of `paths` where that lies outside it,
   * or where only those paths have a config.
   */
  static open(options: ProjectOptions & { readonly staged?: boolean }, ...paths: readonly string[]): Project {
    const cwd = realPath(absolutePath(options.cwd ?? process.cwd()));
    const env = options.env ?? process.env;
    const named = options.config === undefined ? undefined : namedConfig(namedPath(cwd, options.config), cwd);
    const openIn = (folder: string): Project => {
      const repository = Repository.around(folder, env);
      const folders = foldersUpTo(
        folder,
        repository instanceof Repository ? repository.top : absolutePath(folder, "/"),
      );
      const snapshots = once(() => (repository instanceof Repository ? new GitSnapshots(repository) : undefined));
      const found = named ?? findConfig(folders, cwd);
      // The commit will be judged by the config that it holds, not by an edit that stays behind.
      const staged = options.staged && found ? snapshots()?.staged().file(found.path) : undefined;
      return new Project(
        cwd,
        env,
        options,
        folder,
        repository,
        snapshots,
        found && staged ? readConfig(found.path, cwd, staged) : found,
      );
    };
    const here = openIn(cwd);
    const targets = paths.map((path) => namedPath(cwd, path));
    const [target] = targets;
    if (!target || !statOf(target)) return here;
    const folder = statOf(target)?.isDirectory() ? target : parentOf(target);
    if (!here.holds(target)) return openIn(folder);
    const inner = here.configPath ? undefined : findConfig(foldersUpTo(folder, here.top), cwd);
    return inner && targets.every((each) => isWithin(each, parentOf(inner.path))) ? openIn(folder) : here;
  }

  readonly workTree = once((): Snapshot => this.snapshots()?.workTree() ?? diskSnapshot(this.top));

  get hasGit(): boolean {
    return this.repository instanceof Repository;
  }

  /** The repository's snapshots. Throws where there is no repository, saying what needed one. */
  git(need: string): GitSnapshots {
    const snapshots = this.snapshots();
    if (snapshots) return snapshots;
    const reason = "reason" in this.repository ? this.repository.reason : "";
    const fix = "Compare with files, using --against <file or folder>, or start a repository with git init.";
    throw new SchemaproofError(`${need} needs git, but ${reason}.`, { fix });
  }

  /** False for a path outside the project's repository, or in another one inside it, such as a submodule. */
  holds(path: string): boolean {
    const { top } = this;
    return (
      isWithin(path, top) && !foldersUpTo(path, top).some((folder) => folder !== top && statOf(childOf(folder, ".git")))
    );
  }

  linker(snapshot: Snapshot): Linker {
    return remember(this.linkers, snapshot, () => new Linker(snapshot, this.finder, this.library, this.pins, this.cwd));
  }

  readonly show = (path: string): string => displayPath(path, this.cwd);

  private importRoot(given: string): string {
    const path = realPath(absolutePath(this.root, given));
    if (statOf(path)?.isDirectory()) return path;
    const message = `"importRoots" in ${this.show(this.configPath ?? "")} names ${given}, which is not a folder.`;
    throw new SchemaproofError(message, {
      fix: "Correct the path, which starts at the config, or fetch those files first.",
    });
  }
}

function namedConfig(path: string, cwd: string): FoundConfig {
  const found = readConfig(path, cwd);
  if (found) return found;
  throw new SchemaproofError(`${displayPath(path, cwd)} has no "schemas" key.`, {
    fix: "Put the config under that key.",
  });
}
