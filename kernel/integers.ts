import { DIGIT_TABLE } from "../src/formats/shared/kernel/memory-map";
import { MINUS, printByte } from "./output";

export const EIGHT_ZEROS: u64 = 0x3030303030303030;
export const TEN_TO_THE_8: u64 = 100_000_000;

// biome-ignore format: a table
const POWERS_OF_TEN = memory.data<u64>([
  1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000, 1_000_000_000, 10_000_000_000, 100_000_000_000,
  1_000_000_000_000, 10_000_000_000_000, 100_000_000_000_000, 1_000_000_000_000_000,
]);

/** For an exponent from 0 to 15. */
export function powerOfTen(exponent: i32): u64 {
  return load<u64>(POWERS_OF_TEN + 8 * exponent);
}

assert(i32(__data_end) <= DIGIT_TABLE, "The kernel's constants must end before the table.");
// The table has the digits of 0000 to 9999. Arithmetic would spare this table, but each number would wait twice as long for its result.
for (let value = 0; value < 10_000; value++) {
  const upper = value < 10 ? 0 : load<u32>(DIGIT_TABLE + 4 * (value / 10));
  store<u32>(DIGIT_TABLE + 4 * value, (upper >> 8) | ((value % 10) << 24));
}

/** The digits of a number below 10^8, as bytes from 0 to 9 with the first digit lowest. */
export function toEightDigits(value: u32): u64 {
  // This divides by 10,000, exactly for any such number.
  const upper = u32((u64(value) * 109_951_163) >> 40);
  return u64(load<u32>(4 * upper, DIGIT_TABLE)) | (u64(load<u32>(4 * (value - 10_000 * upper), DIGIT_TABLE)) << 32);
}

/** Pads with zeros to `width` digits, from 1 to 8. The number must fit. */
export function printPadded(out: i32, value: u32, width: i32): i32 {
  store<u64>(out, (toEightDigits(value) | EIGHT_ZEROS) >> u64(64 - 8 * width));
  return out + width;
}

export function printBelow1e8(out: i32, value: u32): i32 {
  const digits = toEightDigits(value);
  // The last digit is printed even if it is a zero.
  const zeroBits = ctz(digits | (1 << 56)) & 56;
  store<u64>(out, (digits | EIGHT_ZEROS) >> zeroBits);
  return out + 8 - i32(zeroBits >> 3);
}

export function printUnsigned(out: i32, value: u64): i32 {
  return value < TEN_TO_THE_8 ? printBelow1e8(out, u32(value)) : printLarge(out, value);
}

function printLarge(out: i32, value: u64): i32 {
  const upper = value / TEN_TO_THE_8;
  return printPadded(printUnsigned(out, upper), u32(value - upper * TEN_TO_THE_8), 8);
}

export function printInteger(out: i32, value: i64): i32 {
  return value < 0 ? printUnsigned(printByte(out, MINUS), -value) : printUnsigned(out, value);
}
