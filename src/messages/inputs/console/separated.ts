// Reads columns that a `key.separator` other than the tab parts. Such a separator is common inside keys and values, so
// the value is found by its own start, and all the text between the labels and the value is the key.
import { fromBase64 } from "../../../formats/shared/wire/json-values.js";
import { NEWLINE } from "../../../formats/shared/wire/writer.js";
import { isText } from "../../framing/diagnose.js";
import { isJsonText } from "../stream/json-texts.js";
import { CONSUMER_TRAILER } from "../stream/lines.js";
import { fieldBoundaries } from "../stream/protobuf-fields.js";
import { measureMessage } from "../stream/schema-help.js";
import { LABEL, LOG_LINE, readLabels } from "./columns.js";
import type { RecordSearch } from "./labelled.js";
import type { Row } from "./record-builder.js";
import { breakLength, isFramedAt, MAX_TRIES } from "./values.js";

const SEPARATOR = "( ?(?:[-=]>|([-:|,;#=~/@_])\\2{0,2}) ?| )";
const AFTER_LABEL = new RegExp(`${LABEL.source}${SEPARATOR}`);
const BEFORE_FRAMING = new RegExp(`${SEPARATOR}\\0\\0`);
/** kafkactl without `-o` parts its columns by `#`, and prints a binary value in base64. */
const BEFORE_BASE64 = /#AAA[\w+/]{4,}=*$/;
const BEFORE_TEXT_VALUE = new RegExp(`${SEPARATOR}(\\{|\\\\x00|null$)`);
const MAX_KEY_BYTES = 1024;

/** The separator of the first record. Unless the input `isNamed` as the consumer's, text before JSON is just text. */
export function findSeparator(text: string, isNamed: boolean): string | undefined {
  const lines = text.split(/\r?\n/);
  // A shell's prompt may come before the first label.
  if (lines.some((line) => LABEL.test(line) && line.includes("\t") && !AFTER_LABEL.test(line))) return undefined;
  for (const line of lines) {
    const head = line.slice(0, MAX_KEY_BYTES).replace(/\0\0[\s\S]*/, "\0\0");
    if (LOG_LINE.test(head) || (head.endsWith("null") && !isNamed && !LABEL.test(head))) continue;
    if (isNamed && line[0] === "{" && isJsonText(Buffer.from(line, "latin1"))) return undefined;
    const found =
      AFTER_LABEL.exec(head) ?? BEFORE_FRAMING.exec(head) ?? (isNamed ? BEFORE_TEXT_VALUE.exec(head) : null);
    if (!isKey(Buffer.from(head.slice(0, found?.index ?? head.length), "latin1"))) return undefined;
    // A line of a log may start as a label does.
    if (!isNamed && !head.endsWith("\0\0")) return BEFORE_BASE64.test(line) ? "#" : undefined;
    return found?.[1] ?? (BEFORE_BASE64.test(line) ? "#" : undefined);
  }
  return undefined;
}

function isKey(bytes: Buffer): boolean {
  return isText(bytes) && !bytes.includes("\t");
}

export type SeparatedRow = Pick<Row, "labels" | "middle" | "value"> & { readonly end: number };

/** The record at the start of the bytes. `undefined` if more bytes are needed, and `null` if this line has no value. */
export async function findSeparatedRow(
  search: RecordSearch,
  separator: string,
): Promise<SeparatedRow | null | undefined> {
  const { bytes } = search;
  const line = readLine(bytes, 0);
  let [from, tabbed] = [0, ""];
  for (
    let label = LABEL.exec(line);
    label && line.startsWith(separator, from + label[0].length);
    label = LABEL.exec(line.slice(from))
  )
    [from, tabbed] = [from + label[0].length + separator.length, `${tabbed}${label[0]}\t`];
  const start = findValueStart(line, separator, from);
  if (start === undefined) return null;
  const labels = readLabels(Buffer.from(tabbed));
  const middle = start > from ? line.slice(from, start - separator.length) : undefined;
  if (line[start] !== "\0") {
    const text = line.slice(start).replace(/\r$/, "");
    const value = (separator === "#" && text.startsWith("AAA") && fromBase64(text)) || Buffer.from(text, "latin1");
    return { labels, middle, value, end: line.length };
  }
  const end = await findBinaryEnd(search, separator, start);
  return end === undefined ? undefined : { labels, middle, value: bytes.subarray(start, end), end };
}

