import type { Advice, Declaration, FieldOwner, ValueKind } from "../../../compat/declaration.js";
import type { Unit } from "../../../compat/format.js";
import { getOrCompute, once } from "../../../text/collections.js";
import { arrayItems, asString, getMember, type JsonNode, memberSpan, objectMembers } from "../../../text/json-tree.js";
import { readInlineTags } from "../../shared/inline-tags.js";
import type { JsonSchema } from "../schema/build.js";
import type { JsonSchemaDocument } from "../schema/document.js";
import { findTarget, listChildren, listPlaces, type Place } from "./places.js";
import { indexReach } from "./reach.js";

const advice: Advice = {
  doc: 'a "description"',
  tag: '"confluent:tags": ["PII"]',
  exactNumber: "an integer of the smallest unit, or a string of digits",
};

/** The root, the definitions and the properties of the root file. The values of an `enum` are data, and not names. */
export function listDeclarations({ unit }: JsonSchema): Declaration[] {
  const owners = new Map<Place, FieldOwner>();
  const declared = new Set<string>();
  const fullNames = once(() => findFullNames(unit));
  const places = listPlaces(unit);
  const starts = places.map(({ json }) => json);
  const isDescribed = indexReach(starts, unit, ({ step }) => step === undefined)(hasDescription);
  const inValues = indexReach(starts, unit, ({ isProperty }) => !isProperty);
  const isTagged = inValues((json) => readInlineTags(json).length > 0);
  const kindTests = new Map<ValueKind, (json: JsonNode) => boolean>();
  const holds = (schema: JsonNode, kind: ValueKind): boolean =>
    getOrCompute(kindTests, kind, () => inValues((json) => toValueKinds(json).includes(kind)))(schema);

  return places.flatMap(({ json, role, name, path, parent }): Declaration[] => {
    if (role === "part" || (json.kind !== "object" && role !== "property") || isForbidden(json)) return [];
    const common = { name, path, span: memberSpan(json), advice, hasDoc: () => isDescribed(json) };
    if (role === "root") return [{ ...common, kind: "types", noun: "schema", name: "" }];
    if (!parent) return [{ ...common, kind: "types", noun: "definition" }];

    // A branch may name a property again, only to narrow it.
    if (declared.has(path) && !getMember(json, "type") && !getMember(json, "$ref")) return [];
    declared.add(path);
    const field: Declaration = {
      ...common,
      kind: "fields",
      noun: "property",
      owner: getOrCompute(owners, parent, () => toOwner(parent)),
      holds: (kind) => holds(json, kind),
      hasTag: () => isTagged(json),
      getFullName: () => fullNames().get(json) ?? `$.${path}`,
    };
    return [field];
  });
}

function isForbidden(json: JsonNode): boolean {
  return json.kind === "boolean" && !json.value;
}

function hasDescription(json: JsonNode): boolean {
  return Boolean(asString(getMember(json, "description"))?.trim());
}

function toOwner({ name, json }: Place): FieldOwner {
  return { name, fieldNames: [...objectMembers(getMember(json, "properties")).keys()] };
}

/**
 * JSON writes a `number` in decimal digits, and a consumer may read those exactly. So it counts as floating point only
 * where the schema says so, for a code generator or for Kafka Connect.
 */
function toValueKinds(json: JsonNode): ValueKind[] {
  const type = getMember(json, "type");
  const isFloat = ["format", "connect.type"].some((key) =>
    /^(float|double|float32|float64)$/.test(asString(getMember(json, key)) ?? ""),
  );
  return (type?.kind === "array" ? arrayItems(type) : [type]).map(asString).flatMap((name): ValueKind | [] => {
    if (name === undefined || name === "null" || name === "array") return [];
    if (name === "object") return getMember(json, "properties") ? "structure" : [];
    return name === "boolean" ? name : name === "number" && isFloat ? "float" : "other";
  });
}

/** Confluent names a property by the way to its value, as in `$.lines[0].sku`. A definition is named by its nearest use. */
function findFullNames(unit: Unit<JsonSchemaDocument>): Map<JsonNode, string> {
  const names = new Map([[unit.root.root, "$"]]);
  for (const [schema, name] of names) {
    const target = findTarget(schema, unit);
    if (target && !names.has(target)) names.set(target, name);
    for (const { json, step, isProperty } of listChildren(schema)) {
      const isItem = !isProperty && step?.startsWith("[");
      const suffix = step === undefined ? "" : isItem ? step.replace("[]", "[0]") : `.${step}`;
      if (!names.has(json)) names.set(json, name + suffix);
    }
  }
  return names;
}
