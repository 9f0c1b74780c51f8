import { NEWLINE } from "../../../formats/shared/wire/writer.js";
import type { Position } from "../../records/events.js";
import { damage, type Entry, MAX_BYTES, note, THE_LIMIT } from "../../records/record.js";
import { CONSUMER_TRAILER, countLines, TRAILER_NOTE } from "../stream/lines.js";
import type { ReadContext } from "../stream/reader.js";
import type { Window } from "../stream/window.js";
import { LABEL, LOG_LINE, readLabels } from "./columns.js";
import { findLabelledValue } from "./labelled.js";
import { RecordBuilder, type Row } from "./record-builder.js";
import { findUnlabelledValue } from "./unlabelled.js";
import { breakLength, TAB } from "./values.js";

/** Reads what kafka-console-consumer prints with at least one column before the value. */
export async function* readConsumerOutput(
  window: Window,
  context: ReadContext,
  isLabelled: boolean,
): AsyncGenerator<Entry[]> {
  const builder = new RecordBuilder(context);
  let [line, rows]: [number, (Row | Entry)[]] = [1, []];
  while (await window.fill(1)) {
    const { offset } = window;
    const { bytes } = window;
    const row = await takeRow(window, context, isLabelled, { file: context.file, line });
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
  const lineLength = bytes.indexOf(NEWLINE) + 1 || (isFinal ? bytes.length : 0);
  const start = bytes.toString("latin1", 0, 64);
  const labels = isLabelled ? readLabels(bytes) : { length: 0 };
  if (lineLength > 0 && (CONSUMER_TRAILER.test(start) || (isLabelled ? labels.length === 0 : LOG_LINE.test(start)))) {
    const taken = window.take(lineLength);
    if (LABEL.test(start)) return damage(position, OTHER_SEPARATOR, taken);
    return note(
      CONSUMER_TRAILER.test(start) ? TRAILER_NOTE : "A line without the columns of a record is passed over.",
      position,
    );
  }
  const search = { ...context, bytes, isFinal };
  const value =
    lineLength === 0
      ? undefined
      : isLabelled
        ? await findLabelledValue(search, labels.length)
        : await findUnlabelledValue(search);
  if (!value)
    return window.isFull
      ? damage(position, `No record ends within ${THE_LIMIT}.`, window.take(bytes.length))
      : undefined;
  const taken = window.take(value.end + breakLength(bytes, value.end));
  if (!isLabelled && !taken.includes(TAB))
    return taken.toString().trim() === ""
      ? note("A blank line is passed over.", position)
      : damage(position, "This line has no tab, so it has no key and value.", taken);
  const middle = value.start > labels.length ? bytes.toString("latin1", labels.length, value.start - 1) : undefined;
  return { kind: "row", position, labels, middle, value: bytes.subarray(value.start, value.end) };
}
