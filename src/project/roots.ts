import type { Document } from "../compat/format.js";
import { FORMAT_NAMES, type FormatName, formatManifest, mayHoldSeveral } from "../formats/index.js";
import { groupBy } from "../text/collections.js";
import { isPointer } from "../text/json-pointer.js";
import type { SchemaDiscovery } from "./discovery/discovery.js";
import { readOptions, type SchemaFile } from "./discovery/schema-file.js";
import type { ParseCache } from "./imports/parse-cache.js";

/** The part of `Project` that is needed here, declared apart to avoid an import cycle. */
interface Reader {
  readonly discovery: SchemaDiscovery;
  readonly parseCache: ParseCache;
}

/**
 * The schemas of a file that discovery has found: one for each root and each subject. `named` replaces the roots that
 * the config and the file give. The file's format must be loaded.
 */
export function splitIntoSchemas(reader: Reader, found: SchemaFile, named?: readonly string[]): SchemaFile[] {
  const isOneRoot = !named && found.root === undefined && !mayHoldSeveral(found.path);
  if (isOneRoot) return withEachSubject(found);
  const roots = named ? named.map((root) => schemaAtRoot(reader, found, root)) : listRoots(reader, found);
  // An entry's root comes before the same root as the file declares it, and wins.
  return [...groupBy(roots, ({ root }) => root).values()].flatMap((same) => same.slice(0, 1)).flatMap(withEachSubject);
}

/** The formats that the files' schemas may have. Those of an API description's payloads can differ, and can change. */
export function possibleFormats(
  files: readonly SchemaFile[],
  namedRoots?: ReadonlyMap<string, readonly string[]>,
): FormatName[] {
  const hasPayloads = files.some(({ path, root }) => isPointer(root) || namedRoots?.get(path)?.some(isPointer));
  const ofPayloads = hasPayloads ? FORMAT_NAMES.filter((name) => formatManifest(name).hasJsonSyntax) : [];
  return [...new Set(files.map(({ format }) => format)), ...ofPayloads];
}

/** One root of a file, under the entry that picks it, or else under the entry for the rest of the file. */
export function schemaAtRoot(reader: Reader, found: SchemaFile, root: string | undefined): SchemaFile {
  const { discovery } = reader;
  const entries = discovery.entriesFor(found.path);
  const rest = entries.find((entry) => entry.root === undefined);
  if (root === undefined) return discovery.describe(found, rest);
  const unpicked = withFullName(reader, discovery.describe(found, rest, root));
  return pickedByEntries(reader, found).find((schema) => schema.root === unpicked.root) ?? unpicked;
}

/** The file as a whole. It is `undefined` where the file cannot be parsed, or its format is not loaded. */
export function wholeDocument({ parseCache }: Reader, { file, format }: SchemaFile): Document | undefined {
  return parseCache.has(format) ? parseCache.parse(file, format).document : undefined;
}

/** The file as the schema reads it: at its root, and with its entry's options. It is `undefined` where that fails. */
export function rootDocument(
  { parseCache }: Reader,
  schema: Pick<SchemaFile, "file" | "format" | "root" | "entry">,
): Document | undefined {
  return parseCache.parse(schema.file, schema.format, readOptions(schema)).document;
}

function listRoots(reader: Reader, found: SchemaFile): SchemaFile[] {
  const { discovery } = reader;
  const picked = pickedByEntries(reader, found);
  const rest = discovery.entriesFor(found.path).find((entry) => entry.root === undefined);
  if (picked.length > 0 && !(mayHoldSeveral(found.path) && (rest || discovery.discovers))) return picked;
  // A file that cannot be parsed is one invalid schema, unless an entry has a root of it to report that under.
  const declared =
    reader.parseCache.parse(found.file, found.format).document?.roots ?? (picked.length > 0 ? [] : [undefined]);
  return [...picked, ...declared.map((root) => discovery.describe(found, rest, root))];
}

function pickedByEntries(reader: Reader, found: SchemaFile): SchemaFile[] {
  return reader.discovery
    .entriesFor(found.path)
    .filter(({ root }) => root !== undefined)
    .map((entry) => withFullName(reader, reader.discovery.describe(found, entry)));
}

/** A root may be written as a simple name. Results and pairing go by the full one. */
function withFullName({ parseCache }: Reader, schema: SchemaFile): SchemaFile {
  const { file, format, root } = schema;
  if (root === undefined || isPointer(root) || !parseCache.has(format)) return schema;
  return { ...schema, root: parseCache.parse(file, format, { root }).document?.rootName ?? root };
}

function withEachSubject(schema: SchemaFile): SchemaFile[] {
  const subject = schema.entry?.subject;
  return typeof subject === "object" ? subject.map((subjectTemplate) => ({ ...schema, subjectTemplate })) : [schema];
}