function readLine(bytes: Buffer, start: number): string {
  const end = bytes.indexOf(NEWLINE, start);
  return bytes.toString("latin1", start, end < 0 ? bytes.length : end);
}

/** A key is text, so the first zero starts a framed value. A text value is the first column that evidently is one. */
function findValueStart(line: string, separator: string, from: number): number | undefined {
  const starts = from > 0 ? [from] : [];
  const head = line.slice(0, from + MAX_KEY_BYTES);
  for (let at = head.indexOf(separator, from); at >= 0; at = head.indexOf(separator, at + 1))
    starts.push(at + separator.length);
  if (starts.includes(line.indexOf("\0"))) return line.indexOf("\0");
  const isValue = (text: string): boolean =>
    /^(null\r?$|\\x00|AAA[\w+/]{4,}=*\r?$)/.test(text) || (text[0] === "{" && isJsonText(Buffer.from(text, "latin1")));
  return (
    starts.slice(0, 2 * MAX_TRIES).find((start) => isValue(line.slice(start))) ??
    starts.find((start) => start > from) ??
    starts[0]
  );
}

/** Where its schema ends a framed value, or else the first newline before a record, between two fields if it is Protobuf. */
async function findBinaryEnd(
  { bytes, help, isFinal }: RecordSearch,
  separator: string,
  start: number,
): Promise<number | undefined> {
  const { end, prefix } = await measureMessage(help, bytes, start);
  const fits = typeof end === "number" && (breakLength(bytes, end) > 0 || (isFinal && end === bytes.length));
  const searched = fits ? bytes.subarray(0, end) : bytes;
  let next = searched.indexOf(NEWLINE, start + 5);
  while (next >= 0 && !startsRecord(bytes, next + 1, separator, start)) next = searched.indexOf(NEWLINE, next + 1);
  if (fits && next < 0) return end;
  if (next < 0 && !isFinal) return undefined;
  const limit = next < 0 ? bytes.length - Number(bytes.at(-1) === NEWLINE) : next;
  const boundaries = end === "unknown" ? [...fieldBoundaries(bytes, start + prefix, limit, true)] : [];
  if (boundaries.at(-1) === limit) return limit;
  // A record of plain text follows, which has no evident start.
  const isTextAfter = (at: number): boolean =>
    bytes[at] === NEWLINE && isText(bytes.subarray(at, limit)) && readLine(bytes, at + 1).includes(separator);
  return boundaries.slice(-MAX_TRIES).findLast(isTextAfter) ?? limit;
}

/** Whether a line is the consumer's last, starts with a label, or has a key and then a null or a prefix like the one at `prefixAt`. */
function startsRecord(bytes: Buffer, at: number, separator: string, prefixAt: number): boolean {
  const head = bytes.toString("latin1", at, at + MAX_KEY_BYTES);
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what ends a key
  const textEnd = head.search(/[\0-\x1f]/);
  const text = head.slice(0, Math.max(0, textEnd));
  if (CONSUMER_TRAILER.test(head) || (text.endsWith(`${separator}null`) && breakLength(bytes, at + textEnd) > 0))
    return true;
  if (LABEL.test(text) && text.includes(separator)) return true;
  const start = at + textEnd;
  return (
    text.endsWith(separator) &&
    start + 5 <= bytes.length &&
    isFramedAt(bytes, start) &&
    bytes.compare(bytes, prefixAt, prefixAt + 3, start, start + 3) === 0
  );
}
