import { type JsonObject, memberSpan } from "../../text/json-tree.js";
import type { Span } from "../../text/source.js";
import type { Field, RecordType, Slot } from "./model.js";

/** Two types in the same place, and the field that holds them. */
export interface TypePair<T> {
  readonly reader: T;
  readonly writer: T;
  readonly path: string;
}

/** Two slots that resolution cannot bring together. */
export interface Clash extends TypePair<Slot> {
  /** The field's whole types, of which the slots may be a branch or an element. */
  readonly whole: { readonly reader: Slot; readonly writer: Slot };
}

/** A reader's field, and the writer's fields that its name and aliases hit. */
export interface FieldMatch extends TypePair<RecordType> {
  readonly field: Field;
  readonly hits: readonly Field[];
}

/** The `"name": …` of a field or a type, or another of its members. */
export function member({ node }: { readonly node: JsonObject }, key = "name"): Span {
  return memberSpan(node.members.get(key) ?? node);
}

/** A record for a rule's example. */
export function order(...fields: string[]): string {
  return `{ "type": "record", "name": "Order", "fields": [${fields.join(", ")}] }`;
}
