import { isUtf8 } from "node:buffer";
import { getOrCompute } from "../../../text/collections.js";
import { asDecodeError } from "../../shared/wire/body.js";
import type { ReadProblem } from "../../shared/wire/read-problem.js";
import type { Reader } from "../../shared/wire/reader.js";
import type { ScalarType } from "../schema/scalar-types.js";
import { INT32_RANGE, WIRE_TYPE } from "../schema/scalar-types.js";
import type { CodecEnum, CodecField, CodecType, MessageType } from "./model.js";
import { enterLengthDelimited, getWireType, makePackedTag, makeTag, skipValue } from "./tags.js";

/** Checks the value that follows a tag. It may leave the reader at any position; the caller resets it. */
export type ValueCheck = (from: Reader, found: Set<ReadProblem>, depth: number) => void;

/** The check for a tag that both fields accept, unless both hold messages. `undefined` if no value can be misread. */
export function createValueCheck(
  written: CodecField,
  read: CodecField,
  tag: number,
  path: string,
): ValueCheck | undefined {
  const [from, to] = [written.type, read.type];
  const misread: ReadProblem = {
    effect: "changed",
    path,
    message: `The reader takes the ${getTypeName(from)} for ${getTypeName(to)}, and gets another value.`,
  };
  if (getWireType(from) !== getWireType(to)) return (_, found) => void found.add(misread);
  if (getWireType(from) === WIRE_TYPE.lengthDelimited) return createBytesCheck(from, read, misread);

  const checkOne =
    from.kind === "enum" && to.kind === "enum" ? createEnumCheck(from, to, path) : createNumberCheck(from, to, misread);
  if (!checkOne || tag !== makePackedTag(written)) return checkOne;
  return (bytes, found, depth) => {
    const end = enterLengthDelimited(bytes);
    while (bytes.at < bytes.end) checkOne(bytes, found, depth);
    bytes.end = end;
  };
}

function getTypeName(type: CodecType): string {
  return "path" in type ? type.path : type.name;
}

function createBytesCheck(from: CodecType, read: CodecField, misread: ReadProblem): ValueCheck | undefined {
  const to = read.type;
  const [before, after] = [from, to].map((type) => (type.kind === "scalar" ? type.name : type.kind));
  if (before === after || (before === "string" && after === "bytes")) return undefined;
  const why =
    to.kind === "message" ? `The bytes are not a ${to.path}.` : "The bytes are not UTF-8, which a string must be.";
  const effect = to.kind === "message" || read.verifiesUtf8 ? "failed" : "changed";
  const invalid: ReadProblem = { effect, path: misread.path, message: why };
  return (bytes, found, depth) => {
    const end = enterLengthDelimited(bytes);
    const isValid =
      to.kind === "message"
        ? canParse(bytes, to, depth)
        : after === "bytes" || isUtf8(bytes.buffer(bytes.end - bytes.at));
    bytes.end = end;
    if (!isValid) found.add(invalid);
    else if (before !== "bytes") found.add(misread);
  };
}

function canParse(from: Reader, type: MessageType, depth: number): boolean {
  try {
    while (from.at < from.end) {
      const tag = from.unsigned();
      const { at, end } = from;
      const next = skipValue(from, tag, depth);
      const field = type.fields().get(tag >>> 3);
      if (field?.type.kind !== "message" || field.isGroup || tag !== makeTag(field)) continue;
      from.at = at;
      enterLengthDelimited(from);
      if (!canParse(from, field.type, depth + 1)) return false;
      [from.at, from.end] = [next, end];
    }
    return true;
  } catch (error) {
    return !asDecodeError(error);
  }
}

function createNumberCheck(from: CodecType, to: CodecType, misread: ReadProblem): ValueCheck | undefined {
  const [before, after] = [asNumberType(from), asNumberType(to)];
  if (before.name === after.name) return undefined;
  const [wire, asWritten, asRead] = [getWireType(from), interpretAs(before), interpretAs(after)];
  return (bytes, found) => {
    if (wire === WIRE_TYPE.varint) bytes.varint();
    else {
      bytes.low = bytes.view.getInt32(bytes.take(4), true);
      bytes.high = wire === WIRE_TYPE.fixed64 ? bytes.view.getInt32(bytes.take(4), true) : 0;
    }
    if (asWritten(bytes) !== asRead(bytes)) found.add(misread);
  };
}

type NumberType = Pick<ScalarType, "name" | "encoding" | "integer">;

/** An enum is sent as an int32. */
function asNumberType(type: CodecType): NumberType {
  return type.kind === "scalar" ? type : { name: "int32", encoding: "varint", integer: INT32_RANGE };
}

const FLOAT_BITS = new DataView(new ArrayBuffer(8));

/**
 * Interprets the bits in the reader's `low` and `high` as one type. A given value always comes as a `number` or always
 * as a `bigint`, so results can be compared with `!==`.
 */
function interpretAs({ name, encoding, integer }: NumberType): (from: Reader) => number | bigint {
  if (name === "bool") return ({ low, high }) => Number((low | high) !== 0);
  if (!integer) {
    return ({ low, high }) => {
      FLOAT_BITS.setInt32(0, low, true);
      FLOAT_BITS.setInt32(4, high, true);
      return name === "float" ? FLOAT_BITS.getFloat32(0, true) : FLOAT_BITS.getFloat64(0, true);
    };
  }
  const [isNarrow, isZigzag, isUnsigned] = [integer.bits === 32, encoding === "zigzag", !integer.isSigned];
  return (from) => {
    const { low, high } = from;
    if (isNarrow || (high === 0 && low >= 0)) return isZigzag ? (low >>> 1) ^ -(low & 1) : isUnsigned ? low >>> 0 : low;
    const bits = BigInt.asUintN(64, from.bigint());
    const value = isZigzag ? (bits >> 1n) ^ -(bits & 1n) : isUnsigned ? bits : from.bigint();
    return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  };
}

function createEnumCheck(from: CodecEnum, to: CodecEnum, field: string): ValueCheck | undefined {
  const problems = new Map<number, ReadProblem>();
  for (const { name, number } of from.constants) {
    const same = to.constants.filter((constant) => constant.number === number);
    const [taken] = same;
    const isRenamed = taken && from.path === to.path && !to.constants.some((constant) => constant.name === name);
    if (isRenamed || same.some((constant) => constant.name === name)) continue;
    const message = `${name} is read as ${taken?.name ?? `the unknown number ${number}`}.`;
    const related = [name, taken?.name ?? name].map((constant) => `${to.path}.${constant}`);
    getOrCompute(problems, number, (): ReadProblem => ({ effect: "changed", path: field, message, related }));
  }
  if (problems.size === 0) return undefined;
  return (bytes, found) => {
    bytes.varint();
    const problem = problems.get(bytes.low);
    if (problem) found.add(problem);
  };
}
