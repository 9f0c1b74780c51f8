// A change needs two searches of all other files: for those that import a changed file (affected-files.ts), and for those
// that define a name that it uses (project/imports/name-index.ts). One `git grep` rules out most files for both, while
// this process lists the schemas.
import type { BeforeAfter } from "../../compat/diagnostic.js";
import type { Document } from "../../compat/format.js";
import { withinLimits } from "../../compat/limits.js";
import type { FormatName } from "../../formats/index.js";
import { LINE_PATTERNS } from "../../formats/line-patterns.js";
import type { SchemaFile } from "../../project/discovery/schema-file.js";
import { findChanges } from "../../project/files/changes.js";
import type { ProjectFile, Snapshot, TextQuery } from "../../project/files/snapshot.js";
import type { Project } from "../../project/project.js";
import { groupBy } from "../../text/collections.js";

/** Each changed file costs a text search of every other file. Beyond this many, parsing all imports is cheaper. */
export const MAX_SEARCHES = 24;

/** Each pattern costs git a pass over every file. Beyond this many, reading the files is cheaper. */
const MAX_PATTERNS = 40;

/** Starts the search for the schemas that have changed, whose formats must be loaded. What it does not rule out is read. */
export function searchAhead(
  project: Project,
  edited: readonly SchemaFile[],
  snapshots: BeforeAfter<Snapshot>,
): Promise<unknown> {
  const queries = [...groupBy(edited, ({ format }) => format)].flatMap(
    ([format, schemas]) => createQuery(project, format, schemas, snapshots) ?? [],
  );
  return Promise.all(queries.map((query) => snapshots.after.search?.(query)));
}

function createQuery(
  project: Project,
  format: FormatName,
  edited: readonly SchemaFile[],
  snapshots: BeforeAfter<Snapshot>,
): TextQuery | undefined {
  const { paths } = findChanges(snapshots.before, snapshots.after);
  const changed = paths.filter((path) => project.importsOf.discovery.isImportable(path, format));
  const linePatterns = changed.length <= MAX_SEARCHES ? LINE_PATTERNS[format] : undefined;
  const importing = linePatterns && importerPatterns(project, format, listVersions(changed, snapshots));
  if (!importing) return undefined;
  const { defining, extensions } = linePatterns;
  const definers = defining
    ? edited.flatMap(({ file }) => namesUsedIn(parse(project, format, file)).flatMap(defining))
    : [];
  const patterns = [...new Set([...importing, ...definers])];
  return patterns.length <= MAX_PATTERNS ? { patterns, extensions } : undefined;
}

/** Both versions of each path, where it has them. */
export function listVersions(paths: readonly string[], { before, after }: BeforeAfter<Snapshot>): ProjectFile[] {
  return paths.flatMap((path) => [before.file(path), after.file(path)]).filter((file) => file !== undefined);
}

/** Patterns for the files that import any of these directly, if the format has such patterns for each. */
export function importerPatterns(
  project: Project,
  format: FormatName,
  files: readonly ProjectFile[],
): string[] | undefined {
  const each = files.map((file) => LINE_PATTERNS[format]?.importing(file.source, () => parse(project, format, file)));
  return each.every((patterns) => patterns !== undefined) ? each.flat() : undefined;
}

function namesUsedIn(document: Document | undefined): string[] {
  const lookups = document?.imports.flatMap((dependency) => dependency.lookups) ?? [];
  return lookups.flatMap((lookup) => (lookup.by === "name" ? lookup.name : []));
}

function parse({ parseCache }: Project, format: FormatName, file: ProjectFile): Document | undefined {
  return withinLimits(
    file,
    () => parseCache.parse(file, format).document,
    () => undefined,
  );
}
