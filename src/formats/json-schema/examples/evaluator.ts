import { SearchAborted, type StepBudget } from "../../../compat/example.js";
import { getOrCompute } from "../../../text/collections.js";
import { compareText } from "../../../text/wording.js";
import type { Patterns } from "../risks/patterns.js";
import { hasFormat } from "../schema/semantics/ajv.js";
import {
  allowsKind,
  isList,
  isRecord,
  type Json,
  type JsonRecord,
  kindOf,
  type NormalSchema,
} from "../schema/semantics/normal-schema.js";
import { isMultipleOf, isWithin } from "./numbers.js";

/**
 * Says whether a value fits a schema. It steers the search, which asks thousands of times about schemas that it has just
 * made up; ajv would have to compile each of them. ajv has the last word on every example.
 */
export class Evaluator {
  constructor(
    readonly patterns: Patterns,
    readonly budget: StepBudget,
  ) {}

  fits(schema: NormalSchema, value: Json): boolean {
    if (!this.fitsOwn(schema, value)) return false;
    const fits = (other: NormalSchema | undefined): boolean => !other || this.fits(other, value);
    const { allOf, anyOf, oneOf, someItem, someProperty } = schema;
    return (
      fits(schema.target?.()) &&
      (!allOf || allOf.every(fits)) &&
      (!anyOf || anyOf.some(fits)) &&
      (!oneOf || oneOf.filter(fits).length === 1) &&
      !(schema.not && fits(schema.not)) &&
      (!schema.if || fits(fits(schema.if) ? schema.then : schema.else)) &&
      triggered(schema.dependentSchemas, value).every(fits) &&
      triggered(schema.dependentRequired, value).every((required) => fits({ required })) &&
      (!someItem || (isList(value) && value.slice(someItem.from).some((item) => this.fits(someItem.value, item)))) &&
      (!someProperty ||
        objectEntries(value).some(
          ([name, of]) => this.fits(someProperty.name, name) && this.fits(someProperty.value, of),
        ))
    );
  }

  /** Leaves out the keywords that apply further schemas to the same value. */
  fitsOwn(schema: NormalSchema, value: Json): boolean {
    this.budget.spend();
    if (!allowsKind(schema, kindOf(value))) return false;
    if (
      schema.enum &&
      !getOrCompute(enumKeys, schema.enum, () => new Set(schema.enum?.map(canonicalJson))).has(canonicalJson(value))
    ) {
      return false;
    }
    if (schema.unlike && this.fits(schema.unlike, value)) return false;
    if (typeof value === "number") return fitsNumber(schema, value);
    if (typeof value === "string") return this.fitsString(schema, value);
    if (isList(value)) return this.fitsList(schema, value);
    return !isRecord(value) || this.fitsRecord(schema, value);
  }

  /** The schemas that one schema applies to a property or an item. */
  memberSchemas(schema: NormalSchema, key: string | number): NormalSchema[] {
    this.budget.spend();
    const { properties, patternProperties, additionalProperties } = schema;
    if (typeof key === "number") return [schema.prefixItems?.[key] ?? schema.items ?? []].flat();
    const listed = properties && Object.hasOwn(properties, key) && properties[key];
    const found = listed ? [listed] : [];
    for (const pattern in patternProperties) {
      if (patternProperties[pattern] && this.patterns.test(pattern, key)) found.push(patternProperties[pattern]);
    }
    return found.length === 0 && additionalProperties ? [additionalProperties] : found;
  }

  private fitsString({ minLength = 0, maxLength = Infinity, pattern, format }: NormalSchema, text: string): boolean {
    this.budget.spend(text.length >> 6);
    const { length } = [...text];
    if (length < minLength || length > maxLength) return false;
    return (pattern === undefined || this.patterns.test(pattern, text)) && (!format || hasFormat(text, format));
  }

  private fitsList(schema: NormalSchema, items: readonly Json[]): boolean {
    const { minItems = 0, maxItems = Infinity, contains, minContains = 1, maxContains = Infinity } = schema;
    if (items.length < minItems || items.length > maxItems) return false;
    if (schema.uniqueItems || schema.repeatsItem) {
      const repeats = new Set(items.map(canonicalJson)).size < items.length;
      if (repeats ? schema.uniqueItems : schema.repeatsItem) return false;
    }
    const count = contains ? items.filter((item) => this.fits(contains, item)).length : 0;
    if (contains && (count < minContains || count > maxContains)) return false;
    return items.every((item, index) => this.fitsMember(schema, items, index, item));
  }

  private fitsRecord(schema: NormalSchema, record: JsonRecord): boolean {
    const { minProperties = 0, maxProperties = Infinity, required = [], propertyNames } = schema;
    const members = Object.entries(record);
    if (schema.isMetaSchema && members.length > 0)
      throw new SearchAborted("a value would have to be a JSON Schema itself");
    if (members.length < minProperties || members.length > maxProperties) return false;
    if (!required.every((name) => Object.hasOwn(record, name))) return false;
    if (propertyNames && !members.every(([name]) => this.fits(propertyNames, name))) return false;
    return members.every(([name, member]) => this.fitsMember(schema, record, name, member));
  }

  private fitsMember(schema: NormalSchema, whole: Json, key: string | number, member: Json): boolean {
    const rest = unevaluatedSchema(schema, key);
    if (rest && !this.evaluates(schema, whole, key, member) && !this.fits(rest, member)) return false;
    return this.memberSchemas(schema, key).every((each) => this.fits(each, member));
  }

  /** Whether a schema has a say on a member, by itself or through the subschemas that the whole value fits. */
  private evaluates(schema: NormalSchema, whole: Json, key: string | number, member: Json): boolean {
    if (this.memberSchemas(schema, key).length > 0) return true;
    if (typeof key === "number" && schema.contains && this.fits(schema.contains, member)) return true;
    const clauses = !schema.if ? [] : this.fits(schema.if, whole) ? [schema.if, schema.then] : [schema.else];
    const applied = [schema.target?.(), schema.allOf, schema.anyOf, schema.oneOf, clauses].flat();
    return [...applied, ...triggered(schema.dependentSchemas, whole)].some(
      (inner) =>
        inner &&
        this.fits(inner, whole) &&
        (unevaluatedSchema(inner, key) || this.evaluates(inner, whole, key, member)),
    );
  }
}

export function unevaluatedSchema(schema: NormalSchema, key: string | number): NormalSchema | undefined {
  return typeof key === "number" ? schema.unevaluatedItems : schema.unevaluatedProperties;
}

function fitsNumber(schema: NormalSchema, value: number): boolean {
  if (schema.type && !schema.type.includes("number") && !Number.isInteger(value)) return false;
  return isWithin([schema], value) && (schema.multipleOf === undefined || isMultipleOf(value, schema.multipleOf));
}

function objectEntries(value: Json): [string, Json][] {
  return isRecord(value) ? Object.entries(value) : [];
}

function triggered<T>(dependencies: Readonly<Record<string, T>> | undefined, value: Json): T[] {
  if (!dependencies || !isRecord(value)) return [];
  return Object.entries(dependencies).flatMap(([name, each]) => (Object.hasOwn(value, name) ? [each] : []));
}

const enumKeys = new WeakMap<readonly Json[], ReadonlySet<string>>();

function canonicalJson(value: Json): string {
  const sorted = (each: Json) => Object.fromEntries(objectEntries(each).sort(([a], [b]) => compareText(a, b)));
  return JSON.stringify(value, (_, each: Json) => (isRecord(each) ? sorted(each) : each));
}
