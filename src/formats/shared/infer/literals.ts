import { parseDate, parseDateTime } from "../wire/calendar.js";

/** From narrowest to widest. */
const NUMBER_KINDS = ["int", "long", "huge", "double"] as const;
export type NumberKind = (typeof NUMBER_KINDS)[number];

const UNITS = ["millis", "micros", "nanos"] as const;
type Unit = (typeof UNITS)[number];
/** What a string looks like. Apart from `plain`, these are the names of Avro's logical types. */
export type TextKind = "plain" | "uuid" | "date" | `${"timestamp" | "local-timestamp"}-${Unit}`;

/** `1.0` counts as a double, since its producer evidently has one. `huge` is an integer of more than 64 bits. */
export function classifyNumber(literal: string): NumberKind {
  if (!/^-?\d+$/.test(literal)) return "double";
  if (literal.length < 10) return "int";
  const value = BigInt(literal);
  return BigInt.asIntN(32, value) === value ? "int" : BigInt.asIntN(64, value) === value ? "long" : "huge";
}

export function widerNumber(known: NumberKind | undefined, next: NumberKind): NumberKind {
  return known && NUMBER_KINDS.indexOf(known) > NUMBER_KINDS.indexOf(next) ? known : next;
}

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
/** An RFC 3339 time, with or without offset, in the years 1700 to 2199, which fit in 64 bits of nanoseconds. */
const DATE_TIME = /^(?:1[7-9]|2[01])\d\d-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.(\d{1,9}))?(Z|[+-]\d\d:\d\d)?$/;

export function classifyText(text: string): TextKind {
  if (UUID.test(text)) return "uuid";
  if (/^[1-9]/.test(text) && parseDate(text) !== undefined) return "date";
  const [whole, fraction = "0", zone] = DATE_TIME.exec(text) ?? [];
  if (!whole || parseDateTime(text, zone !== undefined) === undefined) return "plain";
  return `${zone ? "timestamp" : "local-timestamp"}-${UNITS[Math.ceil(fraction.length / 3) - 1] ?? "nanos"}`;
}

/** The kind that covers both: the finer of two precisions of one kind of timestamp, and otherwise `plain`. */
export function widerText(known: TextKind | undefined, next: TextKind): TextKind {
  if (!known || known === next) return next;
  const precisionRank = (kind: TextKind): number => UNITS.findIndex((unit) => kind.endsWith(unit));
  const withoutUnit = (kind: TextKind): string => kind.replace(/-(millis|micros|nanos)$/, "");
  return withoutUnit(known) !== withoutUnit(next) ? "plain" : precisionRank(known) > precisionRank(next) ? known : next;
}
