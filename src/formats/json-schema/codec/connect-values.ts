// Confluent's JsonSchemaConverter gives a subschema the name of its Connect type as `title`, and a decimal's scale in
// `connect.parameters`. An optional value is a `oneOf` of null and that subschema.
import { getOrCompute } from "../../../text/collections.js";
import { arrayItems, asString, getMember, type JsonNode } from "../../../text/json-tree.js";
import { type ConnectType, findConnectType, isTemporal } from "../../shared/connect-types.js";
import type { PathStep } from "../../shared/wire/errors.js";
import type { Subschema } from "../schema/semantics/subschema.js";

export interface ConnectValue {
  readonly value: JsonNode;
  readonly steps: readonly PathStep[];
  readonly type: ConnectType;
  /** Whether the schema's `type` allows a string. */
  readonly allowsText: boolean;
}

/** The values in a document that its schema gives one of Connect's types, other than nulls. */
export function* findConnectValues(
  value: JsonNode,
  declared: readonly Subschema[],
  steps: readonly PathStep[] = [],
): Generator<ConnectValue> {
  if (value.kind === "null" || declared.length === 0) return;
  const schemas = [...new Set(declared.flatMap(applying))];
  for (const schema of schemas) {
    const scale = asString(getMember(schema.get("connect.parameters"), "scale"));
    const type = findConnectType(asString(schema.get("title")), scale);
    const allowsText = type !== undefined && typeNames(schema).includes("string");
    // A printed date could not be told from a string that the schema allows.
    if (!type || (allowsText && isTemporal(type))) continue;
    yield { value, steps, type, allowsText };
    return;
  }
  for (const [index, item] of arrayItems(value).entries()) {
    const itemSchemas = schemas.flatMap((schema) => schema.itemSchema(index) ?? []);
    yield* findConnectValues(item, itemSchemas, [...steps, index]);
  }
  for (const [key, member] of value.kind === "object" ? value.members : []) {
    const memberSchemas = schemas.flatMap((schema) => {
      const listed = schema.propertySchemas(key);
      return listed.length > 0 ? listed : (schema.child("additionalProperties") ?? []);
    });
    yield* findConnectValues(member, memberSchemas, [...steps, key]);
  }
}

const known = new WeakMap<Subschema, Subschema[]>();

/** The subschemas that any value but null must match. Where it has a choice of several, its type is not guessed. */
function applying(schema: Subschema): Subschema[] {
  return getOrCompute(known, schema, () => {
    const all = new Set([schema]);
    for (const each of all) {
      const choices = [each.list("oneOf"), each.list("anyOf")].map((branches) =>
        branches.filter((branch) => typeNames(branch).join() !== "null"),
      );
      for (const next of [...each.conjuncts(), ...choices.filter(({ length }) => length === 1).flat()]) all.add(next);
    }
    return [...all];
  });
}

function typeNames(schema: Subschema): string[] {
  const type = schema.get("type");
  return [type, ...arrayItems(type)].flatMap((name) => asString(name) ?? []);
}
