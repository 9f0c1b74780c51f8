import { withinLimits } from "../../compat/limits.js";
import type { FormatName } from "../../formats/index.js";
import type { SchemaFile } from "../../project/discovery/discovery.js";
import type { ProjectFile, Snapshot } from "../../project/files/snapshot.js";
import type { Selection } from "../../project/selection.js";
import { SchemaVersion } from "../../project/version.js";
import { getOrCompute } from "../../text/collections.js";
import { findAffectedFiles } from "./affected-files.js";
import type { BaselineState } from "./baseline.js";
import { pairMoves, possibleOrigins } from "./moves.js";

/** The schemas of a commit or a folder. A schema's earlier version is at the same path, or where the file moved from. */
export async function loadSnapshotState(selection: Selection, before: Snapshot, label: string): Promise<BaselineState> {
  const { project, snapshot: after } = selection;
  const changedPaths = pathsThatDiffer(before, after);
  const former = changedPaths.flatMap((path) => selection.schemaIn(before, path) ?? []);
  // A file that was a schema in the baseline is checked even if discovery misses it now, as when `$schema` was removed.
  for (const { path } of former) selection.include(path);

  const schemas = selection.all();
  await project.parseCache.load([...schemas, ...former].map(({ format }) => format));
  if (former.length >= LARGE_RUN) await readAhead(selection, before, former);
  const added = schemas.filter(({ path }) => !before.has(path));
  const gone = changedPaths.filter((path) => !after.has(path));
  const origins = pairMoves(project, added, possibleOrigins(selection, before, gone, added));
  const moved = new Set([...origins.values()].map(({ path }) => path));

  const affectedByFormat = new Map<FormatName, (file: ProjectFile) => boolean>();
  return {
    label,
    snapshot: before,
    removed: former.filter(({ path }) => !after.has(path) && !moved.has(path)),
    findVersion(schema) {
      const old = origins.get(schema) ?? project.discovery.assumeSchema(before, schema.path);
      return old && new SchemaVersion(project, before, old, label);
    },
    mayDiffer: ({ path, file, format }) =>
      before.file(path) !== file ||
      getOrCompute(affectedByFormat, format, () => findAffectedFiles(project, format, { before, after }, changedPaths))(
        file,
      ),
  };
}

const LARGE_RUN = 200;

/** Parses the new versions while git unpacks the old ones. */
async function readAhead(selection: Selection, before: Snapshot, former: readonly SchemaFile[]): Promise<void> {
  const { project, snapshot } = selection;
  project.options.onLargeRun?.();
  const fetched = before.prefetch?.(former.map(({ path }) => path));
  for (const [index, { path }] of former.entries()) {
    const schema = selection.schemaIn(snapshot, path);
    if (schema)
      withinLimits(
        schema.file,
        () => project.parseCache.parse(schema.file, schema.format),
        () => undefined,
      );
    // Yield to the event loop, which drains git's output. Git would otherwise block on a full pipe.
    if (index % 32 === 0) await new Promise(setImmediate);
  }
  await fetched;
}

export function pathsThatDiffer(before: Snapshot, after: Snapshot): string[] {
  const changed = [...before.paths()].filter((path) => before.file(path) !== after.file(path));
  return [...changed, ...[...after.paths()].filter((path) => !before.has(path))];
}
