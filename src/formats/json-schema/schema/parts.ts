import { childPath } from "../../../compat/outline.js";
import { arrayItems, type JsonNode, type JsonString, memberSpan, objectMembers } from "../../../text/json-tree.js";
import type { Span } from "../../../text/source.js";
import { idKeyword } from "./draft.js";
import { checkPattern, type LoadContext, loadSubschema, reportInvalid, type TypeName } from "./load-context.js";
import type { ArrayNode, ChildSchema, Family, Keywords, Node, ObjectNode, Operator, TypedNodeBase } from "./model.js";

/** The part that a keyword makes by itself, in either loader. */
export function standalonePart(context: LoadContext, keyword: string, value: JsonNode): Node | undefined {
  const span = memberSpan(value);
  switch (keyword) {
    case "enum":
      return { kind: "enum", span, values: arrayItems(value) };
    case "const":
      return { kind: "const", span, values: [value] };
    case "not":
      return { kind: "not", span, inner: context.load(value) };
    case "allOf":
    case "anyOf":
    case "oneOf":
      return combined(context, keyword, value);
    default:
      return undefined;
  }
}

function combined(context: LoadContext, operator: Operator, list: JsonNode): Node {
  const members = arrayItems(list).flatMap((item) => {
    const member = context.load(item);
    // The modern loader flattens a synthetic allOf into its parent, whatever the parent's operator.
    const isFlattened = context.draft === 2020 && member.kind === "combined" && member.synthetic;
    return isFlattened && member.operator === "allOf" ? member.members : [member];
  });
  return { kind: "combined", operator, members, synthetic: false, span: memberSpan(list) };
}

export const CONDITIONAL = ["if", "then", "else"];

/** The registry never compares the contents of a condition, but they must be valid. */
export function conditionalPart(context: LoadContext, keywords: Keywords): Node | undefined {
  const clauses = new Map([...keywords].filter(([keyword]) => CONDITIONAL.includes(keyword)));
  for (const clause of clauses.values()) context.load(clause);
  const [first] = clauses.values();
  return first && { kind: "conditional", span: memberSpan(first), keywords: clauses };
}

export function typeFamily(type: TypeName): Family | undefined {
  if (type === "boolean" || type === "null") return undefined;
  return type === "integer" ? "number" : type;
}

/** A node of one type with the keywords that went into it. `span` is its `type`, or else its first keyword. */
export function typedPart(context: LoadContext, type: TypeName, base: TypedNodeBase): Node {
  const { keywords, span } = base;
  switch (type) {
    case "null":
    case "boolean":
      return { kind: type, span };
    case "string": {
      const pattern = keywords.get("pattern");
      if (pattern?.kind === "string") checkPattern(context, pattern.value, pattern);
      return { kind: "string", ...base };
    }
    case "integer":
    case "number":
      return numberPart(context, base, type === "integer");
    case "object":
      return objectPart(context, base);
    case "array":
      return arrayPart(context, base);
  }
}

function numberPart(context: LoadContext, base: TypedNodeBase, integer: boolean): Node {
  const step = base.keywords.get("multipleOf");
  if (context.draft !== 2020 && step?.kind === "number" && Number(step.literal) === 0) {
    reportInvalid(context, memberSpan(step), '"multipleOf" cannot be 0.', "Remove it.");
  }
  return { kind: "number", ...base, integer };
}

function objectPart(context: LoadContext, base: TypedNodeBase): ObjectNode {
  const { keywords } = base;
  const { draft, path } = context;
  const properties = new Map<string, ChildSchema>();
  for (const [name, json] of objectMembers(keywords.get("properties"))) {
    if (draft !== 2020 && name === idKeyword(draft) && json.kind !== "object") continue;
    properties.set(name, loadSubschema(context, json, childPath(path, name)));
  }
  const patternProperties = new Map<string, ChildSchema>();
  for (const [pattern, json] of objectMembers(keywords.get("patternProperties"))) {
    checkPattern(context, pattern, memberSpan(json));
    patternProperties.set(pattern, loadSubschema(context, json));
  }
  loadOptional(context, keywords.get("propertyNames"));
  return {
    kind: "object",
    ...base,
    properties,
    patternProperties,
    required: new Map(stringsIn(keywords.get("required")).map((name) => [name.value, name])),
    additional: unlessTrue(loadOptional(context, keywords.get("additionalProperties"))),
    unevaluated: loadOptional(context, keywords.get("unevaluatedProperties")),
    ...loadDependencies(context, keywords),
  };
}

