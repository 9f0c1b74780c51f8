import type { FormatName } from "../../formats/index.js";
import type { ProjectFile, Snapshot } from "../files/snapshot.js";
import type { Project } from "../project.js";

/** Each search reads every file; past this many, following each schema's imports is the cheaper way. */
const MAX_SEARCHES = 24;

/**
 * Says of a file whether a change may reach it through imports. It errs only towards yes, and finds out by
 * searching text, so that one edit in a thousand schemas does not cost a thousand parses.
 */
export function reachOfChanges(
  project: Project,
  format: FormatName,
  snapshots: { readonly before: Snapshot; readonly after: Snapshot },
  changedPaths: readonly string[],
): (file: ProjectFile) => boolean {
  const { catalog, library } = project;
  const { before, after } = snapshots;
  const submodules = [...(before.submodules ?? []), ...(after.submodules ?? [])];
  const isMoved = (folder: string): boolean =>
    before.submodules?.get(folder)?.state !== after.submodules?.get(folder)?.state;
  if (submodules.some(([folder]) => isMoved(folder))) return () => true;

  const changed = changedPaths.filter((path) => catalog.isImportable(path, format));
  if (changed.length === 0) return () => false;
  if (changed.length > MAX_SEARCHES) return () => true;

  const queue = changed.flatMap((path) => [before.file(path), after.file(path)]).filter((file) => file !== undefined);
  const unreached = new Set<ProjectFile>();
  for (const path of after.paths()) {
    const file = catalog.mayHold(path, format) ? after.file(path) : undefined;
    if (file && !queue.includes(file)) unreached.add(file);
  }
  for (const target of queue) {
    if (queue.length > 2 * MAX_SEARCHES) return () => true;
    const imports = library.format(format).importerTest(target);
    for (const file of unreached) {
      if (!imports(file.source.text)) continue;
      unreached.delete(file);
      queue.push(file);
    }
  }
  return (file) => !unreached.has(file);
}
