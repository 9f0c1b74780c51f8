// Protobuf's Timestamp and Duration, whose two fields are printed as one string.

import { DECLINED, VARINT_END } from "../src/formats/shared/kernel/memory-map";
import { printDecimals, printSecond } from "./calendar";
import { powerOfTen, printUnsigned } from "./integers";
import { MINUS, printByte } from "./output";
import { readLongVarint } from "./varint";

const SECONDS_TAG = 8;
const NANOS_TAG = 16;
const MAX_DURATION_SECONDS: u64 = 315_576_000_000;

/** Without the final `Z`. */
export function printTimestamp(out: i32, at: i32, length: i32): i32 {
  return printSecondsAndNanos(out, at, at + length, false);
}

/** Without the final `s`. */
export function printDuration(out: i32, at: i32, length: i32): i32 {
  return printSecondsAndNanos(out, at, at + length, true);
}

function printSecondsAndNanos(out: i32, at: i32, end: i32, isDuration: bool): i32 {
  let seconds: i64 = 0;
  let nanos: i64 = 0;
  while (at < end) {
    const tag = i32(load<u8>(at));
    if (tag === SECONDS_TAG) seconds = readLongVarint(at + 1);
    else if (tag === NANOS_TAG) nanos = readLongVarint(at + 1);
    else return DECLINED;
    at = load<i32>(VARINT_END);
  }
  if (at > end || u64(abs(nanos)) >= 1_000_000_000) return DECLINED;

  if (isDuration) out = printDurationSeconds(out, seconds, nanos);
  else out = nanos < 0 ? DECLINED : printSecond(out, seconds);
  if (out === DECLINED) return out;
  const fraction = u32(abs(nanos));
  const decimals = fraction === 0 ? 0 : fraction % 1_000_000 === 0 ? 3 : fraction % 1000 === 0 ? 6 : 9;
  return printDecimals(out, fraction / u32(powerOfTen(9 - decimals)), decimals);
}

function printDurationSeconds(out: i32, seconds: i64, nanos: i64): i32 {
  const isNegative = seconds < 0 || nanos < 0;
  if (u64(abs(seconds)) > MAX_DURATION_SECONDS || (isNegative && (seconds > 0 || nanos > 0))) return DECLINED;
  return printUnsigned(isNegative ? printByte(out, MINUS) : out, abs(seconds));
}
