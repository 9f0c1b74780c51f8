import { printAwkwardDouble, shortestFloat } from "./host";
import {
  EIGHT_ZEROS,
  powerOfTen,
  printBelow1e8,
  printPadded,
  printUnsigned,
  TEN_TO_THE_8,
  toEightDigits,
} from "./integers";
import { MINUS, POINT, printByte } from "./output";

/** Prints the shortest decimal that parses back to the same 32-bit float. */
export function printFloat(out: i32, value: f64): i32 {
  return printDouble(out, shortestFloat(f32(value)));
}

/**
 * Two different decimals of up to 15 digits never parse to the same double. So if the nearest one parses back to the
 * value, it is the shortest that does, once its trailing zeros are gone.
 */
export function printDouble(out: i32, value: f64): i32 {
  const magnitude = abs(value);
  const isPlain = (magnitude >= 1e-6 && magnitude < 1e14) || reinterpret<i64>(value) === 0;
  if (!isPlain) return printAwkwardDouble(out, value);
  store<u8>(out, MINUS);
  const start = out + i32(value < 0);

  // Fast path: most doubles have few digits, as prices and coordinates do.
  const hundredMillionths = nearest(magnitude * 1e8);
  if (magnitude < 1e7 && hundredMillionths / 1e8 === magnitude) {
    const whole = i32(magnitude);
    const fraction = u32(i64(hundredMillionths) - whole * TEN_TO_THE_8);
    const point = printBelow1e8(start, whole);
    return fraction === 0 ? point : printTrimmed(printByte(point, POINT), fraction);
  }

  const whole = u64(i64(magnitude));
  // As many as keep all the digits below 2^49, which has 15. 1233 / 4096 is just under log10(2).
  const decimals = ((49 - i32(64 - clz(whole))) * 1233) >> 12;
  const unit = i64(powerOfTen(decimals));
  const scaled = nearest(magnitude * f64(unit));
  if (scaled / f64(unit) !== magnitude) return printAwkwardDouble(out, value);

  const point = printUnsigned(start, whole);
  const fraction = u64(i64(scaled)) - whole * unit;
  return fraction === 0 ? point : printFraction(printByte(point, POINT), 10 * fraction * powerOfTen(15 - decimals));
}

/** Prints a number padded to 16 digits, without its trailing zeros. It must not be zero. */
function printFraction(out: i32, value: u64): i32 {
  const upper = u32(value / TEN_TO_THE_8);
  const lower = u32(value % TEN_TO_THE_8);
  return lower === 0 ? printTrimmed(out, upper) : printTrimmed(printPadded(out, upper, 8), lower);
}

/** The same for eight digits. */
function printTrimmed(out: i32, value: u32): i32 {
  const digits = toEightDigits(value);
  store<u64>(out, digits | EIGHT_ZEROS);
  return out + 8 - i32(clz(digits) >> 3);
}
