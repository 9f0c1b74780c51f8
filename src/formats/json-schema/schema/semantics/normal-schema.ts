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
export interface NormalSchema extends NegatedKeywords {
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

  readonly prefixItems?: readonly NormalSchema[];
  readonly items?: NormalSchema;
  readonly unevaluatedItems?: NormalSchema;
  readonly contains?: NormalSchema;
  readonly minContains?: number;
  readonly maxContains?: number;
  readonly minItems?: number;
  readonly maxItems?: number;
  readonly uniqueItems?: boolean;

  readonly properties?: Named<NormalSchema>;
  readonly patternProperties?: Named<NormalSchema>;
  readonly additionalProperties?: NormalSchema;
  readonly unevaluatedProperties?: NormalSchema;
  readonly propertyNames?: NormalSchema;
  readonly required?: readonly string[];
  readonly dependentRequired?: Named<readonly string[]>;
  readonly dependentSchemas?: Named<NormalSchema>;
  readonly minProperties?: number;
  readonly maxProperties?: number;

  readonly allOf?: readonly NormalSchema[];
  readonly anyOf?: readonly NormalSchema[];
  readonly oneOf?: readonly NormalSchema[];
  readonly not?: NormalSchema;
  readonly if?: NormalSchema;
  readonly then?: NormalSchema;
  readonly else?: NormalSchema;
  /** For ajv. The search follows `target`. */
  readonly $ref?: string;
  readonly target?: () => NormalSchema;
  /** It stands for a meta-schema, of which only the types are known. */
  readonly isMetaSchema?: boolean;
}

/** What the negation of a keyword asks for, where no other keyword says it. */
interface NegatedKeywords {
  /** Like `not`, but met by trying values and not by reasoning. */
  readonly unlike?: NormalSchema;
  readonly repeatsItem?: boolean;
  readonly someItem?: { readonly from: number; readonly value: NormalSchema };
  readonly someProperty?: { readonly name: NormalSchema; readonly value: NormalSchema };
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
