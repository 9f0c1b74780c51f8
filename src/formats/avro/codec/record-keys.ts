import { type JsonNode, type JsonObject, objectMembers } from "../../../text/json-tree.js";
import { didYouMean } from "../../../text/suggest.js";
import { shorten } from "../../../text/wording.js";
import { ValueError } from "../../shared/wire/errors.js";
import type { AvroType, RecordType } from "../schema/model.js";

/** The key under which an object gives each of a record's fields, or would give it. Throws for a key that is left over. */
export function matchKeys({ members }: JsonObject, record: RecordType, allowsOtherKeys: boolean): string[] {
  const names = new Set(record.fields.map(({ name }) => name));
  // A key that is no field's name may be the alias of a field that is not given.
  const keys = record.fields.map(({ name, aliases }) =>
    members.has(name) ? name : (aliases.find((alias) => members.has(alias) && !names.has(alias)) ?? name),
  );
  const known = new Set(keys);
  for (const [key, { keyStart }] of allowsOtherKeys ? [] : members) {
    if (known.has(key)) continue;
    const twin = keys[record.fields.findIndex(({ aliases }) => aliases.includes(key))];
    const message = twin
      ? `${twin} and ${key} are names of the same field of ${record.name}. Give only one of them.`
      : `${record.name} has no field ${shorten(key)}.${didYouMean(key, names)}`;
    throw ValueError.ofKey(key, message, keyStart);
  }
  return keys;
}

/**
 * Ranks the branches that a value does not fit, by how many of a record's fields it has as keys. A misspelt key fails
 * a record at its top level, so error depth alone would rank it too low.
 */
export function countSharedKeys(value: JsonNode, type: AvroType): number {
  return type.kind === "record" ? type.fields.filter(({ name }) => objectMembers(value).has(name)).length : 0;
}
