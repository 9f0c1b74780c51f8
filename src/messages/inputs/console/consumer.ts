import { toSlice } from "../../../formats/shared/wire/reader.js";
import { NEWLINE } from "../../../formats/shared/wire/writer.js";
import { isText } from "../../framing/diagnose.js";
import type { Position } from "../../records/events.js";
import { damage, type Entry, MAX_BYTES, type MessageRecord, note, THE_LIMIT } from "../../records/record.js";
import { readUnquoted } from "../pasted/escapes.js";
import { isJsonText } from "../stream/json-texts.js";
import { CONSUMER_TRAILER, countLines, TRAILER_NOTE } from "../stream/lines.js";
import type { ReadContext } from "../stream/reader.js";
import type { Window } from "../stream/window.js";
import { LABEL, type Labels, MiddleColumns, readLabels } from "./columns.js";
import { findLabelledValue } from "./labelled.js";
import { findUnlabelledValue } from "./unlabelled.js";
import { breakLength, isFramedAt, TAB } from "./values.js";

/** A record whose value has been found, but whose other columns wait for the evidence of its neighbours. */
interface Row {
  readonly kind: "row";
  readonly position: Position;
  readonly labels: Labels;
  readonly middle: string | undefined;
  readonly value: Buffer;
}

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
        ? await findLabelledValue(search, labels.length, NEXT_RECORD)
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

/** What the consumer logs on stderr. */
const LOG_LINE = /^(\[\d{4}-\d\d-\d\d [\d:,]+\] [A-Z]{4,5} |SLF4J: )/;
const NEXT_RECORD = new RegExp(`${LABEL.source}\\t|${LOG_LINE.source}`);

const DECODED_NOTE =
  "The values are JSON already, and are taken as they are. kafka-avro-console-consumer prints the encoding of --json avro.";

class RecordBuilder {
  private readonly columns = new MiddleColumns();
  /** JSON among framed values is a message without framing. On its own, it is what a formatter has decoded. */
  private hasFramedValue = false;

  constructor(private readonly context: ReadContext) {}

  build(rows: readonly (Row | Entry)[]): Entry[] {
    for (const row of rows) {
      if (row.kind !== "row") continue;
      this.columns.observe(row.middle);
      this.hasFramedValue ||= isFramedAt(row.value, 0) || row.value.toString("latin1", 0, 4) === "\\x00";
    }
    return rows.flatMap((row) => (row.kind === "row" ? this.toEntries(row) : row));
  }

  private toEntries({ position: place, labels: { timestamp, partition, offset }, middle, value }: Row): Entry[] {
    const position = { ...place, partition, offset };
    const notes: Entry[] = [];
    const warn = (text: string): void => void notes.push(note(text, position));
    const isJson = !this.hasFramedValue && !this.context.isBare && isJsonText(value);
    const isEscaped = !isJson && value.includes("\\x") && isText(value);
    const content = isEscaped ? readUnquoted(value.toString("latin1")) : { bytes: value };
    const isNull = value.length === 4 && value.toString() === "null";
    if (content.doubt) warn(content.doubt);
    if (isJson && !isNull) warn(DECODED_NOTE);
    const columns = this.columns.read(middle, isEscaped || isNull, this.context.usesKeys ? warn : () => {});
    const record: MessageRecord = {
      kind: "record",
      position,
      timestamp,
      ...columns,
      value: isNull ? null : toSlice(content.bytes),
      isJson: (isJson && !isNull) || undefined,
    };
    return [...notes, record];
  }
}
