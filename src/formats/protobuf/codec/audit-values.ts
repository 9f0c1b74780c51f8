import { isUtf8 } from "node:buffer";
import { remember } from "../../../text/collections.js";
import { unreadable } from "../../wire/body.js";
import type { Harm } from "../../wire/harm.js";
import type { Reader } from "../../wire/reader.js";
import type { EnumType, FieldType, MessageType, ValueType } from "./descriptors.js";
import { enter, packedTagOf, skipValue, tagOf, wireOf } from "./fields.js";
import { WIRE } from "./scalars.js";

/** Looks at the value after a tag. It may leave the reader anywhere before its end. */
export type Occurrence = (from: Reader, found: Set<Harm>, depth: number) => void;

/** What may become of a value whose tag both fields take, unless both hold messages. */
export function valueCheck(written: FieldType, read: FieldType, tag: number, path: string): Occurrence | undefined {
  const [from, to] = [written.type, read.type];
  const misread: Harm = {
    effect: "changed",
    path,
    message: `The reader takes the ${nameOf(from)} for ${nameOf(to)}, and gets another value.`,
  };
  if (wireOf(from) !== wireOf(to)) return (_, found) => void found.add(misread);
  if (wireOf(from) === WIRE.sized) return bytesCheck(from, to, misread);

  const one =
    from.kind === "enum" && to.kind === "enum" ? constantCheck(from, to, path) : numberCheck(from, to, misread);
  if (!one || tag !== packedTagOf(written)) return one;
  return (bytes, found, depth) => {
    const end = enter(bytes);
    while (bytes.at < bytes.end) one(bytes, found, depth);
    bytes.end = end;
  };
}

function nameOf(type: ValueType): string {
  return "path" in type ? type.path : type.name;
}

function bytesCheck(from: ValueType, to: ValueType, misread: Harm): Occurrence | undefined {
  const [before, after] = [from, to].map((type) => (type.kind === "scalar" ? type.name : type.kind));
  if (before === after || (before === "string" && after === "bytes")) return undefined;
  const why =
    to.kind === "message" ? `The bytes are not a ${to.path}.` : "The bytes are not UTF-8, which a string must be.";
  const refused: Harm = { effect: "failed", path: misread.path, message: why };
  return (bytes, found, depth) => {
    const end = enter(bytes);
    const isValid =
      to.kind === "message"
        ? parses(bytes, to, depth)
        : after === "bytes" || isUtf8(bytes.buffer(bytes.end - bytes.at));
    bytes.end = end;
    if (!isValid) found.add(refused);
    else if (before !== "bytes") found.add(misread);
  };
}

function parses(from: Reader, type: MessageType, depth: number): boolean {
  try {
    while (from.at < from.end) {
      const tag = from.unsigned();
      const { at, end } = from;
      const next = skipValue(from, tag, depth);
      const field = type.fields().get(tag >>> 3);
      if (field?.type.kind !== "message" || field.isGroup || tag !== tagOf(field)) continue;
      from.at = at;
      enter(from);
      if (!parses(from, field.type, depth + 1)) return false;
      [from.at, from.end] = [next, end];
    }
    return true;
  } catch (error) {
    return !unreadable(error);
  }
}

function numberCheck(from: ValueType, to: ValueType, misread: Harm): Occurrence | undefined {
  const [before = "", after = ""] = [from, to].map((type) => (type.kind === "scalar" ? type.name : "int32"));
  if (before === after) return undefined;
  const [wire, meant, taken] = [wireOf(from), readingAs(before), readingAs(after)];
  return (bytes, found) => {
    if (wire === WIRE.varint) bytes.varint();
    else {
      bytes.low = bytes.view.getInt32(bytes.take(4), true);
      bytes.high = wire === WIRE.fixed64 ? bytes.view.getInt32(bytes.take(4), true) : 0;
    }
    if (meant(bytes) !== taken(bytes)) found.add(misread);
  };
}

const FLOAT_BITS = new DataView(new ArrayBuffer(8));

/** Gives the bits that were just read as a type has them. One number is always a `number`, or always a `bigint`. */
function readingAs(type: string): (from: Reader) => number | bigint {
  if (type === "bool") return ({ low, high }) => Number((low | high) !== 0);
  if (type === "float" || type === "double") {
    return ({ low, high }) => {
      FLOAT_BITS.setInt32(0, low, true);
      FLOAT_BITS.setInt32(4, high, true);
      return type === "float" ? FLOAT_BITS.getFloat32(0, true) : FLOAT_BITS.getFloat64(0, true);
    };
  }
  const [isNarrow, isZigzag, isUnsigned] = [type.endsWith("32"), type.startsWith("sint"), /^[uf]/.test(type)];
  return (from) => {
    const { low, high } = from;
    if (isNarrow || (high === 0 && low >= 0)) return isZigzag ? (low >>> 1) ^ -(low & 1) : isUnsigned ? low >>> 0 : low;
    const bits = BigInt.asUintN(64, from.bigint());
    const value = isZigzag ? (bits >> 1n) ^ -(bits & 1n) : isUnsigned ? bits : from.bigint();
    return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  };
}

function constantCheck(from: EnumType, to: EnumType, field: string): Occurrence | undefined {
  const harms = new Map<number, Harm>();
  for (const { name, number } of from.constants) {
    const same = to.constants.filter((constant) => constant.number === number);
    const [taken] = same;
    const isRenamed = taken && from.path === to.path && !to.constants.some((constant) => constant.name === name);
    if (isRenamed || same.some((constant) => constant.name === name)) continue;
    const message = `${name} is read as ${taken?.name ?? `the unknown number ${number}`}.`;
    const related = [name, taken?.name ?? name].map((constant) => `${to.path}.${constant}`);
    remember(harms, number, (): Harm => ({ effect: "changed", path: field, message, related }));
  }
  if (harms.size === 0) return undefined;
  return (bytes, found) => {
    bytes.varint();
    const harm = harms.get(bytes.low);
    if (harm) found.add(harm);
  };
}
