// Decimals as Java's BigDecimal holds them: an unscaled integer, stored in big-endian two's complement, and a scale.
// 12.34 is 1234 with the scale 2. They are printed as JSON strings, so that no parser takes them for doubles.
import { Buffer } from "node:buffer";
import type { JsonNode } from "../../../text/json-tree.js";
import { DecodeError } from "./errors.js";
import type { Reader } from "./reader.js";
import type { Writer } from "./writer.js";

/** Converting a decimal takes more than linear time, and no database has one near this size. */
const MAX_BYTES = 2 ** 16;
const MAX_DIGITS = Math.ceil(8 * MAX_BYTES * Math.log10(2));
/** The largest scale that PostgreSQL lets a column declare. Beyond it, an exponent stands for the zeros. */
const MAX_PLAIN_SCALE = 1000;

/** Reads the next `length` bytes as an unscaled integer. Up to 48 bits are a number, which holds them exactly. */
export function readUnscaled(from: Reader, length: number): number | bigint {
  if (length > 6) return readLargeInteger(from, length);
  const start = from.take(length);
  let value = length > 0 ? from.view.getInt8(start) : 0;
  for (let at = start + 1; at < from.at; at++) value = value * 256 + from.view.getUint8(at);
  return value;
}

function readLargeInteger(from: Reader, length: number): bigint {
  const bytes = from.buffer(length);
  if (length > MAX_BYTES) throw new DecodeError(`A decimal of ${length} bytes is beyond the limit of 64 KiB.`);
  return BigInt.asIntN(8 * length, BigInt(`0x${bytes.toString("hex")}`));
}

/** Prints exactly `scale` decimal places. The scale must not be negative. */
export function writePlainDecimal(out: Writer, unscaled: number | bigint, scale: number): void {
  // Reserve first, so that an absurd scale hits the writer's size limit before any padding is built.
  out.reserve(scale);
  const digits = String(unscaled < 0 ? -unscaled : unscaled).padStart(scale + 1, "0");
  const point = digits.length - scale;
  out.ascii(`"${unscaled < 0 ? "-" : ""}${digits.slice(0, point)}${scale > 0 ? "." : ""}${digits.slice(point)}"`);
}

/** Prints a decimal whose schema gives the scale, which may be any int. 12 with the scale -3 is "12000". */
export function writeFixedScaleDecimal(out: Writer, unscaled: number | bigint, scale: number): void {
  if (scale < 0 && scale >= -MAX_PLAIN_SCALE) writePlainDecimal(out, BigInt(unscaled) * 10n ** BigInt(-scale), 0);
  else writeVariableScaleDecimal(out, unscaled, scale);
}

/** Prints a decimal so that `parseDecimal` finds its scale again. 12 with the scale -3 is "1.2E+4", as in Java. */
export function writeVariableScaleDecimal(out: Writer, unscaled: number | bigint, scale: number): void {
  if (scale >= 0 && scale <= MAX_PLAIN_SCALE) {
    writePlainDecimal(out, unscaled, scale);
    return;
  }
  const digits = String(unscaled < 0 ? -unscaled : unscaled);
  const exponent = digits.length - 1 - scale;
  const mantissa = digits.length > 1 ? `${digits[0]}.${digits.slice(1)}` : digits;
  out.ascii(`"${unscaled < 0 ? "-" : ""}${mantissa}E${exponent < 0 ? "" : "+"}${exponent}"`);
}

export interface Decimal {
  readonly unscaled: bigint;
  readonly scale: number;
}

/** The text of a decimal that is given as a JSON number or string. Empty for any other value. */
export function decimalText(value: JsonNode): string {
  return value.kind === "number" ? value.literal : value.kind === "string" ? value.value : "";
}

/** Parses a decimal with the scale at which it is written, so "1.50" is 150 with the scale 2. */
export function parseDecimal(text: string): Decimal | undefined {
  const [, whole, fraction = "", exponent = "0"] = /^([+-]?\d+)(?:\.(\d+))?(?:[eE]([+-]?\d+))?$/.exec(text) ?? [];
  const scale = fraction.length - Number(exponent);
  if (whole === undefined || scale !== (scale | 0) || whole.length + fraction.length > MAX_DIGITS + 1) return undefined;
  return { unscaled: BigInt(whole + fraction), scale };
}

/** Keeps a short text, such as `1e999999999`, from becoming a huge integer. */
const MAX_SHIFT = 10_000;

/** The same number with another scale, or `undefined` if that would drop a digit or add too many. */
export function rescale({ unscaled, scale: from }: Decimal, scale: number): Decimal | undefined {
  if (unscaled === 0n || scale === from) return { unscaled, scale };
  if (Math.abs(scale - from) > MAX_SHIFT) return undefined;
  const unit = 10n ** BigInt(Math.abs(scale - from));
  if (scale > from) return { unscaled: unscaled * unit, scale };
  return unscaled % unit === 0n ? { unscaled: unscaled / unit, scale } : undefined;
}

/** The bytes of an unscaled integer, as few as possible. If those are fewer than `size`, the sign is extended. */
export function toUnscaledBytes(unscaled: bigint, size = 0): Buffer {
  const length = Math.max(size, ((unscaled < 0n ? ~unscaled : unscaled).toString(2).length >> 3) + 1);
  const hex = BigInt.asUintN(8 * length, unscaled).toString(16);
  return Buffer.from(hex.padStart(2 * length, "0"), "hex");
}
