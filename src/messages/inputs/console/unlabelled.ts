// Finds the value of a record that starts with its headers or its key. No label marks the next record, so a value that
// its schema cannot measure ends at a newline before the next evident value.
import { NEWLINE } from "../../../formats/shared/wire/writer.js";
import { isText } from "../../framing/diagnose.js";
import { isJsonText } from "../stream/json-texts.js";

import { fieldBoundaries } from "../stream/protobuf-fields.js";
import { type Measure, measureMessage } from "../stream/schema-help.js";
import { startsWithHeaders } from "./columns.js";
import { chooseValue, findLastEnd, type RecordSearch, type ValueBounds } from "./labelled.js";
import { breakLength, columnStarts, isFramedAt, TAB } from "./values.js";

/** What follows a tab. */
interface Column {
  readonly start: number;
  readonly isFramed: boolean;
  readonly measure?: Measure;
  /** Set if the column is evidently a value that ends here, at a line break. */
  readonly end?: number;
}

/** Each column may be read to the end of the input, so their number is limited. A record that has more fails to decode. */
const MAX_COLUMNS = 256;

/** Returns `undefined` if more bytes are needed. */
export async function findUnlabelledValue(search: RecordSearch): Promise<ValueBounds | undefined> {
  const { bytes, isFinal } = search;
  let pending: Column | undefined;
  let count = 0;
  for (const start of columnStarts(bytes, 0)) {
    if (start === 0) continue;
    const lineEnd = bytes.indexOf(NEWLINE, start);
    if (lineEnd < 0 && !isFinal) return undefined;
    if (++count > MAX_COLUMNS) return { start: pending?.start ?? start, end: lineEnd < 0 ? bytes.length : lineEnd };
    // Protobuf's commonest tag and a length of nine are a newline and a tab, and nearly any bytes after them read as bare fields.
    const column = await inspect(
      pending?.isFramed ? { ...search, mayBeBare: false } : search,
      start,
      lineEnd < 0 ? bytes.length : lineEnd,
    );
    if (pending) {
      if (
        !isEvident(bytes, column) &&
        !hasSamePrefix(bytes, pending, column) &&
        !(isTextAt(bytes, pending.start) && isTextAt(bytes, start))
      )
        continue;
      const end = findEnd(bytes, pending, column);
      if (typeof end === "number") return chooseValue(search, 0, end);
      if (end === "inside") continue;
    }
    if (column.end !== undefined) return { start, end: column.end };
    const isKey = typeof column.measure?.end === "number" && bytes[column.measure.end] === TAB;
    pending = isKey || bytes[start] === TAB ? undefined : column;
  }
  return isFinal ? chooseValue(search, 0, findLastEnd(bytes, 0)) : undefined;
}

async function inspect(
  { bytes, help, isFinal, isBare, mayBeBare }: RecordSearch,
  start: number,
  lineEnd: number,
): Promise<Column> {
  const isFramed = !isBare && isFramedAt(bytes, start);
  if (!isFramed) {
    const end = bytes[lineEnd - 1] === 0x0d ? lineEnd - 1 : lineEnd;
    const text = bytes.subarray(start, end);
    const isValue =
      /^(null$|\{|\\x[\dA-F]{2})/.test(text.toString("latin1", 0, 5)) &&
      (text[0] === 0x7b ? isJsonText(text) : !text.includes(TAB));
    if (isValue) return { start, isFramed, end };
    if (!mayBeBare) return { start, isFramed };
  }
  const measure = await measureMessage(help, bytes, start, !isFramed);
  const { end } = measure;
  const endsLine = typeof end === "number" && (breakLength(bytes, end) > 0 || (isFinal && end === bytes.length));
  return { start, isFramed, measure, end: endsLine ? end : undefined };
}

/** Protobuf is evident if its schema is known, and one of its fields ends at a newline or at the next column. */
function isEvident(bytes: Buffer, column: Column): boolean {
  if (column.end !== undefined) return true;
  for (const at of boundariesOf(bytes, column, bytes.length) ?? [])
    if (bytes[at] === NEWLINE || at === bytes.length) return true;
  return false;
}

function boundariesOf(bytes: Buffer, { start, measure }: Column, limit: number): Iterable<number> | undefined {
  return measure?.end === "unknown"
    ? fieldBoundaries(bytes, start + measure.prefix, limit, measure.prefix > 0)
    : undefined;
}

/** The ids of one registry are close together. Inside Protobuf, a tab and three zeros are common, so there all of the id counts. */
function hasSamePrefix(bytes: Buffer, first: Column, next: Column): boolean {
  if (!next.isFramed) return false;
  const length = first.measure?.end === "unknown" ? 5 : 3;
  const prefixOf = ({ start }: Column): Buffer => bytes.subarray(start, start + length);
  return first.isFramed ? prefixOf(first).equals(prefixOf(next)) : bytes[next.start] === 0;
}

function isTextAt(bytes: Buffer, start: number): boolean {
  const lineEnd = bytes.indexOf(NEWLINE, start);
  return isText(
    bytes
      .subarray(start, Math.min(start + 256, lineEnd < 0 ? bytes.length : lineEnd))
      .filter((byte) => byte < 0x80) as Buffer,
  );
}

/**
 * The newline that ends the record of `pending`, before the value `next`. Or else `pending` is no value but part of
 * the `key`, or `next` is none, since it lies `inside` one of the fields of `pending`.
 */
function findEnd(bytes: Buffer, pending: Column, next: Column): number | "key" | "inside" {
  const tab = next.start - 1;
  const boundaries = [...(boundariesOf(bytes, pending, tab) ?? [])];
  const mayBeKey = startsWithHeaders(bytes.toString("latin1", 0, 300));
  if (boundaries.at(-1) === tab && mayBeKey) return "key";
  const atFields = boundaries.filter((at) => at < tab && bytes[at] === NEWLINE);
  const fieldEnd = atFields.findLast((at) => startsLikeFirst(bytes, at + 1)) ?? atFields.at(-1);
  if (fieldEnd !== undefined && pending.isFramed) return fieldEnd;
  if (pending.isFramed && boundaries.length > 0 && !hasSamePrefix(bytes, pending, next)) return "inside";

  const newlines: number[] = [];
  for (let at = bytes.indexOf(NEWLINE, pending.start); at >= 0 && at < tab; at = bytes.indexOf(NEWLINE, at + 1))
    newlines.push(at);
  const similar = (fieldEnd === undefined ? newlines : atFields).filter((at) => startsLikeFirst(bytes, at + 1));
  const end =
    !pending.isFramed && fieldEnd === undefined && isTextAt(bytes, pending.start) ? similar[0] : similar.at(-1);
  return end ?? (pending.isFramed && !mayBeKey ? newlines.at(-1) : undefined) ?? "key";
}

/** Whether a record could start here, to judge by the one at the start: with headers, or with the same kind of binary key. */
function startsLikeFirst(bytes: Buffer, at: number): boolean {
  const [first, next] = [0, at].map((start) => bytes.toString("latin1", start, start + 300)) as [string, string];
  if (startsWithHeaders(first)) return startsWithHeaders(next);
  return first[0] !== "\0" || next.startsWith(first.slice(0, 2)) || next.startsWith("null\t");
}
