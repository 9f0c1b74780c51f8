import { readlinkSync } from "node:fs";
import { attempt, SchemaproofError } from "../text/errors.js";
import { type FoundConfig, readConfig } from "./config/find.js";
import {
  adviseOnMissing,
  findNameFlaw,
  hasConfigName,
  type ParentReference,
  parentError,
  parentPaths,
} from "./config/parent-reference.js";
import { tryLstat, tryStat } from "./files/disk.js";
import { absolutePath, displayPath, foldersUpTo, isWithin, parentPath } from "./files/paths.js";
import type { ProjectFile, Snapshot } from "./files/snapshot.js";
import type { Workspace } from "./workspace.js";

export interface ParentScope {
  readonly workspace: Workspace;
  readonly today: Snapshot;
  /** The snapshot to read, if it is not today's. */
  readonly earlier?: Snapshot | undefined;
  /** The path of today's config, if it stands in for one that `earlier` lacks. */
  readonly standIn?: string | undefined;
  isUntrusted(): boolean;
  /** Whether the base commit's config extends the file. */
  isVouchedFor(path: string): boolean;
}

/** As many as Linux follows. */
const MAX_LINKS = 40;

/**
 * Finds and reads the parents of configs: from a snapshot, or from the disk if git does not track them. A change can name
 * any file as a parent, so one that git does not track is treated as a possible secret.
 */
export class ParentFiles {
  /** The configs that are today's. What they name may be as new as they are, and so may what a flag names. */
  private readonly current: Set<string | undefined>;

  constructor(private readonly scope: ParentScope) {
    this.current = new Set([undefined, scope.standIn]);
  }

  /** The real path of the file that a reference stands for, and the step that reads it. */
  find(reference: ParentReference): { readonly path: string; read(): FoundConfig } {
    const { name, namedBy } = reference;
    const { workspace, today, earlier } = this.scope;
    const flaw = findNameFlaw(name);
    if (flaw) throw parentError(reference, flaw.reason, flaw.fix);
    const folder = namedBy ? parentPath(namedBy) : workspace.cwd;
    const snapshots = !earlier ? [today] : this.current.has(namedBy) ? [earlier, today] : [earlier];
    for (const snapshot of snapshots) {
      for (const candidate of parentPaths(name, folder)) {
        const path = this.followLinks(candidate, snapshot, reference);
        const file = path && (snapshot.file(path) ?? (this.isTracked(path) ? undefined : workspace.configOnDisk(path)));
        if (!file) continue;
        if (snapshot === today) this.current.add(path);
        return { path, read: () => this.read(reference, path, file) };
      }
    }
    const isPresent = !earlier && tryStat(absolutePath(folder, name))?.isFile() === false;
    if (isPresent) throw parentError(reference, "is not a file", "Name a JSON or YAML file.");
    throw parentError(reference, "was not found", adviseOnMissing(reference));
  }

  private read(reference: ParentReference, path: string, file: ProjectFile): FoundConfig {
    const { cwd } = this.scope.workspace;
    if (reference.namedBy && !hasConfigName(path))
      throw parentError(reference, "is neither JSON nor YAML", "Name a file that ends in .json or .yaml.");
    const access = this.decideAccess(path, reference.namedBy);
    if (access === "none") {
      const reason =
        "is not in the repository. In a pull request's CI, only the base commit's config may name such a file";
      throw parentError(reference, reason, "Merge that setting first, or have the job name the file with --extends.");
    }
    const { value, error } = attempt(() => readConfig(path, cwd, file));
    // An empty file is valid YAML, but more likely a failed download than a policy that asks for nothing.
    if (value && file.source.text.trim() === "")
      throw parentError(reference, "is empty", "Check the command that wrote it.");
    if (value) return value;
    if (!error) throw parentError(reference, 'has no "schemas" key', "Put the config under that key.");
    if (access === "quote" || file.failure) throw error;
    throw new SchemaproofError(`The parent ${displayPath(path, cwd)} is no valid config.`, {
      fix: "Git does not track it, so its text is not shown. To see the mistake, name the file with --extends.",
    });
  }

  /** Whether a file may be read, and if so whether an error may quote it. */
  private decideAccess(path: string, namedBy: string | undefined): "quote" | "read" | "none" {
    const { workspace, earlier, isUntrusted, isVouchedFor } = this.scope;
    const isCommitted = (each: string): boolean => this.isTracked(each) || earlier?.has(each) === true;
    // A change chooses which packages are installed. Any other file that git does not track is the user's or the job's.
    const isNamedByUser = namedBy === undefined || !(isCommitted(namedBy) || isInPackage(namedBy));
    if (!workspace.gitTop || isNamedByUser || isCommitted(path)) return "quote";
    if (!isUntrusted()) return isInPackage(path) || workspace.snapshots()?.isVersioned(path) ? "quote" : "read";
    return (isInPackage(path) && isWithin(path, workspace.gitTop)) || isVouchedFor(path) ? "read" : "none";
  }

  /**
   * Follows the snapshot's links, and those on the disk that git does not track, such as a package manager's. The result is
   * `undefined` for a loop, and for a link that git tracks but the snapshot lacks.
   */
  private followLinks(start: string, snapshot: Snapshot, reference: ParentReference): string | undefined {
    const [links, top] = [snapshot.links?.(), this.scope.workspace.gitTop];
    let [path, hasTrackedLink] = [start, false];
    for (let steps = 0; steps <= MAX_LINKS; steps++) {
      const parts = foldersUpTo(path, absolutePath(path, "/"));
      const link = parts.findLast((each) => links?.has(each) || tryLstat(each)?.isSymbolicLink());
      if (link === undefined) {
        if (!hasTrackedLink || (top && isWithin(path, top))) return path;
        throw parentError(reference, "is reached through a link that leads out of the repository", "Remove the link.");
      }
      const isTracked = this.isTracked(link);
      if (isTracked && !links?.has(link)) return snapshot.has(path) ? path : undefined;
      hasTrackedLink ||= isTracked;
      path = absolutePath(parentPath(link), (links?.get(link) ?? readlinkSync(link)) + path.slice(link.length));
    }
    return undefined;
  }

  private isTracked(path: string): boolean {
    return this.scope.workspace.snapshots()?.staged().has(path) ?? false;
  }
}

export function isInPackage(path: string): boolean {
  return path.includes("/node_modules/");
}
