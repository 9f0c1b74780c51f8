import { Buffer } from "node:buffer";
import type { JsonNode } from "../../../text/json-tree.js";
import { counted } from "../../../text/wording.js";
import { parseDate, parseDateTime, parseTime } from "../../wire/calendar.js";
import { shortestFloat } from "../../wire/json-numbers.js";
import { floatingOf, fromBase64, fromUuid, misfit, notAmong, scaledInteger, utf8Of } from "../../wire/json-values.js";
import type { Writer } from "../../wire/writer.js";
import type { AvroType, EnumType } from "../model.js";
import { type Logical, logicalOf } from "./logical.js";

/** Writes a value that holds no others. The result is false if `decode` would print it in another way. */
export function encodeScalar(value: JsonNode, type: AvroType, isPlain: boolean, out: Writer): boolean {
  const logical = isPlain ? logicalOf(type) : undefined;
  switch (type.kind) {
    case "null":
      if (value.kind !== "null") throw misfit("null", value);
      return true;
    case "boolean":
      if (value.kind !== "boolean") throw misfit("true or false", value);
      out.byte(Number(value.value));
      return true;
    case "int":
    case "long":
      out.zigzag(integerOf(value, type.kind === "int" ? 32 : 64, logical));
      return value.kind === "string" || (!logical && value.kind === "number" && /^(0|-?[1-9]\d*)$/.test(value.literal));
    case "float":
    case "double":
      return encodeFloating(value, type.kind, out);
    case "enum":
      out.zigzag(symbolIndex(value, type));
      return true;
    default: {
      const size = type.kind === "fixed" ? type.size : undefined;
      const bytes = type.kind === "string" ? textOf(value) : bytesOf(value, isPlain, logical, size);
      if (size === undefined) out.zigzag(bytes.length);
      else if (bytes.length !== size) throw misfit(counted(size, "byte"), value, ` That is ${bytes.length}.`);
      out.append(bytes);
      if (value.kind !== "string") return false;
      if (logical?.kind === "decimal") return (value.value.split(".")[1] ?? "").length === logical.scale;
      return type.kind === "string" || !isPlain || logical !== undefined || bytes.toString("base64") === value.value;
    }
  }
}

const EXAMPLES = {
  date: "2026-01-31",
  time: "13:05:00.250",
  timestamp: "2026-01-31T13:05:00.250Z",
  "local-timestamp": "2026-01-31T13:05:00.250",
};

function integerOf(value: JsonNode, bits: 32 | 64, logical: Logical | undefined): bigint {
  const moment = logical?.kind === "decimal" || logical?.kind === "uuid" ? undefined : logical;
  let integer = value.kind === "number" ? scaledInteger(value.literal) : undefined;
  if (value.kind === "string" && moment?.kind === "date") {
    const day = parseDate(value.value);
    integer = day === undefined ? undefined : BigInt(day);
  } else if (value.kind === "string" && moment && moment.kind !== "date") {
    const { kind, decimals } = moment;
    const nanos = kind === "time" ? parseTime(value.value) : parseDateTime(value.value, kind === "timestamp");
    const unit = 10n ** BigInt(9 - decimals);
    if (nanos && nanos % unit !== 0n) throw misfit(`a ${kind} with at most ${decimals} decimals`, value);
    integer = nanos === undefined ? undefined : nanos / unit;
  }
  const name = bits === 32 ? "an int" : "a long";
  if (integer === undefined) throw misfit(moment ? `a ${moment.kind} such as "${EXAMPLES[moment.kind]}"` : name, value);
  if (BigInt.asIntN(bits, integer) !== integer) throw misfit(name, value, ` That does not fit in ${bits} bits.`);
  return integer;
}

function encodeFloating(value: JsonNode, kind: "float" | "double", out: Writer): boolean {
  const isWord = value.kind === "string" && !/\d/.test(value.value);
  const text = value.kind === "number" ? value.literal : isWord ? value.value : "";
  const number = floatingOf(text, kind === "float" ? 32 : 64);
  if (number === undefined) throw misfit(`a ${kind}`, value);
  if (kind === "float") out.fixed(4, (view, at) => view.setFloat32(at, number, true));
  else out.fixed(8, (view, at) => view.setFloat64(at, number, true));
  const printed = kind === "float" ? shortestFloat(Math.fround(number)) : number;
  return Object.is(printed, number) && scaledInteger(text) === scaledInteger(String(printed));
}

function symbolIndex(value: JsonNode, { symbols }: EnumType): number {
  const names = [...symbols.keys()];
  const index = value.kind === "string" ? names.indexOf(value.value) : -1;
  if (index >= 0) return index;
  throw notAmong(names, value);
}

function textOf(value: JsonNode): Buffer {
  if (value.kind !== "string") throw misfit("a string", value);
  return utf8Of(value.value, value.start);
}

function bytesOf(value: JsonNode, isPlain: boolean, logical: Logical | undefined, size: number | undefined): Buffer {
  if (logical?.kind === "decimal") return decimalOf(value, logical, size);
  const [parse, expected] = logical
    ? [fromUuid, "a UUID"]
    : isPlain
      ? [fromBase64, "bytes in base64"]
      : [fromLatin1, "bytes as characters up to \\u00ff"];
  const bytes = value.kind === "string" && parse(value.value);
  if (!bytes) throw misfit(expected, value);
  return bytes;
}

function fromLatin1(text: string): Buffer | undefined {
  return /[\u0100-\uffff]/.test(text) ? undefined : Buffer.from(text, "latin1");
}

/** In two's complement, as short as it can be unless a size is given. */
function decimalOf(value: JsonNode, { precision, scale }: Logical & { kind: "decimal" }, size?: number): Buffer {
  const text = value.kind === "number" ? value.literal : value.kind === "string" ? value.value : "";
  const unscaled = scaledInteger(text, scale);
  if (unscaled === undefined || String(unscaled).replace("-", "").length > precision) {
    throw misfit(`a decimal with at most ${precision - scale} digits before the point and ${scale} after it`, value);
  }
  const length = size ?? ((unscaled < 0n ? ~unscaled : unscaled).toString(2).length >> 3) + 1;
  return Buffer.from(
    BigInt.asUintN(8 * length, unscaled)
      .toString(16)
      .padStart(2 * length, "0"),
    "hex",
  );
}
