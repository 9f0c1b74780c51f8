import type { JsonNode } from "../../../../text/json-tree.js";

/** `Exact` is the type of the numbers that no double holds, where those are not rounded. */
export type Json<Exact = never> = null | boolean | number | Exact | string | readonly Json<Exact>[] | JsonRecord<Exact>;
export type JsonRecord<Exact = never> = { readonly [name: string]: Json<Exact> };

/** In the order in which the search tries them. */
export const KINDS = ["string", "number", "boolean", "null", "object", "array"] as const;
export type Kind = (typeof KINDS)[number];

type Named<T> = Readonly<Record<string, T>>;

/**
 * A subschema of any draft, as 2020-12 spells it. The registry's model will not do for examples: it holds what the
 * registry compares, and this holds what a validator enforces. `true` is `{}`, and `false` is `{ not: {} }`.
 */
export interface NormalSchema<Exact = never> extends NegatedKeywords<Exact> {
  readonly type?: readonly (Kind | "integer")[];
  readonly enum?: readonly Json<Exact>[];
  readonly minimum?: number | Exact;
  readonly maximum?: number | Exact;
  readonly exclusiveMinimum?: number | Exact;
  readonly exclusiveMaximum?: number | Exact;
  readonly multipleOf?: number | Exact;
  readonly minLength?: number;
  readonly maxLength?: number;
  readonly pattern?: string;
  readonly format?: string;

  readonly prefixItems?: readonly NormalSchema<Exact>[];
  readonly items?: NormalSchema<Exact>;
  readonly unevaluatedItems?: NormalSchema<Exact>;
  readonly contains?: NormalSchema<Exact>;
  readonly minContains?: number;
  readonly maxContains?: number;
  /** In 2019-09, the items that `contains` matches are still unevaluated. */
  readonly onlyCounts?: boolean;
  readonly minItems?: number;
  readonly maxItems?: number;
  readonly uniqueItems?: boolean;

  readonly properties?: Named<NormalSchema<Exact>>;
  readonly patternProperties?: Named<NormalSchema<Exact>>;
  readonly additionalProperties?: NormalSchema<Exact>;
  readonly unevaluatedProperties?: NormalSchema<Exact>;
  readonly propertyNames?: NormalSchema<Exact>;
  readonly required?: readonly string[];
  readonly dependentRequired?: Named<readonly string[]>;
  readonly dependentSchemas?: Named<NormalSchema<Exact>>;
  readonly minProperties?: number;
  readonly maxProperties?: number;

  readonly allOf?: readonly NormalSchema<Exact>[];
  readonly anyOf?: readonly NormalSchema<Exact>[];
  readonly oneOf?: readonly NormalSchema<Exact>[];
  readonly not?: NormalSchema<Exact>;
  readonly if?: NormalSchema<Exact>;
  readonly then?: NormalSchema<Exact>;
  readonly else?: NormalSchema<Exact>;
  /** For ajv. The search follows `target`. */
  readonly $ref?: string;
  readonly target?: () => NormalSchema<Exact>;
  /** It stands for a meta-schema, of which only the types are known. */
  readonly isMetaSchema?: boolean;
}

/** What the negation of a keyword asks for, where no other keyword says it. */
interface NegatedKeywords<Exact> {
  /** Like `not`, but met by trying values and not by reasoning. */
  readonly unlike?: NormalSchema<Exact>;
  readonly repeatsItem?: boolean;
  readonly someItem?: { readonly from: number; readonly value: NormalSchema<Exact> };
  readonly someProperty?: { readonly name: NormalSchema<Exact>; readonly value: NormalSchema<Exact> };
}

export function toJson<Exact>(node: JsonNode, readNumber: (literal: string) => number | Exact): Json<Exact> {
  if (node.kind === "number") return readNumber(node.literal);
  if (node.kind === "array") return node.items.map((item) => toJson(item, readNumber));
  if (node.kind !== "object") return node.kind === "null" ? null : node.value;
  return Object.fromEntries([...node.members].map(([name, member]) => [name, toJson(member, readNumber)]));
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

export function allowsKind({ type }: NormalSchema, kind: Kind): boolean {
  return !type || type.includes(kind) || (kind === "number" && type.includes("integer"));
}
