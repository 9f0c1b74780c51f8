import { childPath } from "../../compat/outline.js";
import { itemsOf, type JsonNode, type JsonString, memberSpan, membersOf } from "../../text/json-tree.js";
import type { Span } from "../../text/source.js";
import { idKeyword } from "./dialect.js";
import type { ArrayNode, Family, FamilyBase, Keywords, Node, ObjectNode, Operator, Subschema } from "./model.js";
import { checkPattern, type Reading, refuse, subschema, type TypeName } from "./reading.js";

/** The part that a keyword makes by itself, in either loader. */
export function standalonePart(reading: Reading, keyword: string, value: JsonNode): Node | undefined {
  const span = memberSpan(value);
  switch (keyword) {
    case "enum":
      return { kind: "enum", span, values: itemsOf(value) };
    case "const":
      return { kind: "const", span, values: [value] };
    case "not":
      return { kind: "not", span, inner: reading.load(value) };
    case "allOf":
    case "anyOf":
    case "oneOf":
      return combined(reading, keyword, value);
    default:
      return undefined;
  }
}

function combined(reading: Reading, operator: Operator, list: JsonNode): Node {
  const members = itemsOf(list).flatMap((item) => {
    const member = reading.load(item);
    // The modern loader spills a synthetic allOf into its parent, whatever the parent's operator.
    const spills = reading.draft === 2020 && member.kind === "combined" && member.synthetic;
    return spills && member.operator === "allOf" ? member.members : [member];
  });
  return { kind: "combined", operator, members, synthetic: false, span: memberSpan(list) };
}

export const CONDITIONAL = ["if", "then", "else"];

/** The registry never compares the contents of a condition, but they must be valid. */
export function conditionalPart(reading: Reading, keywords: Keywords): Node | undefined {
  const clauses = new Map([...keywords].filter(([keyword]) => CONDITIONAL.includes(keyword)));
  for (const clause of clauses.values()) reading.load(clause);
  const [first] = clauses.values();
  return first && { kind: "conditional", span: memberSpan(first), keywords: clauses };
}

export function familyOf(type: TypeName): Family | undefined {
  if (type === "boolean" || type === "null") return undefined;
  return type === "integer" ? "number" : type;
}

/** A node of one type with the keywords that went into it. `span` is its `type`, or else its first keyword. */
export function typedPart(reading: Reading, type: TypeName, base: FamilyBase): Node {
  const { keywords, span } = base;
  switch (type) {
    case "null":
    case "boolean":
      return { kind: type, span };
    case "string": {
      const pattern = keywords.get("pattern");
      if (pattern?.kind === "string") checkPattern(reading, pattern.value, pattern);
      return { kind: "string", ...base };
    }
    case "integer":
    case "number":
      return numberPart(reading, base, type === "integer");
    case "object":
      return objectPart(reading, base);
    case "array":
      return arrayPart(reading, base);
  }
}

function numberPart(reading: Reading, base: FamilyBase, integer: boolean): Node {
  const step = base.keywords.get("multipleOf");
  if (reading.draft !== 2020 && step?.kind === "number" && Number(step.literal) === 0) {
    refuse(reading, memberSpan(step), '"multipleOf" cannot be 0.', "Remove it.");
  }
  return { kind: "number", ...base, integer };
}

function objectPart(reading: Reading, base: FamilyBase): ObjectNode {
  const { keywords } = base;
  const { draft, path } = reading;
  const properties = new Map<string, Subschema>();
  for (const [name, json] of membersOf(keywords.get("properties"))) {
    if (draft !== 2020 && name === idKeyword(draft) && json.kind !== "object") continue;
    properties.set(name, subschema(reading, json, childPath(path, name)));
  }
  const patternProperties = new Map<string, Subschema>();
  for (const [pattern, json] of membersOf(keywords.get("patternProperties"))) {
    checkPattern(reading, pattern, memberSpan(json));
    patternProperties.set(pattern, subschema(reading, json));
  }
  optional(reading, keywords.get("propertyNames"));
  return {
    kind: "object",
    ...base,
    properties,
    patternProperties,
    required: new Map(stringsIn(keywords.get("required")).map((name) => [name.value, name])),
    additional: unlessTrue(optional(reading, keywords.get("additionalProperties"))),
    unevaluated: optional(reading, keywords.get("unevaluatedProperties")),
    ...dependenciesOf(reading, keywords),
  };
}

