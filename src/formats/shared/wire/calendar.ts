// ISO 8601 dates and times. The writers use integer arithmetic instead of `Date`, since they are in the decoder's hot
// path.
import { writeDigits } from "./json-numbers.js";
import { COLON, MINUS, POINT, type Writer } from "./writer.js";

export const SECONDS_A_DAY = 86_400;
const FIRST_DAY = -719_162;
const LAST_DAY = 2_932_896;

/** Whether a day, counted from 1970-01-01, is in the years 1 to 9999. */
export function isCalendarDay(day: number): boolean {
  return day >= FIRST_DAY && day <= LAST_DAY;
}

/**
 * Writes a day since 1970 as `2026-01-31`. The arithmetic starts each year in March, so that a leap day comes last, and
 * works in eras of 400 years, which have 146,097 days each.
 */
export function writeDate(out: Writer, day: number): void {
  const days = (day + 719_468) | 0;
  const dayOfEra = days % 146_097;
  const yearOfEra =
    ((dayOfEra - ((dayOfEra / 1460) | 0) + ((dayOfEra / 36_524) | 0) - ((dayOfEra / 146_096) | 0)) / 365) | 0;
  const dayOfYear = dayOfEra - (365 * yearOfEra + (yearOfEra >> 2) - ((yearOfEra / 100) | 0));
  const monthsSinceMarch = ((5 * dayOfYear + 2) / 153) | 0;
  writeDigits(out, ((days / 146_097) | 0) * 400 + yearOfEra + (monthsSinceMarch >= 10 ? 1 : 0), 4);
  out.byte(MINUS);
  writeDigits(out, ((monthsSinceMarch + 2) % 12) + 1, 2);
  out.byte(MINUS);
  writeDigits(out, dayOfYear - (((153 * monthsSinceMarch + 2) / 5) | 0) + 1, 2);
}

export function writeTime(out: Writer, second: number, fraction: number, decimals: number): void {
  writeDigits(out, (second / 3600) | 0, 2);
  out.byte(COLON);
  writeDigits(out, ((second / 60) | 0) % 60, 2);
  out.byte(COLON);
  writeDigits(out, second % 60, 2);
  if (decimals === 0) return;
  out.byte(POINT);
  writeDigits(out, fraction, decimals);
}

export function writeDateTime(out: Writer, second: number, fraction: number, decimals: number): void {
  const day = Math.floor(second / SECONDS_A_DAY);
  writeDate(out, day);
  out.ascii("T");
  writeTime(out, (second - day * SECONDS_A_DAY) | 0, fraction, decimals);
}

/** Parses `2026-01-31` to days since 1970. */
export function parseDate(text: string): number | undefined {
  const time = /^\d{4}-\d\d-\d\d$/.test(text) ? Date.parse(text) : Number.NaN;
  // Date.parse accepts the 31st of any month, so check that the date prints back the same.
  return Number.isNaN(time) || !new Date(time).toISOString().startsWith(text) ? undefined : time / 1000 / SECONDS_A_DAY;
}

/** Parses `13:05`, `13:05:00` or `13:05:00.25` to nanoseconds since midnight. */
export function parseTime(text: string): bigint | undefined {
  const match = /^([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,9})0*)?)?$/.exec(text);
  if (!match) return undefined;
  const [, hours, minutes, seconds = "0", fraction = ""] = match;
  const second = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  return BigInt(second) * NANOS + BigInt(fraction.padEnd(9, "0"));
}

/** Parses an ISO 8601 time to nanoseconds since 1970. It must have an offset if `zoned`, and must not otherwise. */
export function parseDateTime(text: string, zoned: boolean): bigint | undefined {
  const [, date = "", time = "", zone] = /^(.{10})[Tt ]([\d:.]+)([Zz]|[+-]\d\d(?::?\d\d)?)?$/.exec(text) ?? [];
  const [day, nanos] = [parseDate(date), parseTime(time)];
  const offset =
    zone && zone.length > 1 ? parseTime(`${zone.slice(1, 3)}:${zone.length > 3 ? zone.slice(-2) : "00"}`) : 0n;
  if (day === undefined || nanos === undefined || offset === undefined || zoned !== (zone !== undefined))
    return undefined;
  return BigInt(day * SECONDS_A_DAY) * NANOS + nanos + (zone?.startsWith("-") ? offset : -offset);
}

export const NANOS = 1_000_000_000n;

/** Floor division, so that the remainder is never negative. */
export function divideDown(value: bigint, unit: bigint): [whole: bigint, rest: bigint] {
  const rest = ((value % unit) + unit) % unit;
  return [(value - rest) / unit, rest];
}
