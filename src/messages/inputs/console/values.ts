// The console consumer escapes nothing, so a tab or a newline may be data. A value's own layout shows where it lies.
import { NEWLINE } from "../../../formats/shared/wire/writer.js";
import { looksFramed } from "../../framing/frame.js";
import { isWholeFields } from "../stream/protobuf-fields.js";
import { measureMessage, type SchemaHelp } from "../stream/schema-help.js";

export const TAB = 0x09;

/** The length of the line break at `at`, or 0. */
export function breakLength(bytes: Buffer, at: number): number {
  return bytes[at] === NEWLINE ? 1 : bytes[at] === 0x0d && bytes[at + 1] === NEWLINE ? 2 : 0;
}

function endsLine(bytes: Buffer, at: number): boolean {
  return at === bytes.length || breakLength(bytes, at) > 0;
}

export function isNullAt(bytes: Buffer, at: number): boolean {
  return bytes[at] === 0x6e && bytes.toString("latin1", at, at + 4) === "null" && endsLine(bytes, at + 4);
}

export function isFramedAt(bytes: Buffer, at: number): boolean {
  return looksFramed(bytes.subarray(at, at + 32));
}

/** Where each column could start: at `from`, and after every tab before `end`. */
export function* columnStarts(bytes: Buffer, from: number, end = bytes.length): Generator<number> {
  const part = bytes.subarray(0, end);
  for (let at = from; at >= from && at <= end; at = part.indexOf(TAB, at) + 1 || -1) yield at;
}

/** Each try may read to the end of the record, so their number is limited. A record that needs more fails to decode. */
export const MAX_TRIES = 32;

/** Whether a message lies exactly from `start` to `end`. Only its schema can be `sure`: Protobuf's fields make it `likely`. */
export async function fitsExactly(
  help: SchemaHelp,
  bytes: Buffer,
  start: number,
  end: number,
  isBare = false,
): Promise<"sure" | "likely" | undefined> {
  const measure = await measureMessage(help, bytes.subarray(0, end), start, isBare);
  if (measure.end === end) return "sure";
  return measure.end === "unknown" && isWholeFields(bytes, start + measure.prefix, end, measure.prefix > 0)
    ? "likely"
    : undefined;
}