function dependenciesOf(reading: Reading, keywords: Keywords): Pick<ObjectNode, "dependentNames" | "dependentSchemas"> {
  const dependentNames = new Map<string, { names: string[]; span: Span }>();
  const dependentSchemas = new Map<string, Subschema>();
  for (const keyword of ["dependencies", "dependentRequired", "dependentSchemas"]) {
    for (const [trigger, json] of membersOf(keywords.get(keyword))) {
      const span = memberSpan(json);
      if (json.kind !== "array" || keyword === "dependentSchemas") {
        dependentSchemas.set(trigger, objectInDraft4(reading, json));
        continue;
      }
      const names = stringsIn(json).map(({ value }) => value);
      if (names.length < json.items.length) refuse(reading, span, "A dependency's list must hold only names.");
      if (names.length > 0) dependentNames.set(trigger, { names, span });
    }
  }
  return { dependentNames, dependentSchemas };
}

function arrayPart(outer: Reading, base: FamilyBase): ArrayNode {
  const { keywords } = base;
  const path = childPath(outer.path, "[]");
  const reading: Reading = { ...outer, load: (json, inner = path) => outer.load(json, inner) };
  optional(reading, keywords.get("contains"));
  const unevaluated = optional(reading, keywords.get("unevaluatedItems"));
  const items = reading.draft === 2020 ? modernItems(reading, keywords) : classicItems(reading, keywords);
  return { kind: "array", ...base, ...items, unevaluated };
}

type Items = Pick<ArrayNode, "allItems" | "tuple" | "additional">;

function classicItems(reading: Reading, keywords: Keywords): Items {
  const items = keywords.get("items");
  const allItems = items && items.kind !== "array" ? objectInDraft4(reading, items) : undefined;
  const additional = unlessTrue(optional(reading, keywords.get("additionalItems")));
  const tuple = itemsOf(items).map((item) => subschema(reading, item));
  return { allItems, tuple, additional: allItems && additional?.node.kind === "false" ? undefined : additional };
}

function modernItems(reading: Reading, keywords: Keywords): Items {
  const tuple = itemsOf(keywords.get("prefixItems")).map((item) => subschema(reading, item));
  const written = keywords.get("items");
  if (written?.kind === "array") {
    const message = 'The registry reads 2019-09 and 2020-12 alike, and "items" cannot be a list in either.';
    refuse(reading, memberSpan(written), message, 'Write a tuple with "prefixItems".');
  }
  const items = written?.kind === "array" ? undefined : unlessTrue(optional(reading, written));
  const followsTuple = tuple.length > 0 || items?.node.kind === "false";
  return { tuple, allItems: followsTuple ? undefined : items, additional: followsTuple ? items : undefined };
}

function objectInDraft4(reading: Reading, json: JsonNode): Subschema {
  if (reading.draft === 4 && json.kind === "boolean") {
    refuse(reading, memberSpan(json), "Draft 4 does not take true or false as a schema here.", "Write {} instead.");
  }
  return subschema(reading, json);
}

function optional(reading: Reading, json: JsonNode | undefined): Subschema | undefined {
  return json && subschema(reading, json);
}

function unlessTrue(schema: Subschema | undefined): Subschema | undefined {
  return schema?.node.kind === "true" ? undefined : schema;
}

function stringsIn(list: JsonNode | undefined): JsonString[] {
  return itemsOf(list).filter((item) => item.kind === "string");
}
