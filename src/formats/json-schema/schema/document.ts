import type { Document, Import, Lookup, NameScanner } from "../../../compat/format.js";
import { asString, getMember, type JsonNode } from "../../../text/json-tree.js";
import { parseData } from "../../../text/parse-data.js";
import type { Source } from "../../../text/source.js";
import { ignoreTextError } from "../../../text/text-error.js";
import { percentDecoded, splitFragment } from "../../../text/uri.js";
import { type Draft, detectDraft, idKeyword, isMetaSchema } from "./draft.js";
import { relativeFilePath } from "./file-references.js";
import { type IdIndex, indexIds, resolveUri } from "./ids.js";

export interface JsonSchemaDocument extends Document, IdIndex {
  readonly root: JsonNode;
  /** The draft that the file declares. `draftAt` gives the one in which it is read. */
  readonly draft: Draft;
  /** For a payload that was lifted out of a larger document: that document. */
  readonly whole?: JsonSchemaDocument;
}

const roots = new WeakSet<JsonNode>();

/** Whether a node is the top of a schema that was indexed, and not a subschema. */
export function isDocumentRoot(node: JsonNode): boolean {
  return roots.has(node);
}

/** Reads a whole file. Whether it is valid is for `buildSchema`. */
export function parseDocument(source: Source): JsonSchemaDocument {
  return indexDocument(parseData(source, { comments: false, textAfterRoot: true }));
}

/** Finds a schema's `$id`s and `$ref`s. They are relative to `enclosingId`, or else to the file. */
export function indexDocument(root: JsonNode, enclosingId?: string): JsonSchemaDocument {
  roots.add(root);
  const { source } = root;
  const draft = detectDraft(root);
  const pathSegments = source.isPathLabel ? [] : source.path.split("/").filter(Boolean);
  const fileAddress = `file:///${pathSegments.map(encodeURIComponent).join("/")}`;
  const location = enclosingId ?? fileAddress;
  const index = indexIds(root, location);
  const { resources, addresses } = index;

  const [id] = splitFragment(asString(getMember(root, idKeyword(draft))) ?? "");
  const rootAddress = resolveUri(id, location);
  const imports = new Map<string, Import>();
  for (const [ref, address] of addresses) {
    const [name] = splitFragment(ref.value);
    if (resources.has(address) || imports.has(name)) continue;
    const path = relativeFilePath(name);
    if (path !== undefined && resolveUri(path, fileAddress) === fileAddress) {
      addresses.set(ref, rootAddress);
    } else {
      imports.set(name, { name, span: ref, lookups: lookupsFor(name, address), builtIn: isMetaSchema(address) });
    }
  }
  const rootName = asString(getMember(root, "title"));
  return {
    source,
    root,
    draft,
    ...index,
    imports: [...imports.values()],
    defines: id ? [rootAddress] : [],
    rootName,
    identities: [id, rootName ?? ""].filter(Boolean),
  };
}

function lookupsFor(written: string, address: string): Lookup[] {
  const byId: Lookup = { by: "name", name: address };
  const path = relativeFilePath(written);
  if (path !== undefined) return [byId, { by: "relative-path", path: percentDecoded(path) }];
  if (/^([a-z][a-z\d+.-]*:|\/)/i.test(written)) return isMetaSchema(address) ? [] : [byId];
  return [{ by: "relative-path", path: percentDecoded(written) }, byId];
}

/** Any `$ref` that leaves its file may lead to any other file, through an `$id`. */
export function importerTest(): (text: string) => boolean {
  return (text) => /\$(?:ref|dynamicRef)["']?\s*:(?!\s*["']#)|\\u00[2-7]/.test(text);
}

export const nameScanner: NameScanner = {
  keyOf: (name) => name,
  keysIn: (source) => {
    const mayHaveId = /\$id\b|draft-04|org\\?\/schema/.test(source.text);
    return (mayHaveId && ignoreTextError(() => parseDocument(source))?.defines) || [];
  },
};
