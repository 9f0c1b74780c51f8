import { SchemaproofError } from "../../errors.js";
import { statOf } from "../files/disk.js";
import { type Base, defaultBase, namedBase } from "../git/base-commit.js";
import { namedPath, realPath } from "../paths.js";
import type { Selection } from "../selection.js";
import type { Baseline, Past } from "./baseline.js";
import { filePast, folderPast } from "./file-pasts.js";
import { gitBaseline } from "./git-baseline.js";
import { pathsThatDiffer } from "./snapshot-past.js";

/** The baseline that `--against` names, oldest first, or the default one. */
export async function chooseBaseline(selection: Selection, against: readonly string[]): Promise<Baseline> {
  const [only] = against;
  if (only === undefined) return gitBaseline(selection, defaultBaseOf(selection));
  if (against.length === 1 && only.startsWith("git:")) return namedGitBaseline(selection, only);

  const pasts: Past[] = [];
  for (const value of against) pasts.unshift(await pastOf(selection, value));
  const [latest, ...older] = pasts as [Past, ...Past[]];
  return {
    label: pasts
      .map(({ label }) => label)
      .reverse()
      .join(", "),
    latest,
    history: (schema) => older.flatMap((past) => past.versionOf(schema) ?? []),
  };
}

/** The files and folders among the values of `--against`. They are not among the schemas that are checked. */
export function baselinePaths(cwd: string, against: readonly string[]): string[] {
  return against
    .filter((value) => !value.startsWith("git:") && value !== "registry")
    .map((value) => baselinePath(cwd, value));
}

function baselinePath(cwd: string, value: string): string {
  const path = namedPath(cwd, value);
  return statOf(path)?.isDirectory() ? realPath(path) : path;
}

/** The commit to compare with where none is named. */
export function defaultBaseOf(selection: Selection): Base {
  const { project, snapshot } = selection;
  const git = project.git("With no --against, the baseline");
  const differsFrom = (commit: string): boolean => {
    const committed = git.commit(commit);
    // A file that a build has left behind says nothing about what the job is for.
    return pathsThatDiffer(committed, snapshot).some((path) => selection.schemaIn(committed, path));
  };
  return defaultBase(git.repository, project.env, differsFrom);
}

function namedGitBaseline(selection: Selection, value: string): Promise<Baseline> {
  const ref = value.slice("git:".length);
  if (ref === "") throw new SchemaproofError("--against git: names no ref.", { fix: "Write git:HEAD or git:main." });
  return gitBaseline(selection, namedBase(selection.project.git(`--against ${value}`).repository, ref));
}

async function pastOf(selection: Selection, value: string): Promise<Past> {
  if (value.startsWith("git:")) return (await namedGitBaseline(selection, value)).latest;
  if (value === "registry") {
    const fix = "Give --against registry alone. For a folder named registry, write ./registry.";
    throw new SchemaproofError("A registry has its own history, and cannot be one baseline among several.", { fix });
  }
  const path = baselinePath(selection.project.cwd, value);
  const stats = statOf(path);
  if (stats) return stats.isDirectory() ? folderPast(selection, path) : filePast(selection, path, value);
  const fix = `Name a file or a folder. For a git branch, tag or commit, write git:${value}.`;
  throw new SchemaproofError(`The baseline ${value} does not exist.`, { fix });
}
