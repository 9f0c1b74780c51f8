// ISO 8601 dates and times, as src/formats/shared/wire/calendar.ts prints them. That file explains the arithmetic.

import { DECLINED } from "../src/formats/shared/kernel/memory-map";
import { powerOfTen, printPadded } from "./integers";
import { COLON, MINUS, POINT, printByte } from "./output";

const SECONDS_A_DAY = 86_400;
/** The years 1 to 9999, counted from 1970. */
const FIRST_DAY: i64 = -719_162;
const LAST_DAY: i64 = 2_932_896;
const LETTER_T = 0x54;

export function printDate(out: i32, day: i64): i32 {
  if (day < FIRST_DAY || day > LAST_DAY) return DECLINED;
  const days = u32(day + 719_468);
  const dayOfEra = days % 146_097;
  const yearOfEra = (dayOfEra - dayOfEra / 1460 + dayOfEra / 36_524 - dayOfEra / 146_096) / 365;
  const dayOfYear = dayOfEra - (365 * yearOfEra + yearOfEra / 4 - yearOfEra / 100);
  const monthsSinceMarch = (5 * dayOfYear + 2) / 153;
  out = printPadded(out, (days / 146_097) * 400 + yearOfEra + u32(monthsSinceMarch >= 10), 4);
  out = printTwoDigits(printByte(out, MINUS), ((monthsSinceMarch + 2) % 12) + 1);
  return printTwoDigits(printByte(out, MINUS), dayOfYear - (153 * monthsSinceMarch + 2) / 5 + 1);
}

/** `count` is the time since midnight, in units of a second with that many decimals. */
export function printTime(out: i32, count: i64, decimals: i32): i32 {
  const unit = powerOfTen(decimals);
  const second = u64(count) / unit;
  if (second >= u64(SECONDS_A_DAY)) return DECLINED;
  return printDecimals(printClock(out, u32(second)), u32(count - second * unit), decimals);
}

/** `count` is the time since 1970, in units of a second with that many decimals. */
export function printDateTime(out: i32, count: i64, decimals: i32): i32 {
  const unit = i64(powerOfTen(decimals));
  const second = count / unit - i64(count % unit < 0);
  out = printSecond(out, second);
  return out === DECLINED ? out : printDecimals(out, u32(count - second * unit), decimals);
}

/** Prints the date and the time of a second since 1970. */
export function printSecond(out: i32, second: i64): i32 {
  const sinceFirstDay = u64(second - FIRST_DAY * SECONDS_A_DAY);
  out = printDate(out, i64(sinceFirstDay / SECONDS_A_DAY) + FIRST_DAY);
  return out === DECLINED ? out : printClock(printByte(out, LETTER_T), u32(sinceFirstDay % SECONDS_A_DAY));
}

export function printDecimals(out: i32, fraction: u32, decimals: i32): i32 {
  if (decimals === 0) return out;
  out = printByte(out, POINT);
  if (decimals <= 8) return printPadded(out, fraction, decimals);
  return printByte(printPadded(out, fraction / 10, 8), 0x30 + (fraction % 10));
}

function printClock(out: i32, second: u32): i32 {
  out = printTwoDigits(out, second / 3600);
  out = printTwoDigits(printByte(out, COLON), (second / 60) % 60);
  return printTwoDigits(printByte(out, COLON), second % 60);
}

function printTwoDigits(out: i32, value: u32): i32 {
  store<u16>(out, 0x3030 + value / 10 + ((value % 10) << 8));
  return out + 2;
}
