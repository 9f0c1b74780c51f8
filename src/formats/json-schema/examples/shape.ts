import { remember } from "../../../text/collections.js";

export type Json = null | boolean | number | string | readonly Json[] | JsonRecord;
export type JsonRecord = { readonly [name: string]: Json };

/** In the order in which the search tries them. */
export const KINDS = ["string", "number", "boolean", "null", "object", "array"] as const;
export type Kind = (typeof KINDS)[number];

type Named<T> = Readonly<Record<string, T>>;

/**
 * A subschema of any draft, as 2020-12 spells it. The registry's model will not do for examples: it holds what the
 * registry compares, and this holds what a validator enforces. `true` is `{}`, and `false` is `{ not: {} }`.
 */
export interface Shape extends Demands {
  readonly type?: readonly (Kind | "integer")[];
  readonly enum?: readonly Json[];
  readonly minimum?: number;
  readonly maximum?: number;
  readonly exclusiveMinimum?: number;
  readonly exclusiveMaximum?: number;
  readonly multipleOf?: number;
  readonly minLength?: number;
  readonly maxLength?: number;
  readonly pattern?: string;
  readonly format?: string;

  readonly prefixItems?: readonly Shape[];
  readonly items?: Shape;
  readonly unevaluatedItems?: Shape;
  readonly contains?: Shape;
  readonly minContains?: number;
  readonly maxContains?: number;
  readonly minItems?: number;
  readonly maxItems?: number;
  readonly uniqueItems?: boolean;

  readonly properties?: Named<Shape>;
  readonly patternProperties?: Named<Shape>;
  readonly additionalProperties?: Shape;
  readonly unevaluatedProperties?: Shape;
  readonly propertyNames?: Shape;
  readonly required?: readonly string[];
  readonly dependentRequired?: Named<readonly string[]>;
  readonly dependentSchemas?: Named<Shape>;
  readonly minProperties?: number;
  readonly maxProperties?: number;

  readonly allOf?: readonly Shape[];
  readonly anyOf?: readonly Shape[];
  readonly oneOf?: readonly Shape[];
  readonly not?: Shape;
  readonly if?: Shape;
  readonly then?: Shape;
  readonly else?: Shape;
  /** For ajv. The search follows `target`. */
  readonly $ref?: string;
  readonly target?: () => Shape;
  /** It stands for a meta-schema, of which only the types are known. */
  readonly opaque?: boolean;
}

/** What the negation of a keyword asks for, where no other keyword says it. */
interface Demands {
  /** Like `not`, but met by trying values and not by reasoning. */
  readonly unlike?: Shape;
  readonly repeatsItem?: boolean;
  readonly someItem?: { readonly from: number; readonly value: Shape };
  readonly someProperty?: { readonly name: Shape; readonly value: Shape };
}

export const ANYTHING: Shape = {};

const negated = new WeakMap<Shape, Shape>();

/** The same object every time, which is how the search knows that it has been here before. */
export function not(shape: Shape): Shape {
  return remember(negated, shape, () => ({ not: shape }));
}

/** An object that has this property, with such a value. */
export function withProperty(name: string, value = ANYTHING): Shape {
  return { type: ["object"], required: [name], properties: { [name]: value } };
}

export function withItem(index: number, value: Shape): Shape {
  return { type: ["array"], minItems: index + 1, prefixItems: [...Array<Shape>(index).fill(ANYTHING), value] };
}

export function kindOf(value: Json): Kind {
  return value === null ? "null" : isList(value) ? "array" : (typeof value as Kind);
}

export function isList(value: Json): value is readonly Json[] {
  return Array.isArray(value);
}

export function isRecord(value: Json): value is JsonRecord {
  return kindOf(value) === "object";
}

export function allowsKind({ type }: Shape, kind: Kind): boolean {
  return !type || type.includes(kind) || (kind === "number" && type.includes("integer"));
}

/** The greatest value of a lower bound among some shapes, or the least of an upper one. */
export function tightest(shapes: readonly Shape[], bound: Extract<keyof Shape, `${string}${"in" | "ax"}${string}`>) {
  const values = shapes.map((shape) => shape[bound]).filter((value) => typeof value === "number");
  return /^(min|exclusiveMin)/.test(bound) ? Math.max(-Infinity, ...values) : Math.min(Infinity, ...values);
}
