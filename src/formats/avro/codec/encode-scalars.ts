import type { JsonNode } from "../../../text/json-tree.js";
import { isTemporal } from "../../shared/connect-types.js";
import { shortestFloat } from "../../shared/wire/json-numbers.js";
import {
  encodeUtf8,
  parseFloating,
  scaledInteger,
  unexpectedValue,
  unknownEnumName,
} from "../../shared/wire/json-values.js";
import { parseTemporal } from "../../shared/wire/temporal.js";
import type { Writer } from "../../shared/wire/writer.js";
import type { AvroType, EnumType } from "../schema/model.js";
import { encodeBytes, encodeVariableScaleDecimal } from "./encode-bytes.js";
import { findRendering, type JsonStyle, type Rendering } from "./renderings.js";

/** Encodes a scalar. Returns false if the value was coerced, that is, if it is not in its type's usual form. */
export function encodeScalar(value: JsonNode, type: AvroType, style: JsonStyle | "default", out: Writer): boolean {
  const rendering = findRendering(type, style);
  switch (type.kind) {
    case "null":
      if (value.kind !== "null") throw unexpectedValue("null", value);
      return true;
    case "boolean":
      if (value.kind !== "boolean") throw unexpectedValue("true or false", value);
      out.byte(Number(value.value));
      return true;
    case "int":
    case "long":
      out.zigzag(parseInteger(value, type.kind === "int" ? 32 : 64, rendering));
      return (
        value.kind === "string" || (!rendering && value.kind === "number" && /^(0|-?[1-9]\d*)$/.test(value.literal))
      );
    case "float":
    case "double":
      return encodeFloating(value, type.kind, out);
    case "enum":
      out.zigzag(symbolIndex(value, type));
      return true;
    case "string":
      if (value.kind !== "string") throw unexpectedValue("a string", value);
      encodeString(value.value, value.start, out);
      return true;
    case "record":
      return encodeVariableScaleDecimal(value, type, out);
    default:
      return encodeBytes(
        value,
        type,
        rendering ?? (style === "avro" || style === "default" ? "latin1" : "base64"),
        out,
      );
  }
}

/** `offset` is where the string starts in its JSON text. */
export function encodeString(text: string, offset: number, out: Writer): void {
  const bytes = encodeUtf8(text, offset);
  out.zigzag(bytes.length);
  out.append(bytes);
}

function parseInteger(value: JsonNode, bits: 32 | 64, rendering: Rendering | undefined): bigint {
  const integer = isTemporal(rendering)
    ? parseTemporal(value, rendering)
    : value.kind === "number"
      ? scaledInteger(value.literal)
      : undefined;
  const name = bits === 32 ? "an int" : "a long";
  if (integer === undefined) throw unexpectedValue(name, value);
  if (BigInt.asIntN(bits, integer) !== integer)
    throw unexpectedValue(name, value, ` That does not fit in ${bits} bits.`);
  return integer;
}

function encodeFloating(value: JsonNode, kind: "float" | "double", out: Writer): boolean {
  const isWord = value.kind === "string" && !/\d/.test(value.value);
  const text = value.kind === "number" ? value.literal : isWord ? value.value : "";
  const number = parseFloating(text, kind === "float" ? 32 : 64);
  if (number === undefined) throw unexpectedValue(`a ${kind}`, value);
  if (kind === "float") out.fixed(4, (view, at) => view.setFloat32(at, number, true));
  else out.fixed(8, (view, at) => view.setFloat64(at, number, true));
  const printed = kind === "float" ? shortestFloat(Math.fround(number)) : number;
  return Object.is(printed, number) && scaledInteger(text) === scaledInteger(String(printed));
}

function symbolIndex(value: JsonNode, { symbols }: EnumType): number {
  const names = [...symbols.keys()];
  const index = value.kind === "string" ? names.indexOf(value.value) : -1;
  if (index >= 0) return index;
  throw unknownEnumName(names, value);
}
