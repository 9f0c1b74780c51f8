import { asString, getMember, type JsonNode } from "../../../text/json-tree.js";
import type { Family } from "./model.js";

/** The registry has two loaders: a classic one for drafts 4 to 7, and a modern one that reads 2019-09 as 2020-12. */
export type Draft = 4 | 6 | 7 | 2020;

export function detectDraft(root: JsonNode): Draft {
  const uri = (asString(getMember(root, "$schema")) ?? "").replace(/^https?:\/\/json-schema\.org\//, "/");
  if (/^\/draft\/(2019-09|2020-12)\/schema#?$/.test(uri)) return 2020;
  if (uri.startsWith("/draft-04/schema") || uri.startsWith("/schema")) return 4;
  return uri.startsWith("/draft-06/schema") ? 6 : 7;
}

export function declares2019(root: JsonNode): boolean {
  return asString(getMember(root, "$schema"))?.includes("2019-09") ?? false;
}

export function idKeyword(draft: Draft): string {
  return draft === 4 ? "id" : "$id";
}

export function isMetaSchema(uri: string): boolean {
  return /^https?:\/\/json-schema\.org\/(draft-0[467]\/schema$|schema$|draft\/(2019-09|2020-12)\/)/.test(uri);
}

const IN_ALL_DRAFTS: Record<Family, readonly string[]> = {
  string: ["minLength", "maxLength", "pattern"],
  number: ["minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "multipleOf"],
  object: ["properties", "required", "minProperties", "maxProperties", "patternProperties", "additionalProperties"],
  array: ["items", "minItems", "maxItems", "uniqueItems"],
};
const CLASSIC = { string: ["format"], object: ["dependencies"], array: ["additionalItems"] };
const SINCE_DRAFT_6 = { object: ["propertyNames"], array: ["contains"] };
const MODERN = {
  object: ["dependentRequired", "dependentSchemas", "unevaluatedProperties"],
  array: ["prefixItems", "unevaluatedItems"],
};

function byKeyword(...groups: Partial<Record<Family, readonly string[]>>[]): ReadonlyMap<string, Family> {
  const entries = groups.flatMap((group) => Object.entries(group) as [Family, readonly string[]][]);
  return new Map(entries.flatMap(([family, keywords]) => keywords.map((keyword) => [keyword, family] as const)));
}

/** The kind of value that each keyword constrains. */
export const FAMILIES: Record<Draft, ReadonlyMap<string, Family>> = {
  4: byKeyword(IN_ALL_DRAFTS, CLASSIC),
  6: byKeyword(IN_ALL_DRAFTS, CLASSIC, SINCE_DRAFT_6),
  7: byKeyword(IN_ALL_DRAFTS, CLASSIC, SINCE_DRAFT_6),
  2020: byKeyword(IN_ALL_DRAFTS, MODERN, SINCE_DRAFT_6),
};

/** Keywords whose value maps names to subschemas. */
export const SCHEMA_MAPS: ReadonlySet<string> = new Set([
  "properties",
  "patternProperties",
  "dependencies",
  "dependentSchemas",
  "definitions",
  "$defs",
]);

/** Keywords whose value is a subschema, or a list of them. */
export const HOLDS_SUBSCHEMAS =
  /^((all|any|one)Of|not|if|then|else|items|contains|prefixItems|(additional|unevaluated)(Items|Properties)|propertyNames)$/;

/** The formats that the classic loader keeps, with the draft that brought each. */
export const FORMATS_SINCE: ReadonlyMap<string, Draft> = new Map([
  ...["date-time", "email", "hostname", "ipv4", "ipv6", "uri"].map((name) => [name, 4] as const),
  ...["json-pointer", "uri-reference", "uri-template"].map((name) => [name, 6] as const),
  ...["date", "time", "regex", "relative-json-pointer"].map((name) => [name, 7] as const),
]);
