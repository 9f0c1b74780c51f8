// Tags and lengths: the part of the wire format that can be read without knowing a value's type.

import { counted } from "../../../text/wording.js";
import { DecodeError, MAX_DEPTH, tooDeep } from "../../shared/wire/errors.js";
import type { Reader } from "../../shared/wire/reader.js";
import { isPackable } from "../schema/field-semantics.js";
import { WIRE_TYPE } from "../schema/scalar-types.js";
import { asPrimitive, type CodecField, type CodecType } from "./model.js";

export function getWireType(type: CodecType): number {
  return type.kind === "scalar" ? type.wireType : type.kind === "enum" ? WIRE_TYPE.varint : WIRE_TYPE.lengthDelimited;
}

export function makeTag(
  { number, type, isGroup }: CodecField,
  wireType = isGroup ? WIRE_TYPE.groupStart : getWireType(type),
): number {
  return number * 8 + wireType;
}

/**
 * The tag of a packed run of this field. A reader accepts one for any packable list, whether declared packed or not.
 */
export function makePackedTag(field: CodecField): number | undefined {
  return field.presence === "repeated" && isPackable(asPrimitive(field.type))
    ? makeTag(field, WIRE_TYPE.lengthDelimited)
    : undefined;
}

/** Reads a length and confines the reader to that many bytes. Returns the previous `end`, for the caller to restore. */
export function enterLengthDelimited(from: Reader): number {
  const length = from.unsigned();
  const { at, end } = from;
  if (length > end - at) from.lacks(length);
  from.end = at + length;
  return end;
}

/** Consumes the next tag if it is the given one. */
export function consumeTagIf(from: Reader, tag: number): boolean {
  const { at } = from;
  if (at < from.end && from.unsigned() === tag) return true;
  from.at = at;
  return false;
}

/**
 * Skips the value of a tag that was just read. Returns where its content ends, which for a group is before the end tag.
 */
export function skipValue(from: Reader, tag: number, depth: number): number {
  if (tag === 0) refusePadding(from);
  if (tag < 8 || tag >= 2 ** 32) throw new DecodeError(`No field can have the number ${Math.floor(tag / 8)}.`);
  const wireType = tag & 7;
  if (wireType === WIRE_TYPE.varint) from.varint();
  else if (wireType === WIRE_TYPE.lengthDelimited) from.take(from.unsigned());
  else if (wireType === WIRE_TYPE.fixed32 || wireType === WIRE_TYPE.fixed64)
    from.take(wireType === WIRE_TYPE.fixed32 ? 4 : 8);
  else if (wireType === WIRE_TYPE.groupStart) return skipGroup(from, tag + 1, depth + 1);
  else if (wireType === WIRE_TYPE.groupEnd)
    throw new DecodeError(`Field ${tag >>> 3} ends a group that has not begun.`);
  else throw new DecodeError(`Field ${tag >>> 3} has the wire type ${wireType}, which does not exist.`);
  return from.at;
}

/** No library accepts padding after a message, so neither is it skipped here. It only gets a reason of its own. */
function refusePadding({ bytes, at, end }: Reader): void {
  if (bytes.subarray(at, end).some((byte) => byte !== 0)) return;
  const zeros = counted(end - at + 1, "zero byte");
  throw new DecodeError(
    `The message ends in ${zeros}, which no field can be. That may be padding, from a buffer that was sent whole.`,
  );
}

function skipGroup(from: Reader, endTag: number, depth: number): number {
  if (depth > MAX_DEPTH) tooDeep();
  for (;;) {
    const { at } = from;
    if (at === from.end) throwUnendedGroup();
    const tag = from.unsigned();
    if (tag === endTag) return at;
    skipValue(from, tag, depth);
  }
}

export function throwUnendedGroup(): never {
  throw new DecodeError("The message ends early, inside a group.", "truncated");
}
