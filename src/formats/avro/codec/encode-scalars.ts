import { Buffer } from "node:buffer";
import type { JsonNode } from "../../../text/json-tree.js";
import { counted } from "../../../text/wording.js";
import { decimalText, toUnscaledBytes } from "../../shared/wire/decimals.js";
import { shortestFloat } from "../../shared/wire/json-numbers.js";
import {
  encodeUtf8,
  fromBase64,
  parseFloating,
  parseUuid,
  scaledInteger,
  unexpectedValue,
  unknownEnumName,
} from "../../shared/wire/json-values.js";
import { parseTemporal } from "../../shared/wire/temporal.js";
import type { Writer } from "../../shared/wire/writer.js";
import type { AvroType, EnumType } from "../schema/model.js";
import { findRendering, type Rendering } from "./renderings.js";

/** Encodes a scalar. Returns false if the value was coerced, that is, if `decode` would print it differently. */
export function encodeScalar(value: JsonNode, type: AvroType, isPlain: boolean, out: Writer): boolean {
  const rendering = isPlain ? findRendering(type) : undefined;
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
    default: {
      const size = type.kind === "fixed" ? type.size : undefined;
      const bytes = type.kind === "string" ? parseText(value) : parseBytes(value, isPlain, rendering, size);
      if (size === undefined) out.zigzag(bytes.length);
      else if (bytes.length !== size) throw unexpectedValue(counted(size, "byte"), value, ` That is ${bytes.length}.`);
      out.append(bytes);
      if (value.kind !== "string") return false;
      if (rendering?.kind === "decimal") return (value.value.split(".")[1] ?? "").length === rendering.scale;
      return type.kind === "string" || !isPlain || rendering !== undefined || bytes.toString("base64") === value.value;
    }
  }
}

function parseInteger(value: JsonNode, bits: 32 | 64, rendering: Rendering | undefined): bigint {
  const temporal = rendering?.kind === "decimal" || rendering?.kind === "uuid" ? undefined : rendering;
  const plain = value.kind === "number" ? scaledInteger(value.literal) : undefined;
  const integer = temporal ? parseTemporal(value, temporal) : plain;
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

function parseText(value: JsonNode): Buffer {
  if (value.kind !== "string") throw unexpectedValue("a string", value);
  return encodeUtf8(value.value, value.start);
}

function parseBytes(
  value: JsonNode,
  isPlain: boolean,
  rendering: Rendering | undefined,
  size: number | undefined,
): Buffer {
  if (rendering?.kind === "decimal") return encodeDecimal(value, rendering, size);
  const [parse, expected] = rendering
    ? [parseUuid, "a UUID"]
    : isPlain
      ? [fromBase64, "bytes in base64"]
      : [fromLatin1, "bytes as characters up to \\u00ff"];
  const bytes = value.kind === "string" && parse(value.value);
  if (!bytes) throw unexpectedValue(expected, value);
  return bytes;
}

function fromLatin1(text: string): Buffer | undefined {
  return /[\u0100-\uffff]/.test(text) ? undefined : Buffer.from(text, "latin1");
}

/** Encodes the unscaled value in two's complement, in as few bytes as possible unless a size is given. */
function encodeDecimal(value: JsonNode, { precision, scale }: Rendering & { kind: "decimal" }, size?: number): Buffer {
  const unscaled = scaledInteger(decimalText(value), scale);
  if (unscaled === undefined || String(unscaled).replace("-", "").length > precision) {
    throw unexpectedValue(
      `a decimal with at most ${precision - scale} digits before the point and ${scale} after it`,
      value,
    );
  }
  return toUnscaledBytes(unscaled, size);
}
