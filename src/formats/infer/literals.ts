import { parseDate, parseDateTime } from "../wire/calendar.js";

/** Each holds the ones before it. */
const NUMBER_KINDS = ["int", "long", "huge", "double"] as const;
export type NumberKind = (typeof NUMBER_KINDS)[number];

const UNITS = ["millis", "micros", "nanos"] as const;
type Unit = (typeof UNITS)[number];
/** Avro's names for them. */
export type TextKind = "plain" | "uuid" | "date" | `${"timestamp" | "local-timestamp"}-${Unit}`;

/** `1.0` is a double: its writer has one. `huge` is a whole number of more than 64 bits. */
export function numberKindOf(literal: string): NumberKind {
  if (!/^-?\d+$/.test(literal)) return "double";
  if (literal.length < 10) return "int";
  const value = BigInt(literal);
  return BigInt.asIntN(32, value) === value ? "int" : BigInt.asIntN(64, value) === value ? "long" : "huge";
}

export function widerNumber(known: NumberKind | undefined, next: NumberKind): NumberKind {
  return known && NUMBER_KINDS.indexOf(known) > NUMBER_KINDS.indexOf(next) ? known : next;
}

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
/** RFC 3339, in the years that 64 bits of nanoseconds reach. */
const MOMENT = /^(?:1[7-9]|2[01])\d\d-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.(\d{1,9}))?(Z|[+-]\d\d:\d\d)?$/;

export function textKindOf(text: string): TextKind {
  if (UUID.test(text)) return "uuid";
  if (/^[1-9]/.test(text) && parseDate(text) !== undefined) return "date";
  const [whole, fraction = "0", zone] = MOMENT.exec(text) ?? [];
  if (!whole || parseDateTime(text, zone !== undefined) === undefined) return "plain";
  return `${zone ? "timestamp" : "local-timestamp"}-${UNITS[Math.ceil(fraction.length / 3) - 1] ?? "nanos"}`;
}

export function widerText(known: TextKind | undefined, next: TextKind): TextKind {
  if (!known || known === next) return next;
  const unitOf = (kind: TextKind): number => UNITS.findIndex((unit) => kind.endsWith(unit));
  const senseOf = (kind: TextKind): string => kind.replace(/-(millis|micros|nanos)$/, "");
  return senseOf(known) !== senseOf(next) ? "plain" : unitOf(known) > unitOf(next) ? known : next;
}
