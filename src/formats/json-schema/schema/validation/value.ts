import { compareText } from "../../../../text/wording.js";
import { ExactNumber, isNumeric, numberKey } from "../semantics/exact-number.js";
import type { Json, JsonRecord, NormalSchema } from "../semantics/normal-schema.js";

/** What `JSON.parse` returns is one too. */
export type Value = Json<ExactNumber>;
export type List = readonly Value[];
export type Members = JsonRecord<ExactNumber>;
export type Schema = NormalSchema<ExactNumber>;

/** A property's name or an item's index. */
export type Key = string | number;

export function isList(value: Value): value is List {
  return Array.isArray(value);
}

export function isMembers(value: Value): value is Members {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof ExactNumber);
}

/** The same text for values that JSON Schema takes as equal: `1` and `1.0`, or objects with their keys in any order. */
export function equalityKey(value: Value): string {
  if (isNumeric(value)) return numberKey(value);
  if (isList(value)) return `[${value.map(equalityKey).join()}]`;
  if (!isMembers(value)) return JSON.stringify(value);
  const members = Object.entries(value).sort(([a], [b]) => compareText(a, b));
  return `{${members.map(([name, member]) => `${JSON.stringify(name)}:${equalityKey(member)}`).join()}}`;
}
