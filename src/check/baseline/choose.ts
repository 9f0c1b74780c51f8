import { mayBeRegistry } from "../../connect/locate.js";
import { tryStat } from "../../project/files/disk.js";
import { namedPath, realPath } from "../../project/files/paths.js";
import { splitRoot } from "../../project/files/split-root.js";
import { namedBase } from "../../project/git/commits.js";
import type { CheckPlanOptions } from "../../project/options.js";
import type { Selection } from "../../project/selection.js";
import { requireNamedInside } from "../../project/workspace.js";
import { attempt, SchemaproofError } from "../../text/errors.js";
import type { Baseline } from "../targets/target.js";
import type { BaselineState, FileSource } from "./baseline.js";
import { fileSource, folderSource } from "./file-states.js";
import { gitSource } from "./git-baseline.js";
import { loadChangedPins } from "./pinned.js";
import { TargetFinder } from "./target-finder.js";

/** What the command wants of its baseline. */
export interface Purpose {
  /** Whether a server is asked for its own verdict. */
  readonly asksServer: boolean;
  readonly question?: "lint" | undefined;
}

export type BaselineOptions = CheckPlanOptions & Purpose;

/** Chooses the baseline, and gives it to `work`. A registry stays open until that is done. */
export async function withBaseline<T>(
  selection: Selection,
  options: BaselineOptions,
  work: (baseline: Baseline) => Promise<T>,
): Promise<T> {
  const { project } = selection;
  const { against = [] } = options;
  if (options.question === "lint") return work((await import("./lint-baseline.js")).lintBaseline(project, options));
  const inGit = (): Baseline => {
    const base = project.baseCommit();
    return toBaseline(gitSource(project, base), options, base.warning);
  };

  if (mayBeRegistry(project, options)) {
    const { withRegistryBaseline } = await import("../registry/index.js");
    // A registry knows nothing of files, so git still says which of them changed.
    const git = project.hasGit ? attempt(inGit) : {};
    const done = await withRegistryBaseline(selection, options, git, work);
    if (done) return done.result;
  }
  if (against.length === 0) return work(inGit());
  const sources = against.map((value) => namedSource(selection, value));
  return work(toBaseline(sources.length === 1 && sources[0] ? sources[0] : asHistory(sources), options));
}

/** The files and folders among the values of `--against`. The check leaves them out of its own schemas. */
export function baselinePaths(cwd: string, against: readonly string[]): string[] {
  return against
    .filter((value) => !value.startsWith("git:") && value !== "registry")
    .map((value) => baselinePath(cwd, value));
}

function baselinePath(cwd: string, value: string): string {
  const path = namedPath(cwd, splitRoot(cwd, value).path);
  return tryStat(path)?.isDirectory() ? realPath(path) : path;
}

function toBaseline({ label, snapshot, load }: FileSource, options: BaselineOptions, warning?: string): Baseline {
  return {
    label,
    before: snapshot ?? "one-file",
    async findTargets(selection) {
      const earlier = await load(selection);
      await loadChangedPins(selection, earlier.latest);
      return { targets: new TargetFinder(selection, earlier, options).targets(), warnings: warning ? [warning] : [] };
    },
  };
}

/** Several sources as one history, oldest first. */
function asHistory(sources: readonly FileSource[]): FileSource {
  return {
    label: sources.map(({ label }) => label).join(", "),
    snapshot: sources.at(-1)?.snapshot,
    async load(selection) {
      const states: BaselineState[] = [];
      for (const { load } of sources) states.unshift((await load(selection)).latest);
      const [latest, ...older] = states as [BaselineState, ...BaselineState[]];
      return { latest, history: (schema) => older.flatMap((state) => state.findVersion(schema) ?? []) };
    },
  };
}

function namedSource(selection: Selection, value: string): FileSource {
  const { project } = selection;
  if (value.startsWith("git:")) {
    const ref = value.slice("git:".length);
    if (ref === "") throw new SchemaproofError("--against git: names no ref.", { fix: "Write git:HEAD or git:main." });
    return gitSource(project, namedBase(project.git(`--against ${value}`).repository, ref));
  }
  if (value === "registry") {
    const fix = "Give --against registry alone. For a folder named registry, write ./registry.";
    throw new SchemaproofError("A registry has its own history, and cannot be one baseline among several.", { fix });
  }
  requireNamedInside(project.options, value);
  const path = baselinePath(project.cwd, value);
  const stats = tryStat(path);
  if (stats) return stats.isDirectory() ? folderSource(selection, path) : fileSource(path, value);
  const fix = `Name a file or a folder. For a git branch, tag or commit, write git:${value}.`;
  throw new SchemaproofError(`The baseline ${value} does not exist.`, { fix });
}
