import { MINUS, POINT, type Writer } from "./writer.js";

/** "0000" to "9999", each as the four bytes of one word. */
const QUADS = new Int32Array(10_000);
for (let n = 0; n < QUADS.length; n++)
  QUADS[n] = ((n < 10 ? 0x30303030 : (QUADS[(n / 10) | 0] as number)) >>> 8) | ((0x30 + (n % 10)) << 24);

/** A number of at most `width` digits, and at most 9, with zeros in front. */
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
    view.setInt32(at, (QUADS[upper] as number) >> (8 * (8 - digits)), true);
    view.setInt32(at + digits - 4, QUADS[rest - upper * 10_000] as number, true);
  } else view.setInt32(at, (QUADS[rest] as number) >> (8 * (4 - digits)), true);
}

/** Ten to the power of the index, but 0 for a number that has one digit like 1. */
const POWERS = Int32Array.of(0, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9);

/** From the number of bits, without a branch that the processor would have to guess. 1233 / 4096 is log10(2). */
function widthOf(value: number): number {
  const guess = ((32 - Math.clz32(value)) * 1233) >> 12;
  return guess + 1 + ((value - (POWERS[guess] as number)) >> 31);
}

/** A signed 64-bit number, given in halves. */
export function writeInt64(out: Writer, low: number, high: number): void {
  if (high === 0 && low >>> 0 < 1e9) writeDigits(out, low, widthOf(low));
  else writeWide(out, low, high);
}

export function writeUint64(out: Writer, low: number, high: number): void {
  if (high >= 0) writeInt64(out, low, high);
  else out.ascii(String((BigInt(high >>> 0) << 32n) | BigInt(low >>> 0)));
}

/** Below this high half, a number is under 2^52, where the arithmetic on it here is exact. */
export const EXACT_HIGH = 2 ** 20;

function writeWide(out: Writer, low: number, high: number): void {
  if (high >= EXACT_HIGH || high < -EXACT_HIGH) {
    out.ascii(String((BigInt(high) << 32n) | BigInt(low >>> 0)));
    return;
  }
  if (high < 0) out.byte(MINUS);
  const size = Math.abs(high * 2 ** 32 + (low >>> 0));
  const upper = Math.floor(size / 1e8) | 0;
  const lower = (size - upper * 1e8) | 0;
  if (upper > 0) writeDigits(out, upper, widthOf(upper));
  writeDigits(out, lower, upper > 0 ? 8 : widthOf(lower));
}

/** The shortest number that reads back to the same 64 bits. */
export function writeDouble(out: Writer, value: number): void {
  // Two decimals of up to 15 digits never share a double, so one that reads back is the shortest.
  const size = Math.abs(value);
  const millionths = Math.round(size * 1e6);
  if (!(size > 0 && size < 1e9 && millionths / 1e6 === size)) {
    out.ascii(spell(value));
    return;
  }
  if (value < 0) out.byte(MINUS);
  const whole = size | 0;
  writeDigits(out, whole, widthOf(whole));
  let fraction = (millionths - whole * 1e6) | 0;
  if (fraction === 0) return;
  let width = 6;
  for (; fraction % 10 === 0; width--) fraction = (fraction / 10) | 0;
  out.byte(POINT);
  writeDigits(out, fraction, width);
}

function spell(value: number): string {
  if (!Number.isFinite(value)) return `"${value}"`;
  return Object.is(value, -0) ? "-0" : String(value);
}

/** The double whose shortest spelling is the shortest that reads back to the same 32 bits. */
export function shortestFloat(value: number): number {
  const size = Math.abs(value);
  if (size === 0 || !Number.isFinite(size)) return value;
  if (size >= 1e-3 && size < 1e7) {
    for (let scale = 1; scale <= 1e11; scale *= 10) {
      const candidate = Math.round(size * scale) / scale;
      if (readsBack(candidate, size)) return Math.sign(value) * candidate;
    }
  }
  for (let decimals = 0; ; decimals++) {
    const [digits = "", exponent] = size.toExponential(decimals).replace(".", "").split("e");
    // Above a power of two the floats lie twice as far apart, so the next decimal up may do where the nearest fails.
    for (const step of [0, 1]) {
      const candidate = Number(`${Number(digits) + step}e${Number(exponent) - decimals}`);
      if (readsBack(candidate, size)) return Math.sign(value) * candidate;
    }
  }
}

function readsBack(candidate: number, float: number): boolean {
  if (Math.fround(candidate) !== float) return false;
  // A fraction that became a tie only by being rounded to a double may belong to the other float.
  const mirror = 2 * candidate - float;
  return candidate === float || Number.isInteger(candidate) || Math.fround(mirror) !== mirror;
}
