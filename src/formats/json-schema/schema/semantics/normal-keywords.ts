import { arrayItems, asString, type JsonNode, toPlainValue } from "../../../../text/json-tree.js";
import type { Keyword } from "./keywords.js";
import { type Json, KINDS, type NormalSchema } from "./normal-schema.js";
import type { Subschema } from "./subschema.js";

/** Converts what a keyword holds. */
export interface Converter<Exact> {
  subschema(inner: Subschema): NormalSchema<Exact>;
  /** The keyword itself, if it is a reference. */
  reference(): NormalSchema<Exact>;
  value(node: JsonNode): Json<Exact>;
}

/** One keyword of any draft, as 2020-12 spells it. */
export function convertKeyword<Exact>(
  owner: Subschema,
  keyword: Keyword,
  value: JsonNode,
  convert: Converter<Exact>,
): NormalSchema<Exact> {
  const convertEntries = (entries: readonly (readonly [string, Subschema])[]): Record<string, NormalSchema<Exact>> =>
    Object.fromEntries(entries.map(([name, subschema]) => [name, convert.subschema(subschema)]));
  const isEmptyList = arrayItems(value).length === 0;
  switch (keyword) {
    case "$ref":
    case "$dynamicRef":
    case "$recursiveRef":
      return { allOf: [convert.reference()] };
    case "type":
      return { type: typesNamedBy(value) };
    case "const":
      return { allOf: [{ enum: [convert.value(value)] }] };
    case "enum":
      return isEmptyList ? rejectAll() : { enum: arrayItems(value).map(convert.value) };
    case "format":
      return owner.format() ? { format: owner.format() } : {};
    case "anyOf":
    case "oneOf":
      return isEmptyList ? rejectAll() : { [keyword]: owner.list(keyword).map(convert.subschema) };
    case "allOf":
      return isEmptyList ? {} : { allOf: owner.list(keyword).map(convert.subschema) };
    case "prefixItems":
    case "items":
    case "additionalItems": {
      const rest = owner.restItems();
      if (rest?.json === value) return { items: convert.subschema(rest) };
      return { prefixItems: owner.tuple().map(convert.subschema) };
    }
    case "contains":
      return { contains: convert.subschema(owner.at(value)), ...(owner.draft === 2019 && { onlyCounts: true }) };
    case "properties":
    case "patternProperties":
    case "dependentSchemas":
      return { [keyword]: convertEntries(owner.entries(keyword)) };
    case "dependencies": {
      const entries = owner.entries(keyword);
      const lists = entries.filter(([, { json }]) => json.kind === "array");
      return {
        dependentRequired: Object.fromEntries(lists.map(([name, { json }]) => [name, toPlainValue(json) as string[]])),
        dependentSchemas: convertEntries(entries.filter(([, { json }]) => json.kind !== "array")),
      };
    }
    case "minimum":
    case "maximum":
    case "exclusiveMinimum":
    case "exclusiveMaximum": {
      const bound = owner.bound(keyword);
      const name = bound?.isExclusive ? keyword.replace(/^m/, "exclusiveM") : keyword;
      return bound ? { [name]: convert.value(bound.limit) } : {};
    }
    case "multipleOf":
      return { [keyword as string]: convert.value(value) };
    case "not":
    case "if":
    case "then":
    case "else":
    case "propertyNames":
    case "additionalProperties":
    case "unevaluatedProperties":
    case "unevaluatedItems":
      return { [keyword]: convert.subschema(owner.at(value)) };
    case "minLength":
    case "maxLength":
    case "pattern":
    case "minItems":
    case "maxItems":
    case "uniqueItems":
    case "minContains":
    case "maxContains":
    case "required":
    case "dependentRequired":
    case "minProperties":
    case "maxProperties":
      return { [keyword]: toPlainValue(value) };
  }
}

/** The types in the value of `type`, or in one item of it. */
export function typesNamedBy(node: JsonNode): NormalSchema["type"] {
  const names = (node.kind === "array" ? node.items : [node]).map(asString);
  return [...KINDS, "integer" as const].filter((type) => names.includes(type));
}

/** Stands in for an empty `enum`, `anyOf` or `oneOf`, which ajv refuses to compile. */
function rejectAll(): NormalSchema {
  return { allOf: [{ not: {} }] };
}
