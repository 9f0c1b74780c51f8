import { FORMAT_NAMES } from "../../formats/index.js";
import { isBufFile, isProtoPath } from "../../project/buf/index.js";
import type { SchemaFile, SchemaPlace } from "../../project/discovery/schema-file.js";
import { memorySnapshot } from "../../project/files/snapshot.js";
import { type BaseCommit, resolveCommit, shallowHistoryError } from "../../project/git/commits.js";
import { GitHistory, type HistoryFilter } from "../../project/git/history.js";
import { shortId } from "../../project/git/repository.js";
import type { GitSnapshots } from "../../project/git/snapshots.js";
import { haveSameTexts } from "../../project/imports/linker.js";
import type { Project } from "../../project/project.js";
import type { Selection } from "../../project/selection.js";
import type { SchemaVersion } from "../../project/version.js";
import { getOrCompute } from "../../text/collections.js";
import type { EarlierSchemas, FileSource } from "./baseline.js";
import { readEarlierVersion } from "./earlier-version.js";
import { pairMoves, possibleOrigins } from "./moves.js";
import { loadSnapshotState } from "./snapshot-state.js";
import { findRootTurnover } from "./turnover.js";

export function gitSource(project: Project, { commit, label }: BaseCommit): FileSource {
  const git = project.git("A git baseline");
  const snapshot = commit ? git.commit(commit) : memorySnapshot([]);
  return {
    label,
    snapshot,
    load: async (selection) => ({
      latest: await loadSnapshotState(selection, snapshot, label),
      history: createHistory(selection, git, commit),
    }),
  };
}

function createHistory(selection: Selection, git: GitSnapshots, commit: string | undefined): EarlierSchemas["history"] {
  const histories = new Map<string | undefined, GitHistory>();
  return (schema, version, mustBeWhole) => {
    if (!commit) return [];
    const ref = schema.entry?.since;
    if (!mustBeWhole && ref !== undefined && !git.repository.resolveRevisions([ref])[0]) {
      warnOfMissingHistory(selection, `Git does not know "${ref}", which the config gives as "since"`);
      return [];
    }
    const history = getOrCompute(histories, ref, () => {
      const since = ref === undefined ? undefined : resolveCommit(git.repository, ref);
      return new GitHistory(git, { tip: commit, since }, createHistoryFilter(selection));
    });
    return versionsBefore(selection, history, version, mustBeWhole);
  };
}

function createHistoryFilter(selection: Selection): HistoryFilter {
  const { discovery, configPath } = selection.project;
  const known = new Map<string, ReturnType<HistoryFilter>>();
  return (path) =>
    getOrCompute(known, path, () => {
      if (selection.has(path) || discovery.isDeclared(path) || path === configPath || isBufFile(path)) return "schema";
      return FORMAT_NAMES.some((format) => discovery.isImportable(path, format)) ? "maybe" : undefined;
    });
}

/** Walks back through the commits that touched the schema or one of its imports, following the file across moves. */
function* versionsBefore(
  selection: Selection,
  history: GitHistory,
  latest: SchemaVersion,
  mustBeWhole: boolean,
): Iterable<SchemaVersion> {
  const { project } = selection;
  let newer = latest;
  let exists = true;
  for (let state = 0; ; ) {
    const { schema, linked } = newer;
    // An edit of the config, or of a link, can lead the same import to another file.
    const redirects = [
      ...history.links,
      ...(linked.files.length > 1 && newer.project.configPath ? [newer.project.configPath] : []),
      ...(linked.files.length > 1 && isProtoPath(schema.path)
        ? project.buf.listConfigPaths(schema.file, newer.snapshot)
        : []),
    ];
    const watched = [schema.path, ...linked.files.map(({ path }) => path), ...redirects];
    // For a schema with imports, a commit that deleted any file counts too: an import may once have led to that file.
    const step = history.nextStep(state, watched, linked.files.length > 1 || linked.unresolved.length > 0);
    if (step === undefined) break;

    state = step + 1;
    const snapshot = history.state(state);
    const label = `git ${shortId(history.commits[state] ?? "")}`;
    const read = (place: SchemaPlace | undefined): SchemaVersion | undefined =>
      place && readEarlierVersion(newer.project, snapshot, place, label);
    const version: SchemaVersion | undefined =
      read(schema) ?? (exists ? read(findMoveOrigin(selection, history, step, schema)) : undefined);
    exists = version !== undefined;
    if (!version) continue;
    if (version.format !== latest.format) return yield version;
    if (!haveSameTexts(version.linked, linked)) yield version;
    newer = version;
  }
  if (!exists || !history.isTruncated) return;
  if (mustBeWhole) throw shallowHistoryError(project.show(latest.schema.path));
  warnOfMissingHistory(selection, "This clone is shallow");
}

/** Under a level that is not transitive, older versions serve only to find risks, so the verdict stands without them. */
function warnOfMissingHistory({ project }: Selection, cause: string): void {
  project.options.onWarning?.(
    `${cause}, so a field that returns from an older version with another meaning may go unnoticed.`,
  );
}

function findMoveOrigin(
  selection: Selection,
  history: GitHistory,
  step: number,
  schema: SchemaFile,
): SchemaFile | undefined {
  const [before, after] = [history.state(step + 1), history.state(step)];
  const paths = history.pathsTouchedBy(step).filter((path) => path !== schema.path);
  const deleted = paths.filter((path) => !after.has(path));
  const roots = findRootTurnover(selection, { before, after }, [schema.path, ...paths]);
  const removed = [...possibleOrigins(selection, before, deleted, [schema]), ...roots.gone];
  if (removed.length === 0) return undefined;
  const alsoAdded = paths
    .flatMap((path) => (!before.has(path) && selection.schemaIn(after, path)) || [])
    .flatMap((found) => selection.split(found));
  const { project } = selection;
  const { origins, undecided } = pairMoves(project, [schema, ...alsoAdded], removed);
  if (undecided.has(schema)) {
    const commit = shortId(history.commits[step] ?? "");
    project.options.onWarning?.(
      `The history of ${project.show(schema.path)} was not followed past ${commit}, which deleted too many similar files to compare.`,
    );
  }
  return origins.get(schema);
}
