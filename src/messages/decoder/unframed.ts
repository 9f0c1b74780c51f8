// Messages that are text, and so need no schema.
import { compact, isSpace } from "../../formats/json-schema/codec/compact.js";
import { asDecodeError } from "../../formats/shared/wire/body.js";
import { Reader, type Slice, toBuffer } from "../../formats/shared/wire/reader.js";
import { NEWLINE, OPEN_BRACE, OPEN_BRACKET, type Writer } from "../../formats/shared/wire/writer.js";
import { isText } from "../framing/diagnose.js";
import { findJsonEnd } from "../inputs/stream/json-texts.js";

const from = new Reader();

/** Copies a text without its white space if it is exactly one JSON value, and says whether it is. */
export function writeIfJson({ bytes, start, end }: Slice, out: Writer): boolean {
  const { at } = out;
  try {
    compact(from.open(bytes, start, end), out);
    if (bytes.subarray(from.at, end).every(isSpace)) return true;
  } catch (error) {
    // This rethrows anything but a decoding error.
    asDecodeError(error);
  }
  out.at = at;
  return false;
}

/** Prints JSON as itself, and any other text as a string. */
export function writeText(text: Slice, out: Writer): void {
  if (!writeIfJson(text, out)) out.text(JSON.stringify(toBuffer(text).toString()));
}

/** Whether the bytes start as the JSON does that Kafka Connect writes with its schemas. */
export function startsConnectJson(bytes: Buffer, start: number): boolean {
  return bytes[start] === OPEN_BRACE && /^\{\s*"(schema|payload)"/.test(bytes.toString("latin1", start, start + 64));
}

/** Where a text message ends among others: after a JSON object or list, or else at the end of its line. */
export function findTextEnd(bytes: Buffer, start: number): number | "truncated" | undefined {
  if (bytes[start] === OPEN_BRACE || bytes[start] === OPEN_BRACKET) {
    const length = findJsonEnd(bytes.subarray(start));
    if (length !== "invalid") return length === "truncated" ? length : start + length;
  }
  const end = bytes.indexOf(NEWLINE, start);
  if (end < 0) return "truncated";
  return isText(bytes.subarray(start, end)) ? end - Number(end > start && bytes[end - 1] === 0x0d) : undefined;
}
