import type { Import } from "../compat/format.js";
import { fileStem, formatManifest } from "../formats/index.js";
import { once } from "../text/collections.js";
import { PLACEHOLDER, type Placeholder } from "./config/config.js";
import type { SchemaFile } from "./discovery/discovery.js";
import { baseName, displayPath, parentPath } from "./files/paths.js";
import type { ProjectFile } from "./files/snapshot.js";
import type { Project } from "./project.js";
import type { Selection } from "./selection.js";

/** The subject from the template in the file's config entry. The default is the file's name without its extension. */
export function configuredSubject(project: Project, { path, file, format, entry }: SchemaFile): string {
  const { parseCache, root } = project;
  const values: Record<Placeholder, () => string> = {
    name: () => fileStem(path),
    dir: () => baseName(parentPath(path)),
    path: () => displayPath(path, root),
    record: () => (parseCache.has(format) && parseCache.parse(file, format).document?.rootName) || fileStem(path),
  };
  return (entry?.subject ?? "{name}").replace(PLACEHOLDER, (_, name: Placeholder) => values[name]());
}

/**
 * Creates the function that gives a schema its subject. An imported file without a config entry is named after its
 * import, and any other by `configuredSubject`.
 */
export function createSubjectNamer(selection: Selection): (schema: SchemaFile) => string {
  const imported = once(() => importNames(selection, selection.all()));
  return (schema) => (!schema.entry && imported().get(schema.file)) || configuredSubject(selection.project, schema);
}

/** The name of the reference to an imported file. A file imported by type name always goes by its first type's name. */
export function referenceName(
  { parseCache }: Project,
  dependency: Import,
  { file, format }: Pick<SchemaFile, "file" | "format">,
): string {
  if (!formatManifest(format).importsByTypeName) return dependency.name;
  return parseCache.parse(file, format).document?.identities[0] || dependency.name;
}

/** The name by which each file is imported, which Confluent's clients use as its subject. */
function importNames({ project, snapshot }: Selection, importers: readonly SchemaFile[]): Map<ProjectFile, string> {
  const linker = project.linker(snapshot);
  const names = new Map<ProjectFile, string>();
  const queue: Pick<SchemaFile, "file" | "format">[] = [...importers];
  for (const { file: importer, format } of queue) {
    for (const { dependency, files } of linker.linksOf(importer, format)) {
      const [file] = files;
      if (!file || file === importer || names.has(file)) continue;
      names.set(file, referenceName(project, dependency, { file, format }));
      queue.push({ file, format });
    }
  }
  return names;
}
