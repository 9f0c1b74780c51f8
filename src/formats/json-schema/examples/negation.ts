import {
  ANYTHING,
  allowsKind,
  isList,
  isRecord,
  type Json,
  KINDS,
  not,
  type Shape,
  withItem,
  withProperty,
} from "./shape.js";

/** The ways to break a shape: a value does not fit it exactly if it fits one of these. */
export function* waysToBreak(shape: Shape): Iterable<Shape> {
  const others = KINDS.filter((kind) => !allowsKind(shape, kind));
  if (shape.type?.includes("integer") && !shape.type.includes("number")) {
    yield { type: ["number"], unlike: { multipleOf: 1 } };
  }
  if (others.length > 0) yield { type: others };
  if (shape.enum) yield noneOf(shape.enum);
  if (shape.opaque) yield { type: ["object"], unlike: shape };
  for (const way of waysForNumbers(shape)) yield { type: ["number"], ...way };
  for (const way of waysForStrings(shape)) yield { type: ["string"], ...way };
  for (const way of waysForObjects(shape)) yield { type: ["object"], ...way };
  for (const way of waysForArrays(shape)) yield { type: ["array"], ...way };
  yield* waysForCombinators(shape);
}

function* waysForNumbers(shape: Shape): Iterable<Shape> {
  const { minimum, maximum, exclusiveMinimum, exclusiveMaximum, multipleOf } = shape;
  if (minimum !== undefined) yield { exclusiveMaximum: minimum };
  if (maximum !== undefined) yield { exclusiveMinimum: maximum };
  if (exclusiveMinimum !== undefined) yield { maximum: exclusiveMinimum };
  if (exclusiveMaximum !== undefined) yield { minimum: exclusiveMaximum };
  if (multipleOf !== undefined) yield { unlike: { multipleOf } };
}

function* waysForStrings({ minLength, maxLength, pattern, format }: Shape): Iterable<Shape> {
  if (minLength) yield { maxLength: below(minLength) };
  if (maxLength !== undefined) yield { minLength: above(maxLength) };
  if (pattern !== undefined) yield { unlike: { pattern } };
  if (format) yield { unlike: { format } };
}

function* waysForObjects(shape: Shape): Iterable<Shape> {
  const { properties = {}, patternProperties = {}, additionalProperties, unevaluatedProperties } = shape;
  for (const name of shape.required ?? []) yield without(name);
  for (const [name, value] of Object.entries(properties)) yield withProperty(name, not(value));
  for (const [pattern, value] of Object.entries(patternProperties)) {
    yield { someProperty: { name: { pattern }, value: not(value) } };
  }
  const patterns = Object.keys(patternProperties).map((pattern) => ({ unlike: { pattern } }));
  const name = { unlike: { enum: Object.keys(properties) }, ...(patterns.length > 0 && { allOf: patterns }) };
  if (additionalProperties) yield { someProperty: { name, value: not(additionalProperties) } };
  else if (unevaluatedProperties) yield { someProperty: { name, value: not(unevaluatedProperties) }, ...last(shape) };
  if (shape.propertyNames) yield { someProperty: { name: not(shape.propertyNames), value: ANYTHING } };
  if (shape.minProperties) yield { maxProperties: below(shape.minProperties) };
  if (shape.maxProperties !== undefined) yield { minProperties: above(shape.maxProperties) };
  for (const [trigger, names] of Object.entries(shape.dependentRequired ?? {})) {
    for (const each of names) yield { required: [trigger], ...without(each) };
  }
  for (const [trigger, each] of Object.entries(shape.dependentSchemas ?? {})) yield { required: [trigger], not: each };
}

function* waysForArrays(shape: Shape): Iterable<Shape> {
  const { prefixItems = [], items, unevaluatedItems, contains, minContains = 1, maxContains } = shape;
  const from = prefixItems.length;
  for (const [index, item] of prefixItems.entries()) yield withItem(index, not(item));
  if (items) yield { someItem: { from, value: not(items) } };
  else if (unevaluatedItems) yield { someItem: { from, value: not(unevaluatedItems) }, ...last(shape) };
  if (shape.minItems) yield { maxItems: below(shape.minItems) };
  if (shape.maxItems !== undefined) yield { minItems: above(shape.maxItems) };
  if (shape.uniqueItems) yield { minItems: 2, repeatsItem: true };
  if (!contains) return;
  if (minContains > 0) yield { items: not(contains) };
  if (minContains > 1) yield { contains, maxContains: below(minContains) };
  if (maxContains !== undefined) yield { contains, minContains: above(maxContains) };
}

function* waysForCombinators(shape: Shape): Iterable<Shape> {
  const { allOf = [], anyOf, oneOf = [], target } = shape;
  if (target) yield not(target());
  for (const member of allOf) yield not(member);
  if (anyOf) yield { allOf: anyOf.map(not) };
  if (shape.oneOf) yield { allOf: oneOf.map(not) };
  for (const [index, member] of oneOf.entries()) {
    if (index > 0) yield { allOf: [member], anyOf: oneOf.slice(0, index) };
  }
  if (shape.not) yield shape.not;
  if (shape.if && shape.then) yield { allOf: [shape.if, not(shape.then)] };
  if (shape.if && shape.else) yield { allOf: [not(shape.if), not(shape.else)] };
}

export function without(name: string): Shape {
  return { properties: { [name]: not(ANYTHING) } };
}

/** What is unevaluated depends on the whole value, so the whole value is tried. */
function last(shape: Shape): Shape {
  return { unlike: shape };
}

function noneOf(values: readonly Json[]): Shape {
  const containers = values.filter((value) => isList(value) || isRecord(value));
  const unlike = { enum: values.filter((value) => !containers.includes(value as never)) };
  return { unlike, allOf: containers.map((value) => not(exactly(value))) };
}

/** A constant taken apart, so that its members can be changed one by one. */
function exactly(value: Json): Shape {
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
