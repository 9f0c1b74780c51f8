// The google.protobuf types for which ProtoJSON has a special form.

import { isCalendarDay, SECONDS_A_DAY, writeDateTime } from "../../shared/wire/calendar.js";
import { DecodeError } from "../../shared/wire/errors.js";
import { writeString } from "../../shared/wire/json-strings.js";
import type { Reader } from "../../shared/wire/reader.js";
import { QUOTE, type Writer } from "../../shared/wire/writer.js";
import { camelCase } from "../schema/field-semantics.js";
import type { Descriptors, MessageType } from "./model.js";
import { skipValue } from "./tags.js";

export const ANY = "google.protobuf.Any";
export const VALUE = "google.protobuf.Value";
export const NULL_VALUE = "google.protobuf.NullValue";

export type WellKnownKind =
  "Any" | "Timestamp" | "Duration" | "FieldMask" | "Struct" | "ListValue" | "Value" | "wrapper";

const SPECIAL_NAMES = ["Any", "Timestamp", "Duration", "FieldMask", "Struct", "ListValue", "Value"] as const;

export function classifyWellKnown({ fullName }: MessageType): WellKnownKind | undefined {
  if (/^google\.protobuf\.(Double|Float|U?Int(32|64)|Bool|String|Bytes)Value$/.test(fullName)) return "wrapper";
  return SPECIAL_NAMES.find((name) => fullName === `google.protobuf.${name}`);
}

export function findTypeByUrl(url: string, descriptors: Descriptors): MessageType | undefined {
  return descriptors.message(url.slice(url.lastIndexOf("/") + 1));
}

/** Skips a field that the type does not have, or has with another wire type, and leaves a note on the reader. */
export function noteUnknown(from: Reader, { fullName, fields }: MessageType, tag: number, depth: number): void {
  skipValue(from, tag, depth);
  const known = fields().get(tag >>> 3);
  const why = known ? `, since its wire type is not that of ${known.name}` : "";
  from.note(`Unknown field ${tag >>> 3} of ${fullName} is left out${why}.`);
}

/** Ten thousand years, the limit that duration.proto sets. */
export const MAX_DURATION_SECONDS = 315_576_000_000;

export function printTimestampOrDuration(from: Reader, out: Writer, type: MessageType, isDuration: boolean): void {
  let seconds = 0;
  let nanos = 0;
  while (from.at < from.end) {
    const tag = from.unsigned();
    // 8 is the tag of `seconds`, and 16 that of `nanos`.
    if (tag === 8 || tag === 16) from.varint();
    else noteUnknown(from, type, tag, 0);
    // Precision is lost only for values that are far out of range anyway.
    if (tag === 8) seconds = from.high * 2 ** 32 + (from.low >>> 0);
    if (tag === 16) nanos = from.low;
  }
  const isValid = isDuration
    ? Math.abs(seconds) <= MAX_DURATION_SECONDS && seconds * nanos >= 0
    : isCalendarDay(Math.floor(seconds / SECONDS_A_DAY)) && nanos >= 0;
  if (!isValid || Math.abs(nanos) >= 1e9) {
    throw new DecodeError(`${seconds} seconds and ${nanos} nanoseconds are out of the range of a ${type.fullName}.`);
  }
  const decimals = nanos === 0 ? 0 : nanos % 1e6 === 0 ? 3 : nanos % 1e3 === 0 ? 6 : 9;
  const fraction = Math.abs(nanos) / (NANOS_PER_UNIT[decimals / 3] as number);
  out.byte(QUOTE);
  if (isDuration) {
    const rest = decimals > 0 ? `.${String(fraction).padStart(decimals, "0")}` : "";
    out.ascii(`${seconds < 0 || nanos < 0 ? "-" : ""}${Math.abs(seconds)}${rest}s"`);
  } else {
    writeDateTime(out, seconds, fraction, decimals);
    out.ascii('Z"');
  }
}

const NANOS_PER_UNIT = [1e9, 1e6, 1e3, 1];

export function printFieldMask(from: Reader, out: Writer, type: MessageType): void {
  const paths: string[] = [];
  while (from.at < from.end) {
    const tag = from.unsigned();
    if (tag === 10) paths.push(camelCase(readText(from, out)));
    else noteUnknown(from, type, tag, 0);
  }
  out.text(JSON.stringify(paths.join(",")));
}

/** Reads a length-delimited string, and throws unless it is UTF-8. `scratch` is left as it was. */
export function readText(from: Reader, scratch: Writer): string {
  const start = scratch.at;
  writeString(from, scratch, from.unsigned());
  return JSON.parse(scratch.cut(start).toString());
}
