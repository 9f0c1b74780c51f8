import type { Field, Message, ProtoFile } from "./model.js";
import type { Resolved } from "./type-table.js";

export interface Pair<T> {
  readonly reader: T;
  readonly writer: T;
  readonly path: string;
}

/** A message with its fields by number. Where a number repeats, a oneof's member wins, then the last. */
export interface Numbered {
  readonly message: Message;
  readonly fields: ReadonlyMap<number, Field>;
}

export interface TypedField {
  readonly field: Field;
  readonly type: Resolved;
}

/** A file or a message, as the parent of messages. */
export interface Parent {
  readonly owner: ProtoFile | Message;
  /** The last of each name. */
  readonly messages: ReadonlyMap<string, Message>;
}

export const proto3 = (body: string): string => `syntax = "proto3"; ${body}`;
export const order = (members: string): string => proto3(`message Order { ${members} }`);

export const NEW_NUMBER = "Keep this field as it was, or reserve it, and add a new one with a new name and number.";
