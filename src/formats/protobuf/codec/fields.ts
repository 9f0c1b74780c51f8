// The wire format's tags and lengths, whatever the schema.
import { MAX_DEPTH, tooDeep, Unreadable } from "../../wire/faults.js";
import type { Reader } from "../../wire/reader.js";
import { type FieldType, isPackable, type ValueType } from "./descriptors.js";
import { WIRE } from "./scalars.js";

export function wireOf(type: ValueType): number {
  return type.kind === "scalar" ? type.wire : type.kind === "enum" ? WIRE.varint : WIRE.sized;
}

export function tagOf({ number, type, isGroup }: FieldType, wire = isGroup ? WIRE.groupStart : wireOf(type)): number {
  return number * 8 + wire;
}

/** The tag of a run of packed values, which a reader takes for any list of numbers, however it was declared. */
export function packedTagOf(field: FieldType): number | undefined {
  return field.presence === "repeated" && isPackable(field.type) ? tagOf(field, WIRE.sized) : undefined;
}

/** Confines the reader to the value that follows its length, and gives the end to restore. */
export function enter(from: Reader): number {
  const length = from.unsigned();
  const { at, end } = from;
  if (length > end - at) from.lacks(length);
  from.end = at + length;
  return end;
}

/** Moves past the next tag if it is the one given. */
export function takesTag(from: Reader, tag: number): boolean {
  const { at } = from;
  if (at < from.end && from.unsigned() === tag) return true;
  from.at = at;
  return false;
}

/** Moves past the value of a tag that has been read, and gives the end of its content. */
export function skipValue(from: Reader, tag: number, depth: number): number {
  if (tag < 8 || tag >= 2 ** 32) throw new Unreadable(`No field can have the number ${Math.floor(tag / 8)}.`);
  const wire = tag & 7;
  if (wire === WIRE.varint) from.varint();
  else if (wire === WIRE.sized) from.take(from.unsigned());
  else if (wire === WIRE.fixed32 || wire === WIRE.fixed64) from.take(wire === WIRE.fixed32 ? 4 : 8);
  else if (wire === WIRE.groupStart) return skipGroup(from, tag + 1, depth + 1);
  else if (wire === WIRE.groupEnd) throw new Unreadable(`Field ${tag >>> 3} ends a group that has not begun.`);
  else throw new Unreadable(`Field ${tag >>> 3} has the wire type ${wire}, which does not exist.`);
  return from.at;
}

function skipGroup(from: Reader, endTag: number, depth: number): number {
  if (depth > MAX_DEPTH) tooDeep();
  for (;;) {
    const { at } = from;
    if (at === from.end) unendedGroup();
    const tag = from.unsigned();
    if (tag === endTag) return at;
    skipValue(from, tag, depth);
  }
}

export function unendedGroup(): never {
  throw new Unreadable("The message ends early, inside a group.", "truncated");
}
