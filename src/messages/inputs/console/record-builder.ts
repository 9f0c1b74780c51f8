import { toSlice } from "../../../formats/shared/wire/reader.js";
import { isText } from "../../framing/diagnose.js";
import type { Position } from "../../records/events.js";
import { type Entry, type MessageRecord, note } from "../../records/record.js";
import { readUnquoted } from "../pasted/escapes.js";
import { isJsonText } from "../stream/json-texts.js";
import type { ReadContext } from "../stream/reader.js";
import { type Labels, MiddleColumns } from "./columns.js";
import { isFramedAt } from "./values.js";

/** A record whose value has been found, but whose other columns wait for the evidence of its neighbours. */
export interface Row {
  readonly kind: "row";
  readonly position: Position;
  readonly labels: Labels;
  readonly middle: string | undefined;
  readonly value: Buffer;
}

const DECODED_NOTE =
  "The values are JSON already, and are taken as they are. kafka-avro-console-consumer prints the encoding of --json avro.";

/** Makes records of rows, by what all the rows so far show of their columns. */
export class RecordBuilder {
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
