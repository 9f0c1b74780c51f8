// Decides which missing imports a comparison of two files may do without. A registry needs them all.
import type { Document, Unit } from "../compat/format.js";
import type { PartialUnit } from "../compat/opaque-imports.js";
import { getOrCompute } from "../text/collections.js";
import { isProtoPath } from "./buf/index.js";
import { parentPath } from "./files/paths.js";
import type { Snapshot } from "./files/snapshot.js";
import type { Linked } from "./imports/linker.js";
import { linkedFiles, SchemaVersion } from "./version.js";

/** The new version does without the imports whose absence the change has not caused. */
export function asNewVersion(version: SchemaVersion, previous: SchemaVersion | undefined): SchemaVersion {
  const earlier = previous?.format === version.format ? previous : undefined;
  const names = listMissing(version).filter((name) => isAbsentForOtherReasons(name, version, earlier));
  return names.length > 0 ? new PartialVersion(version, names, earlier) : version;
}

/** An earlier version does without any import that it lacks, since to skip it as invalid would let a break pass. */
export function asEarlierVersion(version: SchemaVersion, current: SchemaVersion): SchemaVersion {
  const names = version.schema.file.references || version.format !== current.format ? [] : listMissing(version);
  return names.length > 0 ? new PartialVersion(version, names, current) : version;
}

/** Whether the version is one that may have to do without an import. */
export function lacksImports(version: SchemaVersion): boolean {
  return listMissing(version).length > 0;
}

function isAbsentForOtherReasons(name: string, version: SchemaVersion, previous: SchemaVersion | undefined): boolean {
  if (previous && listMissing(previous).includes(name)) return true;
  const { project, schema, snapshot } = version;
  const absent = project.buf.absentDependencies(schema.file, snapshot);
  if (absent.length === 0) return false;
  const former = previous?.project.findImport(name, previous.schema, previous.snapshot);
  if (!former) return !isAmongOwnFiles(name, version);
  // The lock pins another commit of the dependency, which buf has not downloaded yet.
  return absent.some((each) => each.name === project.buf.dependencyOf(former)?.name);
}

/** A version that hits a limit has none, and reports that limit when it is built. */
function listMissing(version: SchemaVersion): string[] {
  const unresolved = linkedFiles(version).length > 0 ? version.linked.unresolved : [];
  return unresolved.map(({ name }) => name).filter(isProtoPath);
}

const protoFolders = new WeakMap<Snapshot, ReadonlySet<string>>();

/** A path into a folder where the workspace keeps files of its own is more likely misspelt than a dependency's. */
function isAmongOwnFiles(name: string, { project, schema, snapshot }: SchemaVersion): boolean {
  const listFolders = (): Set<string> => new Set([...snapshot.paths()].filter(isProtoPath).map(parentPath));
  const folders = getOrCompute(protoFolders, snapshot, listFolders);
  return project.buf.pathsInModules(name, schema.file, snapshot).some((path) => folders.has(parentPath(path)));
}

class PartialVersion extends SchemaVersion {
  private readonly partial: Linked;

  constructor(base: SchemaVersion, missing: readonly string[], other: SchemaVersion | undefined) {
    super(base.project, base.snapshot, base.schema, base.label);
    const counterpart = other && linkedFiles(other).length > 0 ? other.linked.unit : undefined;
    const standIns = counterpart ? listImported(counterpart, missing) : [];
    const unit: PartialUnit | undefined = base.linked.unit && {
      ...base.linked.unit,
      opaque: { imports: new Set(missing), counterpart, standIns },
    };
    this.partial = { ...base.linked, unit };
  }

  override get linked(): Linked {
    return this.partial;
  }
}

/** The files that a unit has for these imports, and all that those import in turn. */
function listImported({ root, documents, imported }: Unit, names: readonly string[]): Document[] {
  const files = new Set(documents.flatMap((file) => names.flatMap((name) => imported(file, name) ?? [])));
  for (const file of files) {
    for (const each of file.imports.flatMap(({ name }) => imported(file, name) ?? [])) files.add(each);
  }
  return [...files].filter((file) => file !== root);
}
