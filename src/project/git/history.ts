import { remember } from "../../text/collections.js";
import { lastAtOrBefore } from "../../text/source.js";
import type { Archive, Snapshot } from "../files/snapshot.js";
import { type Entry, LINK, SUBMODULE } from "./listings.js";
import type { GitSnapshots, Tree } from "./snapshots.js";

/** What the commits did to one path, newest first. `before` is absent where the commit added the file. */
interface Edits {
  readonly steps: number[];
  readonly before: (Entry | undefined)[];
}

/** Says which files a history keeps track of, and which of them are fetched in a batch of their own. */
export type Interest = (path: string) => "schema" | "maybe" | undefined;

/**
 * The first-parent history behind a commit, read with two git processes.
 * State 0 is the commit itself. Step `n` is the change that made state `n` out of state `n + 1`.
 */
export class History {
  readonly commits: readonly string[];
  /** Whether a shallow clone cuts the history short. */
  readonly isCut: boolean;
  private readonly edits = new Map<string, Edits>();
  private readonly removals: number[] = [];
  private readonly touched = new Map<number, string[]>();
  private readonly tip: Tree;
  private readonly archive: Archive;
  private readonly states = new Map<number, Snapshot>();

  constructor(
    private readonly git: GitSnapshots,
    range: { readonly tip: string; readonly since: string | undefined },
    interest: Interest,
  ) {
    const { repository } = git;
    const excluded = range.since ? [`^${range.since}`] : [];
    const lines = repository.run(["rev-list", "--first-parent", "--parents", range.tip, ...excluded, "--"]).toString();
    const pairs = lines.split("\n").map((line) => line.split(" ", 2));
    const steps = pairs.filter((pair) => pair.length === 2);
    this.commits = [range.tip, ...steps.flatMap(([, parent]) => parent ?? [])];
    this.isCut = repository.isShallow && pairs.some(([commit, parent]) => commit && !parent);
    this.tip = git.treeOf(range.tip);

    const input = steps.map((pair) => `${pair.join(" ")}\n`).join("");
    const diffTree = ["diff-tree", "--stdin", "-r", "-z", "--always", "--no-renames"];
    if (input !== "") this.readDiffs(repository.records(diffTree, input), interest);
    this.archive = {
      paths: () => this.allPaths(),
      versionsOf: (path) =>
        [this.tip.entries.get(path), ...(this.edits.get(path)?.before ?? [])].flatMap((entry) =>
          entry && entry.mode !== LINK ? git.blobs.file(path, entry.id) : [],
        ),
    };
  }

  state(state: number): Snapshot {
    return remember(this.states, state, () => {
      const entryAt = (path: string): Entry | undefined => {
        const edits = this.edits.get(path);
        const undone = edits ? lastAtOrBefore(edits.steps, state - 1) : -1;
        return undone === -1 ? this.tip.entries.get(path) : edits?.before[undone];
      };
      const keys = (): string[] => [...this.allPaths()].filter((path) => entryAt(path));
      return { ...this.git.snapshot(entryAt, { keys }), archive: this.archive, submodules: this.tip.submodules };
    });
  }

  /** The first step from `state` on that touches one of the paths or, if asked, removes any file. */
  nextStep(state: number, paths: readonly string[], orRemoval: boolean): number | undefined {
    const lists = [...paths.map((path) => this.edits.get(path)?.steps ?? []), orRemoval ? this.removals : []];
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
    return new Set([...this.tip.entries.keys(), ...this.edits.keys()]);
  }

  /** A commit's id, then for each file `:<old mode> <new mode> <old id> <new id> <status>` and its name. */
  private readDiffs(tokens: readonly string[], interest: Interest): void {
    let step = -1;
    for (let at = 0; at < tokens.length; at++) {
      const token = tokens[at] ?? "";
      if (!token.startsWith(":")) {
        step++;
        continue;
      }
      const path = this.git.repository.pathOf(tokens[++at] ?? "");
      const wanted = interest(path);
      if (!wanted) continue;
      const [mode = "", , id = "", , status] = token.slice(1).split(" ");
      const before = status === "A" || mode === SUBMODULE ? undefined : { mode, id };
      const edits = remember(this.edits, path, () => ({ steps: [], before: [] }));
      edits.steps.push(step);
      edits.before.push(before);
      remember(this.touched, step, () => []).push(path);
      if (status === "D") this.removals.push(step);
      if (before) this.git.blobs.expect(path, id, wanted === "schema" ? wanted : undefined);
    }
  }
}
