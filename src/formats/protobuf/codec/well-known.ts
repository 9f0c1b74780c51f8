// The google.protobuf types that ProtoJSON spells in ways of their own.
import { isCalendarDay, SECONDS_A_DAY, writeDateTime } from "../../wire/calendar.js";
import { Unreadable } from "../../wire/faults.js";
import { writeString } from "../../wire/json-strings.js";
import type { Reader } from "../../wire/reader.js";
import { QUOTE, type Writer } from "../../wire/writer.js";
import { camelCase, type Descriptors, type MessageType } from "./descriptors.js";
import { skipValue } from "./fields.js";

export const ANY = "google.protobuf.Any";
export const VALUE = "google.protobuf.Value";
export const NULL_VALUE = "google.protobuf.NullValue";

export type WellKnown = "Any" | "Timestamp" | "Duration" | "FieldMask" | "Struct" | "ListValue" | "Value" | "wrapper";

const NAMED = ["Any", "Timestamp", "Duration", "FieldMask", "Struct", "ListValue", "Value"] as const;

export function wellKnown({ fullName }: MessageType): WellKnown | undefined {
  if (/^google\.protobuf\.(Double|Float|U?Int(32|64)|Bool|String|Bytes)Value$/.test(fullName)) return "wrapper";
  return NAMED.find((name) => fullName === `google.protobuf.${name}`);
}

export function typeNamedBy(url: string, descriptors: Descriptors): MessageType | undefined {
  return descriptors.message(url.slice(url.lastIndexOf("/") + 1));
}

export function noteUnknown(from: Reader, { fullName, fields }: MessageType, tag: number, depth: number): void {
  skipValue(from, tag, depth);
  const known = fields().get(tag >>> 3);
  const why = known ? `, since its wire type is not that of ${known.name}` : "";
  from.note(`Unknown field ${tag >>> 3} of ${fullName} is left out${why}.`);
}

/** Ten thousand years. */
export const LONGEST_DURATION = 315_576_000_000;

export function printMoment(from: Reader, out: Writer, type: MessageType, isDuration: boolean): void {
  let seconds = 0;
  let nanos = 0;
  while (from.at < from.end) {
    const tag = from.unsigned();
    if (tag === 8 || tag === 16) from.varint();
    else noteUnknown(from, type, tag, 0);
    // Seconds too many for a double are far out of range.
    if (tag === 8) seconds = from.high * 2 ** 32 + (from.low >>> 0);
    if (tag === 16) nanos = from.low;
  }
  const isValid = isDuration
    ? Math.abs(seconds) <= LONGEST_DURATION && seconds * nanos >= 0
    : isCalendarDay(Math.floor(seconds / SECONDS_A_DAY)) && nanos >= 0;
  if (!isValid || Math.abs(nanos) >= 1e9) {
    throw new Unreadable(`${seconds} seconds and ${nanos} nanoseconds are out of the range of a ${type.fullName}.`);
  }
  const decimals = nanos === 0 ? 0 : nanos % 1e6 === 0 ? 3 : nanos % 1e3 === 0 ? 6 : 9;
  const fraction = Math.abs(nanos) / (UNITS[decimals / 3] as number);
  out.byte(QUOTE);
  if (isDuration) {
    const rest = decimals > 0 ? `.${String(fraction).padStart(decimals, "0")}` : "";
    out.ascii(`${seconds < 0 || nanos < 0 ? "-" : ""}${Math.abs(seconds)}${rest}s"`);
  } else {
    writeDateTime(out, seconds, fraction, decimals);
    out.ascii('Z"');
  }
}

const UNITS = [1e9, 1e6, 1e3, 1];

export function printFieldMask(from: Reader, out: Writer, type: MessageType): void {
  const paths: string[] = [];
  while (from.at < from.end) {
    const tag = from.unsigned();
    if (tag === 10) paths.push(camelCase(readText(from, out)));
    else noteUnknown(from, type, tag, 0);
  }
  out.text(JSON.stringify(paths.join(",")));
}

/** A string that must be UTF-8. `scratch` is left as it was. */
export function readText(from: Reader, scratch: Writer): string {
  const start = scratch.at;
  writeString(from, scratch, from.unsigned());
  return JSON.parse(scratch.cut(start).toString());
}
