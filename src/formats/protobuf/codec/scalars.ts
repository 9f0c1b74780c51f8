import type { JsonNode } from "../../../text/json-tree.js";
import { decimalText } from "../../shared/wire/decimals.js";
import {
  encodeUtf8,
  fromBase64,
  parseFloating,
  scaledInteger,
  unexpectedValue,
} from "../../shared/wire/json-values.js";
import type { Writer } from "../../shared/wire/writer.js";
import type { IntegerRange, ScalarType } from "../schema/scalar-types.js";
import { SCALAR_TYPES, wrapToRange } from "../schema/scalar-types.js";

/** A scalar type, with how to encode it. */
export interface CodecScalar extends ScalarType {
  /** The default value, as JSON. */
  readonly zero: string;
  /** The default value, and no other, is written as bytes that are all zero. */
  encode(value: JsonNode, out: Writer): void;
}

export const CODEC_SCALARS: ReadonlyMap<string, CodecScalar> = new Map(
  [...SCALAR_TYPES].map(([name, type]) => [name, { ...type, ...createEncoder(type) }]),
);

/** Takes a number or a string of digits, as ProtoJSON allows for every integer type. */
export function parseInteger(value: JsonNode, typeName: string, range: IntegerRange): bigint {
  const integer = scaledInteger(decimalText(value));
  if (integer !== undefined && wrapToRange(integer, range) === integer) return integer;
  throw unexpectedValue(
    `${typeName.startsWith("i") ? "an" : "a"} ${typeName}`,
    value,
    integer ? " That is out of its range." : "",
  );
}

type ScalarEncoder = Pick<CodecScalar, "zero" | "encode">;

function createEncoder(type: ScalarType): ScalarEncoder {
  const { name, encoding, integer } = type;
  if (integer) return integerEncoder(type, integer);
  if (encoding === "float" || encoding === "double") return floatEncoder(encoding);
  return encoding === "bytes" ? bytesEncoder(name) : boolEncoder();
}

function integerEncoder({ name, encoding }: ScalarType, range: IntegerRange): ScalarEncoder {
  const encode = (value: JsonNode, out: Writer): void => {
    const number = parseInteger(value, name, range);
    if (encoding === "fixed64") out.fixed(8, (view, at) => view.setBigInt64(at, number, true));
    else if (encoding === "fixed32") out.fixed(4, (view, at) => view.setInt32(at, Number(number), true));
    else if (encoding === "zigzag") out.zigzag(number);
    else out.varint(number);
  };
  return { zero: range.bits === 64 ? '"0"' : "0", encode };
}

function floatEncoder(name: "float" | "double"): ScalarEncoder {
  const encode = (value: JsonNode, out: Writer): void => {
    const number = parseFloating(decimalText(value), name === "float" ? 32 : 64);
    if (number === undefined) throw unexpectedValue(`a ${name}`, value);
    if (name === "float") out.fixed(4, (view, at) => view.setFloat32(at, number, true));
    else out.fixed(8, (view, at) => view.setFloat64(at, number, true));
  };
  return { zero: "0", encode };
}

function bytesEncoder(name: string): ScalarEncoder {
  const encode = (value: JsonNode, out: Writer): void => {
    const bytes =
      value.kind === "string" && (name === "string" ? encodeUtf8(value.value, value.start) : fromBase64(value.value));
    if (!bytes) throw unexpectedValue(name === "string" ? "a string" : "bytes in base64", value);
    out.varint(bytes.length);
    out.append(bytes);
  };
  return { zero: '""', encode };
}

function boolEncoder(): ScalarEncoder {
  const encode = (value: JsonNode, out: Writer): void => {
    if (value.kind !== "boolean") throw unexpectedValue("true or false", value);
    out.byte(Number(value.value));
  };
  return { zero: "false", encode };
}
