// Connect's decimals and times as JSON values: from the form that its JSON converters write to the printed one, and
// from the printed one to what is stored. Every function throws a `ValueError` for a value that does not fit its type.
import type { Buffer } from "node:buffer";
import { getMember, isInteger, type JsonNode } from "../../text/json-tree.js";
import type { ConnectType } from "./connect-types.js";
import { asDecodeError } from "./wire/body.js";
import {
  type Decimal,
  decimalText,
  parseDecimal,
  readUnscaled,
  rescale,
  writeFixedScaleDecimal,
  writeVariableScaleDecimal,
} from "./wire/decimals.js";
import { ValueError, withPathStep } from "./wire/errors.js";
import { fromBase64, unexpectedValue } from "./wire/json-values.js";
import { Reader } from "./wire/reader.js";
import { createTemporalWriter } from "./wire/temporal.js";
import { Writer } from "./wire/writer.js";

export const ALSO_BASE64 =
  "A value was taken as a decimal, but is also base64. If it is base64, leave out --connect-types.";

const [reader, scratch] = [new Reader(), new Writer()];

/** The JSON text to print for a count, for a decimal in base64 or as a number, or for a struct of scale and value. */
export function printConnectValue(value: JsonNode, type: ConnectType): string {
  if (type.kind === "fixed-scale-decimal") {
    const written = value.kind === "number" ? parseDecimal(value.literal) : undefined;
    if (!written) return printDecimal({ unscaled: readBase64(value), scale: type.scale }, true);
    // Connect does not hold a number to the schema's scale, so one with more decimal places keeps them.
    const rescaled = rescale(written, type.scale);
    return printDecimal(rescaled ?? written, rescaled !== undefined);
  }
  if (type.kind === "variable-scale-decimal") {
    const [scale, bytes] = [getMember(value, "scale"), getMember(value, "value")];
    if (!isInteger(scale, 32) || !bytes || value.kind !== "object" || value.members.size !== 2)
      throw unexpectedValue("an object with a scale and a value", value);
    return printDecimal({ unscaled: withPathStep("value", () => readBase64(bytes)), scale: Number(scale.literal) });
  }
  if (!isInteger(value, 64)) throw unexpectedValue(`a ${type.kind} as an integer`, value);
  const count = BigInt(value.literal);
  [reader.low, reader.high] = [Number(BigInt.asIntN(32, count)), Number(count >> 32n)];
  return print((out) => createTemporalWriter(type)(reader, out));
}

/** A decimal as a JSON string. */
export function printDecimal({ unscaled, scale }: Decimal, hasFixedScale = false): string {
  return print((out) => (hasFixedScale ? writeFixedScaleDecimal : writeVariableScaleDecimal)(out, unscaled, scale));
}

/** Parses a printed decimal, or a number. Without `scale`, it has as many decimal places as it is written with. */
export function parseConnectDecimal(value: JsonNode, scale?: number): Decimal {
  const written = parseDecimal(decimalText(value));
  if (!written) throw unexpectedValue('a decimal such as "12.34"', value);
  const decimal = scale === undefined ? written : rescale(written, scale);
  if (!decimal) throw unexpectedValue(`a decimal of scale ${scale}`, value);
  return decimal;
}

/** The bytes for a string that is base64 exactly as it is printed. Looser forms would let a typo pass for a decimal. */
export function fromExactBase64(value: JsonNode): Buffer | undefined {
  const bytes = value.kind === "string" && value.value !== "" ? fromBase64(value.value) : undefined;
  return bytes?.toString("base64") === decimalText(value) ? bytes : undefined;
}

function readBase64(value: JsonNode): bigint {
  const bytes = value.kind === "string" ? fromBase64(value.value) : undefined;
  if (!bytes?.length) throw unexpectedValue("a decimal's bytes in base64", value);
  try {
    return BigInt(readUnscaled(reader.open(bytes), bytes.length));
  } catch (error) {
    throw new ValueError(asDecodeError(error).message, value.start);
  }
}

function print(write: (out: Writer) => void): string {
  scratch.at = 0;
  write(scratch);
  return scratch.bytes.toString("latin1", 0, scratch.at);
}
