import { type ConnectType, findConnectType, isConnectDecimal, isTemporal } from "../../formats/shared/connect-types.js";
import { asString, getMember, type JsonNode, objectMembers } from "../../text/json-tree.js";

const PRIMITIVES = ["boolean", "int8", "int16", "int32", "int64", "float", "double", "bytes", "string"] as const;

type Structure =
  | { readonly type: (typeof PRIMITIVES)[number] }
  | { readonly type: "array"; readonly items: ConnectSchema }
  | { readonly type: "map"; readonly keys: ConnectSchema; readonly values: ConnectSchema }
  | { readonly type: "struct"; readonly fields: ReadonlyMap<string, ConnectSchema> };

export type ConnectSchema = Structure & {
  readonly name: string | undefined;
  /** Neither optional nor with a default, so Connect refuses a value that is null or missing. */
  readonly isRequired: boolean;
  /** A decimal may be written as a number, in place of its bytes. */
  readonly isDecimal: boolean;
  readonly connectType: ConnectType | undefined;
};

/** Returns `undefined` for what JsonConverter would not take for a schema. */
export function parseConnectSchema(node: JsonNode | undefined): ConnectSchema | undefined {
  const structure = parseStructure(node);
  const parameters = objectMembers(getMember(node, "parameters"));
  if (!structure || [...parameters.values()].some(({ kind }) => kind !== "string")) return undefined;
  const name = asString(getMember(node, "name"));
  const [optional, fallback] = [getMember(node, "optional"), getMember(node, "default")];
  const named = findConnectType(name, asString(parameters.get("scale")));
  return {
    ...structure,
    name,
    isRequired: !(optional?.kind === "boolean" && optional.value) && (fallback?.kind ?? "null") === "null",
    isDecimal: isConnectDecimal(name),
    connectType: named && canCarry(structure, named) ? named : undefined,
  };
}

function parseStructure(node: JsonNode | undefined): Structure | undefined {
  const type = asString(getMember(node, "type"));
  const child = (key: string): ConnectSchema | undefined => parseConnectSchema(getMember(node, key));
  if (type === "array") {
    const items = child("items");
    return items && { type, items };
  }
  if (type === "map") {
    const [keys, values] = [child("keys"), child("values")];
    return keys && values && { type, keys, values };
  }
  if (type === "struct") {
    const fields = parseFields(getMember(node, "fields"));
    return fields && { type, fields };
  }
  const primitive = PRIMITIVES.find((known) => known === type);
  return primitive && { type: primitive };
}

function parseFields(list: JsonNode | undefined): Map<string, ConnectSchema> | undefined {
  if (list?.kind !== "array") return undefined;
  const fields = new Map<string, ConnectSchema>();
  for (const item of list.items) {
    const [name, schema] = [asString(getMember(item, "field")), parseConnectSchema(item)];
    if (name === undefined || !schema || fields.has(name)) return undefined;
    fields.set(name, schema);
  }
  return fields;
}

function canCarry(structure: Structure, named: ConnectType): boolean {
  if (isTemporal(named)) return structure.type === "int32" || structure.type === "int64";
  if (named.kind === "fixed-scale-decimal") return structure.type === "bytes";
  if (structure.type !== "struct") return false;
  const { fields } = structure;
  return fields.size === 2 && fields.get("scale")?.type === "int32" && fields.get("value")?.type === "bytes";
}
