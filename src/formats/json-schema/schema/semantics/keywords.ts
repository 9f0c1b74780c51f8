import type { Unit } from "../../../../compat/format.js";
import { asString, type JsonNode, objectMembers } from "../../../../text/json-tree.js";
import type { JsonSchemaDocument } from "../document.js";
import { type Draft, declares2019 } from "../draft.js";
import type { Keywords } from "../model.js";
import { draftAt } from "../references.js";
import { findDocument } from "../unit-index.js";
import { isUncheckedStandardFormat } from "./formats.js";

/** The registry loads 2019-09 as 2020-12. For validation the two differ in `$recursiveRef`. */
export type ValidatedDraft = Draft | 2019;

interface Scope {
  /** The first and the last draft that have the keyword. */
  readonly since?: ValidatedDraft;
  readonly until?: ValidatedDraft;
  /** A sibling without which the keyword has no effect. */
  readonly needs?: string;
}

const ALWAYS: Scope = {};

/** Every keyword that can reject a value. The compiler makes the risks search and the normal form handle each one. */
const SCOPES = {
  type: ALWAYS,
  enum: ALWAYS,
  const: { since: 6 },

  minimum: ALWAYS,
  maximum: ALWAYS,
  exclusiveMinimum: ALWAYS,
  exclusiveMaximum: ALWAYS,
  multipleOf: ALWAYS,

  minLength: ALWAYS,
  maxLength: ALWAYS,
  pattern: ALWAYS,
  format: ALWAYS,

  items: ALWAYS,
  prefixItems: { since: 2019 },
  additionalItems: { until: 2019 },
  unevaluatedItems: { since: 2019 },
  contains: { since: 6 },
  minContains: { since: 2019, needs: "contains" },
  maxContains: { since: 2019, needs: "contains" },
  minItems: ALWAYS,
  maxItems: ALWAYS,
  uniqueItems: ALWAYS,

  properties: ALWAYS,
  patternProperties: ALWAYS,
  additionalProperties: ALWAYS,
  unevaluatedProperties: { since: 2019 },
  propertyNames: { since: 6 },
  required: ALWAYS,
  dependencies: { until: 7 },
  dependentRequired: { since: 2019 },
  dependentSchemas: { since: 2019 },
  minProperties: ALWAYS,
  maxProperties: ALWAYS,

  allOf: ALWAYS,
  anyOf: ALWAYS,
  oneOf: ALWAYS,
  not: ALWAYS,
  if: { since: 7 },
  // biome-ignore lint/suspicious/noThenProperty: it is JSON Schema's keyword
  then: { since: 7, needs: "if" },
  else: { since: 7, needs: "if" },

  $ref: ALWAYS,
  $dynamicRef: { since: 2019 },
  // The Java serializer lacks this one. It is followed all the same, since no validator of 2019-09 may skip it.
  $recursiveRef: { since: 2019, until: 2019 },
} satisfies Record<string, Scope>;

export type Keyword = keyof typeof SCOPES;

export const KEYWORDS = Object.keys(SCOPES) as readonly Keyword[];
export const REFERENCE_KEYWORDS = ["$ref", "$dynamicRef", "$recursiveRef"] as const;
export const DEPENDENCY_KEYWORDS = ["dependencies", "dependentRequired", "dependentSchemas"] as const;

/** False for annotations, such as `title`, and for unknown keys. */
export function isKeyword(key: string): key is Keyword {
  return Object.hasOwn(SCOPES, key);
}

/** The draft in which the file around a node is validated. */
export function validatedDraftAt(node: JsonNode, unit: Unit<JsonSchemaDocument>): ValidatedDraft {
  const draft = draftAt(node, unit);
  return draft === 2020 && declares2019(findDocument(node, unit).root) ? 2019 : draft;
}

/**
 * Whether a keyword has no effect here, although some validators apply it. The Python and JavaScript serializers, for
 * example, take a schema without `$schema` for a modern one.
 */
export function isIgnored(keyword: Keyword, siblings: Keywords, draft: ValidatedDraft): boolean {
  const { since = 4, until = 2020 }: Scope = SCOPES[keyword];
  if (draft < since || draft > until) return true;
  // Up to draft 7, `$ref` replaces the whole object that it stands in.
  if (draft <= 7 && keyword !== "$ref" && siblings.has("$ref")) return true;
  return keyword === "format" && isUncheckedStandardFormat(asString(siblings.get(keyword)) ?? "");
}

const KIND_PATTERNS: readonly (readonly [keywords: RegExp, kind: JsonNode["kind"]])[] = [
  [/^(enum|required|prefixItems|(all|any|one)Of)$/, "array"],
  [/^(properties|patternProperties|dependen)/, "object"],
  [/^(min|max|multipleOf)/, "number"],
  [/^(pattern$|format|\$)/, "string"],
  [/^uniqueItems/, "boolean"],
];
/** The kind of JSON value that a keyword holds, where there is only one. */
const VALUE_KINDS = new Map(
  KEYWORDS.map((keyword) => [keyword, KIND_PATTERNS.find(([names]) => names.test(keyword))?.[1]]),
);

/** Whether a value is one that its keyword cannot have, as in `"required": true`. Some registries hold such a schema. */
export function isMalformed(keyword: Keyword, value: JsonNode): boolean {
  if ((VALUE_KINDS.get(keyword) ?? value.kind) !== value.kind) return true;
  return keyword === "dependentRequired" && [...objectMembers(value).values()].some(({ kind }) => kind !== "array");
}

/** Whether a keyword has no effect in any validator, because the keyword that it modifies is missing. */
export function lacksCompanion(keyword: Keyword, siblings: Keywords): boolean {
  const { needs }: Scope = SCOPES[keyword];
  // It applies to the items after a tuple, so a single schema in `items` is not enough.
  if (keyword === "additionalItems") return siblings.get("items")?.kind !== "array";
  return needs !== undefined && !siblings.has(needs);
}
