// Prints numbers straight into a `Writer`. The common cases create no string, since this is the decoder's hot path.
import { MINUS, POINT, type Writer } from "./writer.js";

/** The texts "0000" to "9999", each packed into one little-endian word. */
const FOUR_DIGITS = new Int32Array(10_000);
for (let n = 0; n < FOUR_DIGITS.length; n++)
  FOUR_DIGITS[n] = ((n < 10 ? 0x30303030 : (FOUR_DIGITS[(n / 10) | 0] as number)) >>> 8) | ((0x30 + (n % 10)) << 24);

/** Writes a number that is not negative, zero-padded to `width` digits. It must fit in `width`, which is at most 9. */
export function writeDigits(out: Writer, value: number, width: number): void {
  let at = out.reserve(width);
  const { view } = out;
  out.at = at + width;
  let rest = value | 0;
  let digits = width;
  if (digits > 8) {
    view.setUint8(at++, 0x30 + ((rest / 1e8) | 0));
    rest %= 1e8;
    digits = 8;
  }
  if (digits > 4) {
    const upper = (rest / 10_000) | 0;
    view.setInt32(at, (FOUR_DIGITS[upper] as number) >> (8 * (8 - digits)), true);
    view.setInt32(at + digits - 4, FOUR_DIGITS[rest - upper * 10_000] as number, true);
  } else view.setInt32(at, (FOUR_DIGITS[rest] as number) >> (8 * (4 - digits)), true);
}

/** The first entry is 0 instead of 1, so that `countDigits` gives zero one digit. */
const POWERS_OF_TEN = Int32Array.of(0, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9);

/**
 * Estimates from the number of bits and then corrects, without a branch to mispredict. 1233 / 4096 is about log10(2).
 */
function countDigits(value: number): number {
  const guess = ((32 - Math.clz32(value)) * 1233) >> 12;
  return guess + 1 + ((value - (POWERS_OF_TEN[guess] as number)) >> 31);
}

/** Writes a signed 64-bit integer that is given as two 32-bit halves. */
export function writeInt64(out: Writer, low: number, high: number): void {
  if (high === 0 && low >>> 0 < 1e9) writeDigits(out, low, countDigits(low));
  else writeWideInt64(out, low, high);
}

export function writeUint64(out: Writer, low: number, high: number): void {
  if (high >= 0) writeInt64(out, low, high);
  else out.ascii(String((BigInt(high >>> 0) << 32n) | BigInt(low >>> 0)));
}

/** An integer whose high half is below this is under 2^52, so arithmetic on it as a double is exact. */
export const EXACT_HIGH = 2 ** 20;

function writeWideInt64(out: Writer, low: number, high: number): void {
  if (high >= EXACT_HIGH || high < -EXACT_HIGH) {
    out.ascii(String((BigInt(high) << 32n) | BigInt(low >>> 0)));
    return;
  }
  if (high < 0) out.byte(MINUS);
  const magnitude = Math.abs(high * 2 ** 32 + (low >>> 0));
  const upper = Math.floor(magnitude / 1e8) | 0;
  const lower = (magnitude - upper * 1e8) | 0;
  if (upper > 0) writeDigits(out, upper, countDigits(upper));
  writeDigits(out, lower, upper > 0 ? 8 : countDigits(lower));
}

/** Writes the shortest decimal that parses back to the same double. NaN and the infinities are written as strings. */
export function writeDouble(out: Writer, value: number): void {
  // Fast path for up to six decimals. Two different decimals of up to 15 digits never parse to the same double, so if
  // this one parses back to the value, it is the shortest that does.
  const magnitude = Math.abs(value);
  const millionths = Math.round(magnitude * 1e6);
  if (!(magnitude > 0 && magnitude < 1e9 && millionths / 1e6 === magnitude)) {
    out.ascii(formatDouble(value));
    return;
  }
  if (value < 0) out.byte(MINUS);
  const whole = magnitude | 0;
  writeDigits(out, whole, countDigits(whole));
  let fraction = (millionths - whole * 1e6) | 0;
  if (fraction === 0) return;
  let width = 6;
  for (; fraction % 10 === 0; width--) fraction = (fraction / 10) | 0;
  out.byte(POINT);
  writeDigits(out, fraction, width);
}

export function formatDouble(value: number): string {
  if (!Number.isFinite(value)) return `"${value}"`;
  return Object.is(value, -0) ? "-0" : String(value);
}

/** Given a 32-bit float, returns the double that prints as the shortest decimal that parses back to that float. */
export function shortestFloat(value: number): number {
  const magnitude = Math.abs(value);
  if (magnitude === 0 || !Number.isFinite(magnitude)) return value;
  if (magnitude >= 1e-3 && magnitude < 1e7) {
    for (let scale = 1; scale <= 1e11; scale *= 10) {
      const candidate = Math.round(magnitude * scale) / scale;
      if (readsBack(candidate, magnitude)) return Math.sign(value) * candidate;
    }
  }
  for (let decimals = 0; ; decimals++) {
    const [digits = "", exponent] = magnitude.toExponential(decimals).replace(".", "").split("e");
    // Floats are twice as far apart above a power of two, so the next decimal up may work where the nearest does not.
    for (const step of [0, 1]) {
      const candidate = Number(`${Number(digits) + step}e${Number(exponent) - decimals}`);
      if (readsBack(candidate, magnitude)) return Math.sign(value) * candidate;
    }
  }
}

function readsBack(candidate: number, float: number): boolean {
  if (Math.fround(candidate) !== float) return false;
  // Double rounding: a decimal that lands exactly between two floats as a double may really be nearer the other.
  const mirror = 2 * candidate - float;
  return candidate === float || Number.isInteger(candidate) || Math.fround(mirror) !== mirror;
}