function loadDependencies(
  context: LoadContext,
  keywords: Keywords,
): Pick<ObjectNode, "dependentNames" | "dependentSchemas"> {
  const dependentNames = new Map<string, { names: string[]; span: Span }>();
  const dependentSchemas = new Map<string, ChildSchema>();
  for (const keyword of ["dependencies", "dependentRequired", "dependentSchemas"]) {
    for (const [trigger, json] of objectMembers(keywords.get(keyword))) {
      const span = memberSpan(json);
      if (json.kind !== "array" || keyword === "dependentSchemas") {
        dependentSchemas.set(trigger, loadObjectSubschema(context, json));
        continue;
      }
      const names = stringsIn(json).map(({ value }) => value);
      if (names.length < json.items.length) reportInvalid(context, span, "A dependency's list must hold only names.");
      if (names.length > 0) dependentNames.set(trigger, { names, span });
    }
  }
  return { dependentNames, dependentSchemas };
}

function arrayPart(outer: LoadContext, base: TypedNodeBase): ArrayNode {
  const { keywords } = base;
  const path = childPath(outer.path, "[]");
  const context: LoadContext = { ...outer, load: (json, inner = path) => outer.load(json, inner) };
  loadOptional(context, keywords.get("contains"));
  const unevaluated = loadOptional(context, keywords.get("unevaluatedItems"));
  const items = context.draft === 2020 ? modernItems(context, keywords) : classicItems(context, keywords);
  return { kind: "array", ...base, ...items, unevaluated };
}

type Items = Pick<ArrayNode, "allItems" | "tuple" | "additional">;

function classicItems(context: LoadContext, keywords: Keywords): Items {
  const items = keywords.get("items");
  const allItems = items && items.kind !== "array" ? loadObjectSubschema(context, items) : undefined;
  const additional = unlessTrue(loadOptional(context, keywords.get("additionalItems")));
  const tuple = arrayItems(items).map((item) => loadSubschema(context, item));
  return { allItems, tuple, additional: allItems && additional?.node.kind === "false" ? undefined : additional };
}

function modernItems(context: LoadContext, keywords: Keywords): Items {
  const written = keywords.get("items");
  if (written?.kind === "array" && context.reads2019) return classicItems(context, keywords);
  const tuple = arrayItems(keywords.get("prefixItems")).map((item) => loadSubschema(context, item));
  if (written?.kind === "array") {
    const message = context.followsSpecification
      ? 'In draft 2020-12, "items" cannot be a list.'
      : 'The registry reads 2019-09 and 2020-12 alike, and "items" cannot be a list in either.';
    reportInvalid(context, memberSpan(written), message, 'Write a tuple with "prefixItems".');
  }
  const items = written?.kind === "array" ? undefined : unlessTrue(loadOptional(context, written));
  const followsTuple = tuple.length > 0 || items?.node.kind === "false";
  return { tuple, allItems: followsTuple ? undefined : items, additional: followsTuple ? items : undefined };
}

function loadObjectSubschema(context: LoadContext, json: JsonNode): ChildSchema {
  if (context.draft === 4 && json.kind === "boolean") {
    reportInvalid(
      context,
      memberSpan(json),
      "Draft 4 does not take true or false as a schema here.",
      "Write {} instead.",
    );
  }
  return loadSubschema(context, json);
}

function loadOptional(context: LoadContext, json: JsonNode | undefined): ChildSchema | undefined {
  return json && loadSubschema(context, json);
}

function unlessTrue(schema: ChildSchema | undefined): ChildSchema | undefined {
  return schema?.node.kind === "true" ? undefined : schema;
}

function stringsIn(list: JsonNode | undefined): JsonString[] {
  return arrayItems(list).filter((item) => item.kind === "string");
}
