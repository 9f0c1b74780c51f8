import type { Import } from "../compat/format.js";
import { stemOf } from "../formats/index.js";
import { once } from "../text/collections.js";
import type { SchemaFile } from "./catalog.js";
import { PLACEHOLDER, type Placeholder } from "./config/config.js";
import type { ProjectFile } from "./files/snapshot.js";
import { baseName, displayPath, parentOf } from "./paths.js";
import type { Project } from "./project.js";
import type { Selection } from "./selection.js";

/** The subject that the config's template gives a file, by default its name. */
export function configuredSubject(project: Project, { path, file, format, entry }: SchemaFile): string {
  const { library, root } = project;
  const values: Record<Placeholder, () => string> = {
    name: () => stemOf(path),
    dir: () => baseName(parentOf(path)),
    path: () => displayPath(path, root),
    record: () => (library.has(format) && library.parse(file, format).document?.rootName) || stemOf(path),
  };
  return (entry?.subject ?? "{name}").replace(PLACEHOLDER, (_, name: Placeholder) => values[name]());
}

/** Gives the subject of any schema of a selection, or of a file that one imports. */
export function subjectsOf(selection: Selection): (schema: SchemaFile) => string {
  const imported = once(() => importNames(selection, selection.all()));
  return (schema) => (!schema.entry && imported().get(schema.file)) || configuredSubject(selection.project, schema);
}

/** Whichever of its types an Avro file is imported for, it goes by the name of its first. */
export function referenceName(
  { library }: Project,
  wanted: Import,
  { file, format }: Pick<SchemaFile, "file" | "format">,
): string {
  return (format === "avro" && library.parse(file, format).document?.identities[0]) || wanted.name;
}

/** The name by which each file is imported, which Confluent's clients use as its subject. */
function importNames({ project, snapshot }: Selection, importers: readonly SchemaFile[]): Map<ProjectFile, string> {
  const linker = project.linker(snapshot);
  const names = new Map<ProjectFile, string>();
  const queue: Pick<SchemaFile, "file" | "format">[] = [...importers];
  for (const { file: importer, format } of queue) {
    for (const { wanted, files } of linker.linksOf(importer, format)) {
      const [file] = files;
      if (!file || file === importer || names.has(file)) continue;
      names.set(file, referenceName(project, wanted, { file, format }));
      queue.push({ file, format });
    }
  }
  return names;
}
