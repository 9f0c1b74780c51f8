import { withinLimits } from "../../compat/limits.js";
import type { FormatName } from "../../formats/index.js";
import { isBufFile, isProtoPath } from "../../project/buf/index.js";
import { rootKey, type SchemaFile } from "../../project/discovery/schema-file.js";
import { findChanges } from "../../project/files/changes.js";
import type { ProjectFile, Snapshot } from "../../project/files/snapshot.js";
import type { Project } from "../../project/project.js";
import { possibleFormats, rootDocument, splitIntoSchemas } from "../../project/roots.js";
import type { Selection } from "../../project/selection.js";
import { getOrCompute, groupBy } from "../../text/collections.js";
import { findAffectedFiles } from "./affected-files.js";
import type { BaselineState } from "./baseline.js";
import { readEarlierVersion } from "./earlier-version.js";
import { pairMoves, possibleOrigins } from "./moves.js";
import { MAX_SEARCHES, searchAhead } from "./search-ahead.js";
import { findSubjectOrigins } from "./subject-origins.js";
import { createNestedTypeFinder, findRootTurnover } from "./turnover.js";

/**
 * The schemas of a commit or a folder, read with the config that it has. A schema's earlier version is the one that had
 * its subject, else the one at the same path and root, else the one that it was moved from.
 */
export async function loadSnapshotState(selection: Selection, before: Snapshot, label: string): Promise<BaselineState> {
  const { project, snapshot: after } = selection;
  const formerProject = project.asOf(before);
  const changes = findChanges(before, after);
  const former = changes.paths.flatMap((path) => selection.schemaIn(before, path) ?? []);
  // An edit of the config can change a schema's subject, format or imports without touching any of its files.
  const isConfigEdited = formerProject !== project && !readsAlike(formerProject, project);

  // A search spares no reading where all files are parsed: without entries, the subjects depend on every import.
  const parsesAll = isConfigEdited || !project.config.schemas || former.length > MAX_SEARCHES;
  const edited = parsesAll ? [] : listEdited(selection, former, changes.paths);
  await project.parseCache.load(edited.map(({ format }) => format));
  const searched = searchAhead(project, edited, { before, after });

  // A file that was a schema in the baseline is checked even if discovery misses it now, as when `$schema` was removed.
  for (const { path } of former) selection.include(path);
  // So is one that the change excludes in buf.yaml without editing it, since an edit of its imports can break it.
  const excludable = changes.paths.some(isBufFile) ? [...before.paths()].filter(isProtoPath) : [];
  for (const path of excludable) if (selection.schemaIn(before, path)) selection.include(path);

  const formerFiles = isConfigEdited ? formerProject.discovery.findAll(before) : [];
  await project.parseCache.load(possibleFormats(selection.files().concat(former, formerFiles)));
  if (former.length >= LARGE_RUN) await readAhead(selection, before, former);

  const schemas = selection.all();
  const allFormer = formerFiles.flatMap((found) => splitIntoSchemas(formerProject, found));
  await searched;
  const given = new Map([
    ...(isConfigEdited ? findSubjectOrigins({ project: formerProject, schemas: allFormer }, { project, schemas }) : []),
    ...selection.adopted,
  ]);
  const roots = findRootTurnover(selection, { before, after }, changes.paths);
  const added = [...schemas.filter(({ path }) => !before.has(path)), ...roots.added].filter((each) => !given.has(each));
  const deleted = changes.paths.filter((path) => !after.has(path));
  const moves = pairMoves(project, added, [...possibleOrigins(selection, before, deleted, added), ...roots.gone]);
  const origins = new Map([...moves.origins, ...given]);

  const moved = new Set([...origins.values()].map(rootKey));
  const formerByPath = new Map([
    ...groupBy(allFormer, ({ path }) => path),
    ...former.filter(({ path }) => !after.has(path)).map((found) => [found.path, selection.split(found)] as const),
  ]);
  const left = [...deleted.flatMap((path) => formerByPath.get(path) ?? []), ...roots.gone];
  const removed: SchemaFile[] = [];
  const isGone = (schema: SchemaFile): boolean =>
    !moved.has(rootKey(schema)) && !formerProject.discovery.isConsumerFile(schema.path);
  const findNested = createNestedTypeFinder(selection, changes.paths);
  for (const schema of left.filter(isGone)) {
    // A type that is now a part of another still has its subject and its producers.
    const nested = findNested(schema);
    if (!nested) removed.push(schema);
    else {
      selection.includeRoot(nested);
      origins.set(nested, schema);
    }
  }

  const affectedByFormat = new Map<FormatName, (file: ProjectFile) => boolean>();
  return {
    whole: { snapshot: before, project: formerProject },
    removed,
    undecided: moves.undecided,
    findVersion: (schema) => readEarlierVersion(project, before, origins.get(schema) ?? schema, label),
    mayDiffer: ({ path, file, format }) =>
      isConfigEdited ||
      before.file(path) !== file ||
      getOrCompute(affectedByFormat, format, () => findAffectedFiles(project, format, { before, after }))(file),
  };
}

/** The changed schema files, in both of their versions. */
function listEdited(selection: Selection, former: readonly SchemaFile[], paths: readonly string[]): SchemaFile[] {
  return [...former, ...paths.flatMap((path) => selection.schemaIn(selection.snapshot, path) ?? [])];
}

/** Whether two configs find the same schemas, subjects and imports. */
function readsAlike(first: Project, second: Project): boolean {
  const describe = ({ root, config: { schemas, discover, ignore, importRoots } }: Project): unknown[] => [
    root,
    schemas,
    discover,
    ignore,
    importRoots,
  ];
  return [
    [first, second],
    [first.importsOf, second.importsOf],
  ].every((pair) => new Set(pair.map((each) => JSON.stringify(describe(each)))).size === 1);
}

const LARGE_RUN = 200;

/** Parses the new versions while git unpacks the old ones. */
async function readAhead(selection: Selection, before: Snapshot, former: readonly SchemaFile[]): Promise<void> {
  const { project } = selection;
  project.options.onLargeRun?.();
  const fetched = before.prefetch?.(former.map(({ path }) => path));
  const current = new Map(selection.files().map((found) => [found.path, found]));
  for (const [index, { path }] of former.entries()) {
    const schema = current.get(path);
    if (schema)
      withinLimits(
        schema.file,
        () => rootDocument(project, schema),
        () => undefined,
      );
    // Yield to the event loop, which drains git's output. Git would otherwise block on a full pipe.
    if (index % 32 === 0) await new Promise(setImmediate);
  }
  await fetched;
}
