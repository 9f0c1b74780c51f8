import { fullFormats } from "ajv-formats/dist/formats.js";
import { type Budget, GaveUp } from "../../../compat/example.js";
import { remember } from "../../../text/collections.js";
import { compareText } from "../../../text/wording.js";
import { isMultipleOf, isWithin } from "./numbers.js";
import type { Patterns } from "./patterns.js";
import { allowsKind, isList, isRecord, type Json, type JsonRecord, kindOf, type Shape } from "./shape.js";

/**
 * Says whether a value fits a shape. It steers the search, which asks thousands of times about shapes that it has just
 * made up; ajv would have to compile each of them. ajv has the last word on every example.
 */
export class Fit {
  constructor(
    readonly patterns: Patterns,
    readonly budget: Budget,
  ) {}

  fits(shape: Shape, value: Json): boolean {
    if (!this.fitsOwn(shape, value)) return false;
    const fits = (other: Shape | undefined): boolean => !other || this.fits(other, value);
    const { allOf, anyOf, oneOf, someItem, someProperty } = shape;
    return (
      fits(shape.target?.()) &&
      (!allOf || allOf.every(fits)) &&
      (!anyOf || anyOf.some(fits)) &&
      (!oneOf || oneOf.filter(fits).length === 1) &&
      !(shape.not && fits(shape.not)) &&
      (!shape.if || fits(fits(shape.if) ? shape.then : shape.else)) &&
      triggered(shape.dependentSchemas, value).every(fits) &&
      triggered(shape.dependentRequired, value).every((required) => fits({ required })) &&
      (!someItem || (isList(value) && value.slice(someItem.from).some((item) => this.fits(someItem.value, item)))) &&
      (!someProperty ||
        membersOf(value).some(([name, of]) => this.fits(someProperty.name, name) && this.fits(someProperty.value, of)))
    );
  }

  /** Leaves out the keywords that apply further shapes to the same value. */
  fitsOwn(shape: Shape, value: Json): boolean {
    this.budget.spend();
    if (!allowsKind(shape, kindOf(value))) return false;
    if (shape.enum && !remember(enumKeys, shape.enum, () => new Set(shape.enum?.map(keyOf))).has(keyOf(value))) {
      return false;
    }
    if (shape.unlike && this.fits(shape.unlike, value)) return false;
    if (typeof value === "number") return fitsNumber(shape, value);
    if (typeof value === "string") return this.fitsString(shape, value);
    if (isList(value)) return this.fitsList(shape, value);
    return !isRecord(value) || this.fitsRecord(shape, value);
  }

  /** The shapes that one shape applies to a property or an item. */
  shapesAt(shape: Shape, key: string | number): Shape[] {
    this.budget.spend();
    const { properties, patternProperties, additionalProperties } = shape;
    if (typeof key === "number") return [shape.prefixItems?.[key] ?? shape.items ?? []].flat();
    const listed = properties && Object.hasOwn(properties, key) && properties[key];
    const found = listed ? [listed] : [];
    for (const pattern in patternProperties) {
      if (patternProperties[pattern] && this.patterns.test(pattern, key)) found.push(patternProperties[pattern]);
    }
    return found.length === 0 && additionalProperties ? [additionalProperties] : found;
  }

  private fitsString({ minLength = 0, maxLength = Infinity, pattern, format }: Shape, text: string): boolean {
    this.budget.spend(text.length >> 6);
    const { length } = [...text];
    if (length < minLength || length > maxLength) return false;
    return (pattern === undefined || this.patterns.test(pattern, text)) && (!format || hasFormat(text, format));
  }

  private fitsList(shape: Shape, items: readonly Json[]): boolean {
    const { minItems = 0, maxItems = Infinity, contains, minContains = 1, maxContains = Infinity } = shape;
    if (items.length < minItems || items.length > maxItems) return false;
    if (shape.uniqueItems || shape.repeatsItem) {
      const repeats = new Set(items.map(keyOf)).size < items.length;
      if (repeats ? shape.uniqueItems : shape.repeatsItem) return false;
    }
    const count = contains ? items.filter((item) => this.fits(contains, item)).length : 0;
    if (contains && (count < minContains || count > maxContains)) return false;
    return items.every((item, index) => this.fitsMember(shape, items, index, item));
  }

  private fitsRecord(shape: Shape, record: JsonRecord): boolean {
    const { minProperties = 0, maxProperties = Infinity, required = [], propertyNames } = shape;
    const members = Object.entries(record);
    if (shape.opaque && members.length > 0) throw new GaveUp("a value would have to be a JSON Schema itself");
    if (members.length < minProperties || members.length > maxProperties) return false;
    if (!required.every((name) => Object.hasOwn(record, name))) return false;
    if (propertyNames && !members.every(([name]) => this.fits(propertyNames, name))) return false;
    return members.every(([name, member]) => this.fitsMember(shape, record, name, member));
  }

  private fitsMember(shape: Shape, whole: Json, key: string | number, member: Json): boolean {
    const rest = restOf(shape, key);
    if (rest && !this.evaluates(shape, whole, key, member) && !this.fits(rest, member)) return false;
    return this.shapesAt(shape, key).every((each) => this.fits(each, member));
  }

  /** Whether a shape has a say on a member, by itself or through the subschemas that the whole value fits. */
  private evaluates(shape: Shape, whole: Json, key: string | number, member: Json): boolean {
    if (this.shapesAt(shape, key).length > 0) return true;
    if (typeof key === "number" && shape.contains && this.fits(shape.contains, member)) return true;
    const clauses = !shape.if ? [] : this.fits(shape.if, whole) ? [shape.if, shape.then] : [shape.else];
    const applied = [shape.target?.(), shape.allOf, shape.anyOf, shape.oneOf, clauses].flat();
    return [...applied, ...triggered(shape.dependentSchemas, whole)].some(
      (inner) => inner && this.fits(inner, whole) && (restOf(inner, key) || this.evaluates(inner, whole, key, member)),
    );
  }
}

export function restOf(shape: Shape, key: string | number): Shape | undefined {
  return typeof key === "number" ? shape.unevaluatedItems : shape.unevaluatedProperties;
}

function fitsNumber(shape: Shape, value: number): boolean {
  if (shape.type && !shape.type.includes("number") && !Number.isInteger(value)) return false;
  return isWithin([shape], value) && (shape.multipleOf === undefined || isMultipleOf(value, shape.multipleOf));
}

export function hasFormat(text: string, name: string): boolean {
  const format = fullFormats[name as keyof typeof fullFormats];
  const test = typeof format === "object" && "validate" in format ? format.validate : format;
  return test instanceof RegExp ? test.test(text) : (test as (text: string) => boolean)(text);
}

function membersOf(value: Json): [string, Json][] {
  return isRecord(value) ? Object.entries(value) : [];
}

function triggered<T>(dependencies: Readonly<Record<string, T>> | undefined, value: Json): T[] {
  if (!dependencies || !isRecord(value)) return [];
  return Object.entries(dependencies).flatMap(([name, each]) => (Object.hasOwn(value, name) ? [each] : []));
}

const enumKeys = new WeakMap<readonly Json[], ReadonlySet<string>>();

function keyOf(value: Json): string {
  const sorted = (each: Json) => Object.fromEntries(membersOf(each).sort(([a], [b]) => compareText(a, b)));
  return JSON.stringify(value, (_, each: Json) => (isRecord(each) ? sorted(each) : each));
}
