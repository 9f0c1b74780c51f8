import { getOrCompute } from "../../../text/collections.js";
import { asString, type JsonNode, type JsonString, objectMembers } from "../../../text/json-tree.js";
import { splitFragment } from "../../../text/uri.js";
import { detectDraft, HOLDS_SUBSCHEMAS, idKeyword, SCHEMA_MAPS } from "./draft.js";

/** A file's ids, anchors and references. */
export interface IdIndex {
  /** Subschemas by the absolute form of their `$id`, and by `<resource>#<anchor>`. */
  readonly resources: ReadonlyMap<string, JsonNode>;
  /** The absolute address, without its fragment, that each `$ref` points into. */
  readonly addresses: ReadonlyMap<JsonString, string>;
  /** For each `$ref` and each subschema with an id: the ids down to it, as they are written, outermost first. */
  readonly scopes: ReadonlyMap<JsonNode, readonly string[]>;
  /** Subschemas by their id as it is written. */
  readonly writtenIds: ReadonlyMap<string, readonly JsonNode[]>;
  /** For each `$ref` with an id beside it: the address that it has without that id. */
  readonly outerAddresses: ReadonlyMap<JsonString, string>;
  /** For each subschema, the dynamic anchors of its resource by name. The name of a `$recursiveAnchor` is empty. */
  readonly dynamicAnchors: ReadonlyMap<JsonNode, ReadonlyMap<string, JsonNode>>;
}

const HOLDS_DATA = new Set(["enum", "const", "default", "examples", "example"]);

/** `location` is the address that the root's id is relative to. */
export function indexIds(root: JsonNode, location: string): IdIndex & { readonly addresses: Map<JsonString, string> } {
  const idKey = idKeyword(detectDraft(root));
  const resources = new Map<string, JsonNode>();
  const addresses = new Map<JsonString, string>();
  const outerAddresses = new Map<JsonString, string>();
  const scopes = new Map<JsonNode, readonly string[]>();
  const writtenIds = new Map<string, JsonNode[]>();
  const dynamicAnchors = new Map<JsonNode, Map<string, JsonNode>>();
  const anchorsByResource = new Map<string, Map<string, JsonNode>>();
  const definedBySchema = new Set<string>();

  /** Under an unknown keyword an id may be mere data. It counts, but gives way to the id of a real subschema. */
  function define(address: string, node: JsonNode, isSchema: boolean, winner: "first" | "last"): void {
    const isOfSameRank = definedBySchema.has(address) === isSchema;
    if (!resources.has(address) || (isOfSameRank ? winner === "last" : isSchema)) resources.set(address, node);
    if (isSchema) definedBySchema.add(address);
  }

  function walk(node: JsonNode, enclosing: string, outerScope: readonly string[], isSchema: boolean): void {
    if (node.kind === "array") for (const item of node.items) walk(item, enclosing, outerScope, isSchema);
    if (node.kind !== "object") return;
    const written = asString(node.members.get(idKey)) ?? "";
    const scope = written ? [...outerScope, written] : outerScope;
    if (written) {
      scopes.set(node, scope);
      getOrCompute(writtenIds, written, () => []).push(node);
    }
    const [id, idAnchor] = splitFragment(written);
    const base = resolveUri(id, enclosing);
    if (id || node === root) define(base, node, isSchema, "first");
    if (idAnchor && !idAnchor.startsWith("/")) define(`${base}#${idAnchor}`, node, isSchema, "last");
    const anchors = getOrCompute(anchorsByResource, base, () => new Map<string, JsonNode>());
    dynamicAnchors.set(node, anchors);

    for (const [key, value] of node.members) {
      if (value.kind === "boolean") {
        if (key === "$recursiveAnchor" && value.value && resources.get(base) === node) anchors.set("", node);
      } else if (value.kind !== "string") {
        if (SCHEMA_MAPS.has(key)) for (const each of objectMembers(value).values()) walk(each, base, scope, isSchema);
        else if (!HOLDS_DATA.has(key)) walk(value, base, scope, isSchema && HOLDS_SUBSCHEMAS.test(key));
      } else if (key === "$ref" || key === "$dynamicRef" || key === "$recursiveRef") {
        const [name] = splitFragment(value.value);
        addresses.set(value, resolveUri(name, base));
        if (id && node !== root) outerAddresses.set(value, resolveUri(name, enclosing));
        scopes.set(value, scope);
      } else if (key === "$anchor" || key === "$dynamicAnchor") {
        define(`${base}#${value.value}`, node, isSchema, "last");
        if (key === "$dynamicAnchor") anchors.set(value.value, node);
      }
    }
  }
  walk(root, location, [], true);
  return { resources, addresses, outerAddresses, scopes, writtenIds, dynamicAnchors };
}

export function resolveUri(reference: string, base: string): string {
  if (reference === "") return base;
  return URL.canParse(reference, base) ? new URL(reference, base).href : reference;
}
