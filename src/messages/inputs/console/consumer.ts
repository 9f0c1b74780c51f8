import { NEWLINE } from "../../../formats/shared/wire/writer.js";
import type { Position } from "../../records/events.js";
import { damage, type Entry, MAX_BYTES, note, THE_LIMIT } from "../../records/record.js";
import { CONSUMER_TRAILER, countLines, TRAILER_NOTE } from "../stream/lines.js";
import type { ReadContext } from "../stream/reader.js";
import type { Window } from "../stream/window.js";
import { LABEL, LOG_LINE, readLabels } from "./columns.js";
import { findLabelledValue, type RecordSearch } from "./labelled.js";
import { RecordBuilder, type Row } from "./record-builder.js";
import { findSeparatedRow } from "./separated.js";
import { findUnlabelledValue } from "./unlabelled.js";
import { breakLength, TAB } from "./values.js";

/** With tabs between the columns, whether any has a label. With another separator, that separator. */
export type Layout = "labelled" | "unlabelled" | { readonly separator: string };

/** Reads what kafka-console-consumer prints with at least one column before the value. */
export async function* readConsumerOutput(
  window: Window,
  context: ReadContext,
  layout: Layout,
): AsyncGenerator<Entry[]> {
  const builder = new RecordBuilder(context);
  let [line, rows]: [number, (Row | Entry)[]] = [1, []];
  if (typeof layout === "object") {
    const text = `The columns are taken to be parted by "${layout.separator}", and all the text before a value for its key. Only the default separator, a tab, tells headers from keys.`;
    rows.push(note(text, { file: context.file }));
  }
  while (await window.fill(1)) {
    const { offset } = window;
    const { bytes } = window;
    const position = { file: context.file, line };
    const row = await (typeof layout === "string"
      ? takeRow(window, context, layout === "labelled", position)
      : takeSeparatedRow(window, context, layout.separator, position));
    if (row) rows.push(row);
    line += countLines(bytes.subarray(0, window.offset - offset));
    if (row && window.bytes.length > 0) continue;
    if (rows.length > 0) yield builder.build(rows);
    rows = [];
    // Each search starts at the record's start again, so a large record is given twice the bytes.
    if (!row)
      await (bytes.length < LARGE_RECORD_BYTES
        ? window.more()
        : window.fill(Math.min(2 * bytes.length, MAX_BYTES + 1)));
  }
}

const LARGE_RECORD_BYTES = 2 ** 19;
const OTHER_SEPARATOR =
  "The columns of this line are not parted by tabs, or it has no value. Leave key.separator and print.value unset.";

/** Takes a record, or a line that is none. Returns `undefined` if more bytes are needed. */
async function takeRow(
  window: Window,
  context: ReadContext,
  isLabelled: boolean,
  position: Position,
): Promise<Row | Entry | undefined> {
  const { bytes, ended: isFinal } = window;
  const lineLength = measureFirstLine(window);
  const start = bytes.toString("latin1", 0, 64);
  const labels = isLabelled ? readLabels(bytes) : { length: 0 };
  if (lineLength > 0 && (CONSUMER_TRAILER.test(start) || (isLabelled ? labels.length === 0 : LOG_LINE.test(start)))) {
    const taken = window.take(lineLength);
    if (LABEL.test(start)) return damage(position, OTHER_SEPARATOR, taken);
    return noteOtherLine(start, position);
  }
  const search = toSearch(context, bytes, isFinal);
  const value =
    lineLength === 0
      ? undefined
      : isLabelled
        ? await findLabelledValue(search, labels.length)
        : await findUnlabelledValue(search);
  if (!value) return takeOverlong(window, position);
  const taken = window.take(value.end + breakLength(bytes, value.end));
  if (!isLabelled && !taken.includes(TAB))
    return taken.toString().trim() === ""
      ? note("A blank line is passed over.", position)
      : damage(position, "This line has no tab, so it has no key and value.", taken);
  const middle = value.start > labels.length ? bytes.toString("latin1", labels.length, value.start - 1) : undefined;
  return { kind: "row", position, labels, middle, value: bytes.subarray(value.start, value.end) };
}

/** As `takeRow`, for another separator than the tab. */
async function takeSeparatedRow(
  window: Window,
  context: ReadContext,
  separator: string,
  position: Position,
): Promise<Row | Entry | undefined> {
  const { bytes, ended: isFinal } = window;
  const lineLength = measureFirstLine(window);
  if (lineLength === 0) return takeOverlong(window, position);
  const start = bytes.toString("latin1", 0, Math.min(64, lineLength));
  const isOwnLine = CONSUMER_TRAILER.test(start) || LOG_LINE.test(start) || start.trim() === "";
  const row = isOwnLine ? null : await findSeparatedRow(toSearch(context, bytes, isFinal), separator);
  if (row === undefined) return takeOverlong(window, position);
  const taken = window.take(row ? row.end + breakLength(bytes, row.end) : lineLength);
  if (row) return { kind: "row", position, ...row };
  return isOwnLine
    ? noteOtherLine(start, position)
    : damage(position, `This line has no "${separator}", so it has no key and value.`, taken);
}

function toSearch({ help, mayBeBare, isBare }: ReadContext, bytes: Buffer, isFinal: boolean): RecordSearch {
  return { help, mayBeBare, isBare, bytes, isFinal };
}

function noteOtherLine(start: string, position: Position): Entry {
  return note(
    CONSUMER_TRAILER.test(start) ? TRAILER_NOTE : "A line without the columns of a record is passed over.",
    position,
  );
}

/** A record that has not ended is waited for, up to the limit. */
function takeOverlong(window: Window, position: Position): Entry | undefined {
  return window.isFull
    ? damage(position, `No record ends within ${THE_LIMIT}.`, window.take(window.bytes.length))
    : undefined;
}

/** The length of the window's first line with its line break, or 0 if the line has not all arrived. */
function measureFirstLine({ bytes, ended }: Window): number {
  return bytes.indexOf(NEWLINE) + 1 || (ended ? bytes.length : 0);
}
