import {
  allowsKind,
  isList,
  isRecord,
  type Json,
  KINDS,
  type NormalSchema,
} from "../schema/semantics/normal-schema.js";
import { ANYTHING, not, withItem, withProperty } from "./constraints.js";

/** The ways to break a schema: a value does not fit it exactly if it fits one of these. */
export function* waysToBreak(schema: NormalSchema): Iterable<NormalSchema> {
  const others = KINDS.filter((kind) => !allowsKind(schema, kind));
  if (schema.type?.includes("integer") && !schema.type.includes("number")) {
    yield { type: ["number"], unlike: { multipleOf: 1 } };
  }
  if (others.length > 0) yield { type: others };
  if (schema.enum) yield noneOf(schema.enum);
  if (schema.isMetaSchema) yield { type: ["object"], unlike: schema };
  for (const way of waysForNumbers(schema)) yield { type: ["number"], ...way };
  for (const way of waysForStrings(schema)) yield { type: ["string"], ...way };
  for (const way of waysForObjects(schema)) yield { type: ["object"], ...way };
  for (const way of waysForArrays(schema)) yield { type: ["array"], ...way };
  yield* waysForCombinators(schema);
}

function* waysForNumbers(schema: NormalSchema): Iterable<NormalSchema> {
  const { minimum, maximum, exclusiveMinimum, exclusiveMaximum, multipleOf } = schema;
  if (minimum !== undefined) yield { exclusiveMaximum: minimum };
  if (maximum !== undefined) yield { exclusiveMinimum: maximum };
  if (exclusiveMinimum !== undefined) yield { maximum: exclusiveMinimum };
  if (exclusiveMaximum !== undefined) yield { minimum: exclusiveMaximum };
  if (multipleOf !== undefined) yield { unlike: { multipleOf } };
}

function* waysForStrings({ minLength, maxLength, pattern, format }: NormalSchema): Iterable<NormalSchema> {
  if (minLength) yield { maxLength: below(minLength) };
  if (maxLength !== undefined) yield { minLength: above(maxLength) };
  if (pattern !== undefined) yield { unlike: { pattern } };
  if (format) yield { unlike: { format } };
}

function* waysForObjects(schema: NormalSchema): Iterable<NormalSchema> {
  const { properties = {}, patternProperties = {}, additionalProperties, unevaluatedProperties } = schema;
  for (const name of schema.required ?? []) yield without(name);
  for (const [name, value] of Object.entries(properties)) yield withProperty(name, not(value));
  for (const [pattern, value] of Object.entries(patternProperties)) {
    yield { someProperty: { name: { pattern }, value: not(value) } };
  }
  const patterns = Object.keys(patternProperties).map((pattern) => ({ unlike: { pattern } }));
  const name = { unlike: { enum: Object.keys(properties) }, ...(patterns.length > 0 && { allOf: patterns }) };
  if (additionalProperties) yield { someProperty: { name, value: not(additionalProperties) } };
  else if (unevaluatedProperties) yield { someProperty: { name, value: not(unevaluatedProperties) }, ...last(schema) };
  if (schema.propertyNames) yield { someProperty: { name: not(schema.propertyNames), value: ANYTHING } };
  if (schema.minProperties) yield { maxProperties: below(schema.minProperties) };
  if (schema.maxProperties !== undefined) yield { minProperties: above(schema.maxProperties) };
  for (const [trigger, names] of Object.entries(schema.dependentRequired ?? {})) {
    for (const each of names) yield { required: [trigger], ...without(each) };
  }
  for (const [trigger, each] of Object.entries(schema.dependentSchemas ?? {})) yield { required: [trigger], not: each };
}

function* waysForArrays(schema: NormalSchema): Iterable<NormalSchema> {
  const { prefixItems = [], items, unevaluatedItems, contains, minContains = 1, maxContains } = schema;
  const from = prefixItems.length;
  for (const [index, item] of prefixItems.entries()) yield withItem(index, not(item));
  if (items) yield { someItem: { from, value: not(items) } };
  else if (unevaluatedItems) yield { someItem: { from, value: not(unevaluatedItems) }, ...last(schema) };
  if (schema.minItems) yield { maxItems: below(schema.minItems) };
  if (schema.maxItems !== undefined) yield { minItems: above(schema.maxItems) };
  if (schema.uniqueItems) yield { minItems: 2, repeatsItem: true };
  if (!contains) return;
  if (minContains > 0) yield { items: not(contains) };
  if (minContains > 1) yield { contains, maxContains: below(minContains) };
  if (maxContains !== undefined) yield { contains, minContains: above(maxContains) };
}

function* waysForCombinators(schema: NormalSchema): Iterable<NormalSchema> {
  const { allOf = [], anyOf, oneOf = [], target } = schema;
  if (target) yield not(target());
  for (const member of allOf) yield not(member);
  if (anyOf) yield { allOf: anyOf.map(not) };
  if (schema.oneOf) yield { allOf: oneOf.map(not) };
  for (const [index, member] of oneOf.entries()) {
    if (index > 0) yield { allOf: [member], anyOf: oneOf.slice(0, index) };
  }
  if (schema.not) yield schema.not;
  if (schema.if && schema.then) yield { allOf: [schema.if, not(schema.then)] };
  if (schema.if && schema.else) yield { allOf: [not(schema.if), not(schema.else)] };
}

export function without(name: string): NormalSchema {
  return { properties: { [name]: not(ANYTHING) } };
}

/** What is unevaluated depends on the whole value, so the whole value is tried. */
function last(schema: NormalSchema): NormalSchema {
  return { unlike: schema };
}

function noneOf(values: readonly Json[]): NormalSchema {
  const containers = values.filter((value) => isList(value) || isRecord(value));
  const unlike = { enum: values.filter((value) => !containers.includes(value as never)) };
  return { unlike, allOf: containers.map((value) => not(exactly(value))) };
}

/** A constant taken apart, so that its members can be changed one by one. */
function exactly(value: Json): NormalSchema {
  if (isList(value)) {
    return { type: ["array"], minItems: value.length, maxItems: value.length, prefixItems: value.map(exactly) };
  }
  if (!isRecord(value)) return { enum: [value] };
  const required = Object.keys(value);
  const properties = Object.fromEntries(Object.entries(value).map(([name, each]) => [name, exactly(each)]));
  return { type: ["object"], required, maxProperties: required.length, properties };
}

const below = (count: number): number => Math.ceil(count) - 1;
const above = (count: number): number => Math.floor(count) + 1;
