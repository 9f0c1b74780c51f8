import { getOrCompute } from "../../text/collections.js";
import { lastAtOrBefore } from "../../text/source.js";
import type { Archive, Snapshot } from "../files/snapshot.js";
import { type Entry, LINK_MODE, SUBMODULE_MODE } from "./listings.js";
import type { GitSnapshots, Tree } from "./snapshots.js";
import { excludePaths } from "./text-search.js";

/** The steps that changed one path, newest first, and the entry before each; `undefined` if the step added the file. */
interface PathChanges {
  readonly steps: number[];
  readonly before: (Entry | undefined)[];
}

/**
 * Chooses the files that a history tracks. The blobs of "schema" files are fetched together, and those of "maybe" files
 * by extension.
 */
export type HistoryFilter = (path: string) => "schema" | "maybe" | undefined;

/**
 * The first-parent history behind a commit, read with two git processes.
 * State 0 is the commit itself. Step `n` is the change that made state `n` out of state `n + 1`.
 */
export class GitHistory {
  readonly commits: readonly string[];
  /** Whether a shallow clone cuts the history short. */
  readonly isTruncated: boolean;
  /** Every path that is a symbolic link in some state. */
  readonly links: Set<string>;
  private readonly changes = new Map<string, PathChanges>();
  private readonly removals: number[] = [];
  private readonly touched = new Map<number, string[]>();
  private readonly tip: Tree;
  private readonly archive: Archive;
  private readonly states = new Map<number, Snapshot>();

  constructor(
    private readonly git: GitSnapshots,
    range: { readonly tip: string; readonly since: string | undefined },
    filter: HistoryFilter,
  ) {
    const { repository } = git;
    const excluded = range.since ? [`^${range.since}`] : [];
    const revList = ["rev-list", "--first-parent", "--parents", range.tip, ...excluded, "--"];
    const lines = repository.isRoot(range.tip) && !range.since ? range.tip : repository.run(revList).toString();
    const pairs = lines.split("\n").map((line) => line.split(" ", 2));
    const steps = pairs.filter((pair) => pair.length === 2);
    this.commits = [range.tip, ...steps.flatMap(([, parent]) => parent ?? [])];
    this.isTruncated = repository.isShallow && pairs.some(([commit, parent]) => commit && !parent);
    this.tip = git.tree(range.tip);
    this.links = new Set(git.commit(range.tip).links?.().keys());

    const input = steps.map((pair) => `${pair.join(" ")}\n`).join("");
    const diffTree = ["diff-tree", "--stdin", "-r", "-z", "--always", "--no-renames"];
    if (input !== "") this.readDiffs(repository.runRecords(diffTree, input), filter);
    this.archive = {
      paths: () => this.allPaths(),
      pathsWithout: excludePaths(git.commit(range.tip).pathsWithout, [...this.changes.keys()]),
      versionsOf: (path) =>
        [this.tip.entries.get(path), ...(this.changes.get(path)?.before ?? [])].flatMap((entry) =>
          entry && entry.mode !== LINK_MODE ? git.blobs.file(path, entry.id) : [],
        ),
    };
  }

  state(state: number): Snapshot {
    return getOrCompute(this.states, state, () => {
      const entryAt = (path: string): Entry | undefined => {
        const changes = this.changes.get(path);
        const undone = changes ? lastAtOrBefore(changes.steps, state - 1) : -1;
        return undone === -1 ? this.tip.entries.get(path) : changes?.before[undone];
      };
      const keys = (): string[] => [...this.allPaths()].filter((path) => entryAt(path));
      const tree = { entries: { get: entryAt, keys }, submodules: this.tip.submodules };
      return { ...this.git.snapshot(tree, this.links), archive: this.archive };
    });
  }

  /** The newest step, from `state` backwards, that touches one of the paths or, with `orRemoval`, deletes any file. */
  nextStep(state: number, paths: readonly string[], orRemoval: boolean): number | undefined {
    const lists = [...paths.map((path) => this.changes.get(path)?.steps ?? []), orRemoval ? this.removals : []];
    const step = lists.reduce(
      (first, steps) => Math.min(first, steps[lastAtOrBefore(steps, state - 1) + 1] ?? first),
      Infinity,
    );
    return step === Infinity ? undefined : step;
  }

  pathsTouchedBy(step: number): readonly string[] {
    return this.touched.get(step) ?? [];
  }

  private allPaths(): Set<string> {
    return new Set([...this.tip.entries.keys(), ...this.changes.keys()]);
  }

  /**
   * Parses `git diff-tree`: a commit's id, then for each file `:<old mode> <new mode> <old id> <new id> <status>` and
   * its name.
   */
  private readDiffs(tokens: readonly string[], filter: HistoryFilter): void {
    let step = -1;
    for (let at = 0; at < tokens.length; at++) {
      const token = tokens[at] ?? "";
      if (!token.startsWith(":")) {
        step++;
        continue;
      }
      const path = this.git.repository.toAbsolute(tokens[++at] ?? "");
      if (token.startsWith(`:${LINK_MODE}`)) this.links.add(path);
      const kind = this.links.has(path) ? "links" : filter(path);
      if (!kind) continue;
      const [mode = "", , id = "", , status] = token.slice(1).split(" ");
      const before = status === "A" || mode === SUBMODULE_MODE ? undefined : { mode, id };
      const changes = getOrCompute(this.changes, path, () => ({ steps: [], before: [] }));
      changes.steps.push(step);
      changes.before.push(before);
      getOrCompute(this.touched, step, () => []).push(path);
      if (status === "D") this.removals.push(step);
      if (before) this.git.blobs.enqueue(path, id, kind === "maybe" ? undefined : kind);
    }
  }
}
