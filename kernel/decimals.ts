import { DECLINED } from "../src/formats/shared/kernel/memory-map";
import { printPadded, printUnsigned, TEN_TO_THE_8 } from "./integers";
import { MINUS, POINT, printByte, printCopy } from "./output";

/** Enough for the 39 digits of a 128-bit number, and for `MAX_SCALE` decimals with the zero before them. */
const DIGIT_BYTES = 48;
/** The digits are put together here, after as many zeros. */
const SCRATCH = i32(memory.data(4 * DIGIT_BYTES));

/** Prints a big-endian two's complement integer of up to 16 bytes, with `scale` of its digits after a point. */
export function printDecimal(out: i32, at: i32, length: i32, scale: i32): i32 {
  if (length > 16) return DECLINED;
  const isNegative = length > 0 && load<i8>(at) < 0;
  let high: u64 = isNegative ? -1 : 0;
  let low = high;
  for (let index = 0; index < length; index++) {
    high = (high << 8) | (low >> 56);
    low = (low << 8) | load<u8>(at + index);
  }
  if (isNegative) {
    out = printByte(out, MINUS);
    high = ~high + u64(low === 0);
    low = -low;
  }

  for (let offset = 0; offset < DIGIT_BYTES; offset += 16) v128.store(SCRATCH + offset, i8x16.splat(0x30));
  const start = SCRATCH + DIGIT_BYTES;
  const point = printUnsigned128(start, high, low) - scale;
  const wholeDigits = max(point - start, 1);
  out = printCopy(out, point - wholeDigits, wholeDigits);
  return scale === 0 ? out : printCopy(printByte(out, POINT), point, scale);
}

/** Long division by 10^8, in steps of 32 bits. */
function printUnsigned128(out: i32, high: u64, low: u64): i32 {
  if (high === 0) return printUnsigned(out, low);
  const middle = ((high % TEN_TO_THE_8) << 32) | (low >> 32);
  const bottom = ((middle % TEN_TO_THE_8) << 32) | (low & 0xffffffff);
  const upperEnd = printUnsigned128(
    out,
    high / TEN_TO_THE_8,
    ((middle / TEN_TO_THE_8) << 32) | (bottom / TEN_TO_THE_8),
  );
  return printPadded(upperEnd, u32(bottom % TEN_TO_THE_8), 8);
}
