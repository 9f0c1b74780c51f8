import { FORMAT_NAMES } from "../../formats/index.js";
import { remember } from "../../text/collections.js";
import type { SchemaFile } from "../catalog.js";
import { snapshotOf } from "../files/snapshot.js";
import { type Base, commitOf, cutHistory } from "../git/base-commit.js";
import { History, type Interest } from "../git/history.js";
import { shortId } from "../git/repository.js";
import { haveSameTexts } from "../imports/linker.js";
import type { Selection } from "../selection.js";
import { Version } from "../version.js";
import type { Baseline } from "./baseline.js";
import { pairMoves, possibleOrigins } from "./moves.js";
import { snapshotPast } from "./snapshot-past.js";

export async function gitBaseline(selection: Selection, { commit, label }: Base): Promise<Baseline> {
  const git = selection.project.git("A git baseline");
  const latest = await snapshotPast(selection, commit ? git.commit(commit) : snapshotOf([]), label);
  const histories = new Map<string | undefined, History>();

  return {
    label,
    latest,
    history(schema, version, mustBeWhole) {
      if (!commit) return [];
      const ref = schema.entry?.since;
      if (!mustBeWhole && ref !== undefined && !git.repository.commitsOf([ref])[0]) return [];
      const history = remember(histories, ref, () => {
        const since = ref === undefined ? undefined : commitOf(git.repository, ref);
        return new History(git, { tip: commit, since }, interestOf(selection));
      });
      return versionsBefore(selection, history, version, mustBeWhole);
    },
  };
}

function interestOf(selection: Selection): Interest {
  const { catalog } = selection.project;
  const known = new Map<string, ReturnType<Interest>>(selection.all().map(({ path }) => [path, "schema"]));
  return (path) =>
    remember(known, path, () => {
      if (catalog.isDeclared(path)) return "schema";
      return FORMAT_NAMES.some((format) => catalog.isImportable(path, format)) ? "maybe" : undefined;
    });
}

/** Jumps from one commit that touched the schema or an import of it to the next, and follows moves. */
function* versionsBefore(
  selection: Selection,
  history: History,
  latest: Version,
  mustBeWhole: boolean,
): Iterable<Version> {
  const { project } = selection;
  let newer = latest;
  let exists = true;
  for (let state = 0; ; ) {
    const { schema, linked } = newer;
    const watched = [schema.path, ...linked.files.map(({ path }) => path)];
    // A file that was deleted later may have been what an import meant.
    const step = history.nextStep(state, watched, linked.files.length > 1 || linked.unresolved.length > 0);
    if (step === undefined) break;

    state = step + 1;
    const snapshot = history.state(state);
    const found: SchemaFile | undefined =
      project.catalog.take(snapshot, schema.path) ?? (exists ? originOf(selection, history, step, schema) : undefined);
    exists = found !== undefined;
    if (!found) continue;
    const version = new Version(project, snapshot, found, `git ${shortId(history.commits[state] ?? "")}`);
    if (found.format !== latest.format) return yield version;
    if (!haveSameTexts(version.linked, linked)) yield version;
    newer = version;
  }
  if (mustBeWhole && exists && history.isCut) throw cutHistory(project.show(latest.schema.path));
}

function originOf(selection: Selection, history: History, step: number, schema: SchemaFile): SchemaFile | undefined {
  const [before, after] = [history.state(step + 1), history.state(step)];
  const paths = history.pathsTouchedBy(step).filter((path) => path !== schema.path);
  const removed = possibleOrigins(
    selection,
    before,
    paths.filter((path) => !after.has(path)),
    [schema],
  );
  if (removed.length === 0) return undefined;
  const rivals = paths.flatMap((path) => (!before.has(path) && selection.schemaIn(after, path)) || []);
  return pairMoves(selection.project, [schema, ...rivals], removed).get(schema);
}
