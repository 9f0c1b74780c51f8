// Which types and fields the registry takes for the same. ../schema/resolution.ts says which a reader does.

import type { Dialect } from "../../../compat/dialect.js";
import { asString } from "../../../text/json-tree.js";
import { type AvroType, type Field, isNamed, type NamedType, type RecordType } from "../schema/model.js";
import { avroQuirks } from "../schema/quirks.js";
import { indexFields, namesMatch } from "../schema/resolution.js";
import { looseStrings } from "../schema/unparsable.js";

export function registryMatchesNames(writer: NamedType, reader: NamedType, dialect: Dialect): boolean {
  if (reader.name === writer.name) return true;
  if (!dialect.has(avroQuirks.comparesAliasesAsWritten)) return namesMatch(writer, reader);
  const [aliases, wanted] = [reader.node.members.get("aliases"), registeredName(writer, dialect)];
  // Where a string stands in place of the list, any part of it counts.
  return aliases?.kind === "string"
    ? aliases.value.includes(wanted)
    : looseStrings(aliases).some(({ value }) => value === wanted);
}

export function isMisnamed(writer: AvroType, reader: AvroType, dialect: Dialect): boolean {
  return isNamed(reader) && isNamed(writer) && !registryMatchesNames(writer, reader, dialect);
}

/** Whether a reader's type fails on a writer's by its name, or for want of a field, whatever the types inside are. */
export function mustFail(writer: AvroType, reader: AvroType, dialect: Dialect): boolean {
  if (isMisnamed(writer, reader, dialect)) return true;
  if (reader.kind !== "record" || writer.kind !== "record") return false;
  const written = indexFields(writer);
  return reader.fields.some(
    (field) => !written.has(field.name) && !field.default && !field.aliases.some((alias) => written.has(alias)),
  );
}

/** The full name by which the registry knows a type. */
export function registeredName({ fullName, inheritedName }: NamedType, dialect: Dialect): string {
  return inheritedName !== undefined && dialect.has(avroQuirks.inheritsEmptyNamespace) ? inheritedName : fullName;
}

/** The writer's fields that match a reader's field, and the one of them that the registry compares it with. */
export function findFieldMatches(
  { name, aliases }: Field,
  writer: RecordType,
  dialect: Dialect,
): { readonly hits: readonly Field[]; readonly source: Field | undefined } {
  const written = indexFields(writer);
  const names = aliases.length > 0 ? [name, ...new Set(aliases)] : [name];
  const hits = names.map((each) => written.get(each)).filter((hit) => hit !== undefined);
  if (hits.length < 2) return { hits, source: hits[0] };
  return dialect.has(avroQuirks.takesFirstFieldMatch)
    ? { hits: [...new Set(hits)], source: hits[0] }
    : { hits, source: undefined };
}

/** Whether a type is an `error`, in a registry that cannot compare one. To all others it is a record. */
export function isUncomparable(type: AvroType, dialect: Dialect): boolean {
  return isError(type) && dialect.has(avroQuirks.failsOnErrorTypes);
}

export function isError(type: AvroType): boolean {
  return type.kind === "record" && asString(type.node.members.get("type")) === "error";
}
