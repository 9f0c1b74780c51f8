// Dates and times that are stored as a count of days, or of fractions of a second, and printed as ISO 8601.
import type { JsonNode } from "../../../text/json-tree.js";
import {
  divideDown,
  isCalendarDay,
  parseDate,
  parseDateTime,
  parseTime,
  SECONDS_A_DAY,
  writeDate,
  writeDateTime,
  writeTime,
} from "./calendar.js";
import { EXACT_HIGH, writeInt64 } from "./json-numbers.js";
import { scaledInteger, unexpectedValue } from "./json-values.js";
import type { Reader } from "./reader.js";
import { QUOTE, type Writer } from "./writer.js";

/** What an integer counts. `decimals` is the number of fractional digits of a second. */
export type Temporal =
  { readonly kind: "date" } | { readonly kind: "time" | "timestamp" | "local-timestamp"; readonly decimals: number };

/** A 64-bit integer in two halves, such as the one that a `Reader` has just read. */
type Count = Pick<Reader, "low" | "high" | "bigint">;

/** Makes a function that prints a count as a date or a time, or as a number if it is out of their range. */
export function createTemporalWriter(temporal: Temporal): (from: Count, out: Writer) => void {
  if (temporal.kind === "date") return writeDay;
  const { kind, decimals } = temporal;
  const unit = 10 ** decimals;
  return (from, out) => {
    const { low, high } = from;
    let second: number;
    let fraction: number;
    if (Math.abs(high) < EXACT_HIGH) {
      const count = high * 2 ** 32 + (low >>> 0);
      second = Math.floor(count / unit);
      fraction = count - second * unit;
    } else {
      const [whole, rest] = divideDown(from.bigint(), BigInt(unit));
      second = Number(whole);
      fraction = Number(rest);
    }
    const day = Math.floor(second / SECONDS_A_DAY);
    if (kind === "time" ? day !== 0 : !isCalendarDay(day)) return writeInt64(out, low, high);
    out.byte(QUOTE);
    (kind === "time" ? writeTime : writeDateTime)(out, second, fraction, decimals);
    out.ascii(kind === "timestamp" ? 'Z"' : '"');
  };
}

function writeDay({ low, high }: Count, out: Writer): void {
  if (high === low >> 31 && isCalendarDay(low)) {
    out.byte(QUOTE);
    writeDate(out, low);
    out.byte(QUOTE);
  } else writeInt64(out, low, high);
}

const EXAMPLES = {
  date: "2026-01-31",
  time: "13:05:00.250",
  timestamp: "2026-01-31T13:05:00.250Z",
  "local-timestamp": "2026-01-31T13:05:00.250",
};

/** The count for a date or a time, which may be given as text or as the count itself. Throws a `ValueError`. */
export function parseTemporal(value: JsonNode, temporal: Temporal): bigint {
  const count = value.kind === "number" ? scaledInteger(value.literal) : parseText(value, temporal);
  if (count === undefined) throw unexpectedValue(`a ${temporal.kind} such as "${EXAMPLES[temporal.kind]}"`, value);
  return count;
}

function parseText(value: JsonNode, temporal: Temporal): bigint | undefined {
  if (value.kind !== "string") return undefined;
  if (temporal.kind === "date") {
    const day = parseDate(value.value);
    return day === undefined ? undefined : BigInt(day);
  }
  const { kind, decimals } = temporal;
  const nanos = kind === "time" ? parseTime(value.value) : parseDateTime(value.value, kind === "timestamp");
  const unit = 10n ** BigInt(9 - decimals);
  if (nanos && nanos % unit !== 0n) throw unexpectedValue(`a ${kind} with at most ${decimals} decimals`, value);
  return nanos === undefined ? undefined : nanos / unit;
}
