import { findRenames, type Member, type Rename } from "../../compat/renames.js";
import type { Violation } from "../../compat/rule.js";
import { remember } from "../../text/collections.js";
import { memberOf, stringOf } from "../../text/json-tree.js";
import { describeType } from "./attributes.js";
import { branchesOf, type Field, type RecordType } from "./model.js";
import { addAlias } from "./repairs.js";

export type FieldRename = Rename<Member & { readonly field: Field }>;

const known = new WeakMap<RecordType, WeakMap<RecordType, ReadonlyMap<Field, FieldRename>>>();

/** The fields that seem to have been renamed without an alias, by their new selves. */
export function renamesBetween(before: RecordType, after: RecordType): ReadonlyMap<Field, FieldRename> {
  const byLater = remember(known, before, () => new WeakMap());
  return remember(byLater, after, () => {
    const renames = findRenames(membersOf(before, after), membersOf(after, before));
    return new Map(renames.map((rename) => [rename.after.field, rename]));
  });
}

function membersOf(record: RecordType, other: RecordType): FieldRename["after"][] {
  const names = new Set(other.fields.map(({ name }) => name));
  const aliases = new Set(other.fields.flatMap((field) => field.aliases));
  return record.fields.map((field) => {
    const { name, slot, node } = field;
    const isKept = names.has(name) || aliases.has(name) || field.aliases.some((alias) => names.has(alias));
    const types = branchesOf(slot).flatMap(({ type }) => (type.kind === "null" ? [] : describeType(type)));
    return { field, name, isKept, type: types.join(), doc: stringOf(memberOf(node, "doc")) };
  });
}

export function aliasRemedy({ before, after, isCertain }: FieldRename): Pick<Violation, "fix" | "repair"> {
  const alias = `"aliases": ["${before.name}"]`;
  if (isCertain) return { fix: `This looks like a rename. Add ${alias}.`, repair: addAlias(after.field, before.name) };
  const otherwise = after.field.default ? "remove that field in a release of its own" : 'give it a "default"';
  return { fix: `If ${after.name} is ${before.name} renamed, add ${alias}. If not, ${otherwise}.` };
}
