import type { Temporal } from "./wire/temporal.js";

/** What the values of an annotated type, such as an Avro `timestamp-millis`, stand for. */
export interface LogicalType {
  /** In words, such as "days since 1970". Types that represent the same thing read each other's values correctly. */
  readonly represents: string;
  /** The Avro types that can carry it. */
  readonly on: readonly string[];
  /** Set for a point in time: the length of one unit in milliseconds. */
  readonly milliseconds?: number;
  /** Set for a date or a time that `--connect-types` prints. */
  readonly temporal?: Temporal;
  /** The annotation only validates. Values mean the same without it. */
  readonly isOnlyCheck?: boolean;
}

const UNITS = [
  { suffix: "millis", prefix: "", unit: "milliseconds", milliseconds: 1, decimals: 3 },
  { suffix: "micros", prefix: "Micro", unit: "microseconds", milliseconds: 1e-3, decimals: 6 },
  { suffix: "nanos", prefix: "Nano", unit: "nanoseconds", milliseconds: 1e-6, decimals: 9 },
];

const DATE: LogicalType = {
  represents: "days since 1970",
  on: ["int"],
  milliseconds: 86_400_000,
  temporal: { kind: "date" },
};
const DECIMAL = { represents: "decimals", on: ["bytes", "fixed"] };
const UUID = { represents: "UUIDs", on: ["string", "fixed"], isOnlyCheck: true };
const timeOfDay = (unit: string): LogicalType => ({ represents: `${unit} since midnight`, on: ["int", "long"] });
const instant = (unit: string, milliseconds: number): LogicalType => ({
  represents: `${unit} since 1970`,
  on: ["long"],
  milliseconds,
});

/** By Avro's `logicalType`. */
export const LOGICAL_TYPES: ReadonlyMap<string, LogicalType> = new Map<string, LogicalType>([
  ["date", DATE],
  ["decimal", DECIMAL],
  ["big-decimal", { represents: "decimals that carry their scale", on: ["bytes"] }],
  ["duration", { represents: "durations", on: ["fixed"] }],
  ["uuid", UUID],
  ...UNITS.flatMap(({ suffix, unit, milliseconds }): [string, LogicalType][] => [
    [`time-${suffix}`, timeOfDay(unit)],
    [`timestamp-${suffix}`, instant(unit, milliseconds)],
    [`local-timestamp-${suffix}`, { represents: `${unit} on a local clock`, on: ["long"] }],
  ]),
]);

/** By the name that Kafka Connect or Debezium gives a type. */
export const CONNECT_TYPES: ReadonlyMap<string, LogicalType> = new Map<string, LogicalType>([
  ["org.apache.kafka.connect.data.Date", DATE],
  ["org.apache.kafka.connect.data.Decimal", DECIMAL],
  ["org.apache.kafka.connect.data.Time", { ...timeOfDay("milliseconds"), temporal: { kind: "time", decimals: 3 } }],
  [
    "org.apache.kafka.connect.data.Timestamp",
    { ...instant("milliseconds", 1), temporal: { kind: "timestamp", decimals: 3 } },
  ],
  ["io.debezium.data.Uuid", UUID],
  ["io.debezium.time.Date", DATE],
  ...UNITS.flatMap(({ prefix, unit, milliseconds, decimals }): [string, LogicalType][] => [
    [`io.debezium.time.${prefix}Time`, { ...timeOfDay(unit), temporal: { kind: "time", decimals } }],
    // Debezium uses these for columns without a zone, and counts as if the clock were in UTC.
    [
      `io.debezium.time.${prefix}Timestamp`,
      { ...instant(unit, milliseconds), temporal: { kind: "local-timestamp", decimals } },
    ],
    [`io.debezium.time.${prefix}Duration`, { represents: `a duration in ${unit}`, on: ["long", "double"] }],
  ]),
]);

const SAMPLE_INSTANT = Date.UTC(2025, 0, 1);

/** A clause for a finding, such as ": 2025-01-01 is read as 1970-01-21". Empty unless both types are points in time. */
export function misreadDate(writer: LogicalType | undefined, reader: LogicalType | undefined): string {
  if (!writer?.milliseconds || !reader?.milliseconds) return "";
  const read = new Date((SAMPLE_INSTANT / writer.milliseconds) * reader.milliseconds);
  const day = read.getUTCFullYear() <= 9999 ? read.toISOString().slice(0, 10) : "a day after the year 9999";
  return `: 2025-01-01 is read as ${day}`;
}
