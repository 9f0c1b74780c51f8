import type { FormatName } from "../../formats/index.js";
import { remember } from "../../text/collections.js";
import type { SchemaFile } from "../catalog.js";
import type { ProjectFile, Snapshot } from "../files/snapshot.js";
import type { Selection } from "../selection.js";
import { Version, withinLimits } from "../version.js";
import type { Past } from "./baseline.js";
import { pairMoves, possibleOrigins } from "./moves.js";
import { reachOfChanges } from "./reach.js";

/** The past that a commit or a folder holds. A schema is known by its path, or else by where it moved from. */
export async function snapshotPast(selection: Selection, before: Snapshot, label: string): Promise<Past> {
  const { project, snapshot: after } = selection;
  const changedPaths = pathsThatDiffer(before, after);
  const former = changedPaths.flatMap((path) => selection.schemaIn(before, path) ?? []);
  // A file that has lost its `$schema` line is still the schema that it was.
  for (const { path } of former) selection.include(path);

  const schemas = selection.all();
  await project.library.load([...schemas, ...former].map(({ format }) => format));
  if (former.length >= LARGE_RUN) await readAhead(selection, before, former);
  const added = schemas.filter(({ path }) => !before.has(path));
  const gone = changedPaths.filter((path) => !after.has(path));
  const origins = pairMoves(project, added, possibleOrigins(selection, before, gone, added));
  const moved = new Set([...origins.values()].map(({ path }) => path));

  const reaches = new Map<FormatName, (file: ProjectFile) => boolean>();
  return {
    label,
    snapshot: before,
    removed: former.filter(({ path }) => !after.has(path) && !moved.has(path)),
    versionOf(schema) {
      const old = origins.get(schema) ?? project.catalog.take(before, schema.path);
      return old && new Version(project, before, old, label);
    },
    mayDiffer: ({ path, file, format }) =>
      before.file(path) !== file ||
      remember(reaches, format, () => reachOfChanges(project, format, { before, after }, changedPaths))(file),
  };
}

const LARGE_RUN = 200;

/** While git unpacks the old versions, the new ones are parsed. */
async function readAhead(selection: Selection, before: Snapshot, former: readonly SchemaFile[]): Promise<void> {
  const { project, snapshot } = selection;
  project.options.onLargeRun?.();
  const fetched = before.prefetch?.(former.map(({ path }) => path));
  for (const [index, { path }] of former.entries()) {
    const schema = selection.schemaIn(snapshot, path);
    if (schema)
      withinLimits(
        schema,
        () => project.library.parse(schema.file, schema.format),
        () => undefined,
      );
    // Git stops when its pipe is full, and only the event loop empties that.
    if (index % 32 === 0) await new Promise(setImmediate);
  }
  await fetched;
}

export function pathsThatDiffer(before: Snapshot, after: Snapshot): string[] {
  const changed = [...before.paths()].filter((path) => before.file(path) !== after.file(path));
  return [...changed, ...[...after.paths()].filter((path) => !before.has(path))];
}
