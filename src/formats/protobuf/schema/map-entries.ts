// `map<K, V> tags = 1` is short for a repeated message `TagsEntry` that has the option `map_entry`. A schema that was
// converted from a descriptor spells that message out. The registry finds its key and value by name, and a decoder by
// number. For any entry that protoc made, the two agree.
import { camelCase } from "./field-semantics.js";
import type { MessageNode, TypeNode } from "./syntax-tree.js";

export function isMapEntry({ options }: MessageNode): boolean {
  return options.length > 0 && options.some(({ name, value }) => name === "map_entry" && value === "true");
}

/** The registry's view of an entry message: the types of the fields that are named `key` and `value`. */
export function findEntryTypes({ fields }: MessageNode): TypeNode["map"] {
  const [key, value] = ["key", "value"].map((wanted) => fields.findLast(({ name }) => name === wanted)?.type);
  return key && value && { key, value };
}

/** A decoder's view: the message is an entry if it is marked as one and has exactly the fields 1 and 2. */
export function hasEntryLayout(message: MessageNode): boolean {
  if (!isMapEntry(message)) return false;
  const numbers = [...message.fields, ...message.groups].map(({ number }) => number);
  return numbers.length === 2 && numbers.includes(1) && numbers.includes(2);
}

/** The name of the entry message that protoc generates for a map field. */
export function makeEntryName(fieldName: string): string {
  return `${camelCase(`_${fieldName}`)}Entry`;
}
