import { Unreadable } from "../../formats/wire/faults.js";
import { Reader } from "../../formats/wire/reader.js";
import { NEWLINE, Writer } from "../../formats/wire/writer.js";
import { deadLetterOf } from "../dead-letter.js";
import type { FailureEvent, NoteEvent } from "../events.js";
import { type Chunk, entriesOf } from "../inputs/chunk.js";
import type { DecodeSettings } from "../options.js";
import { type Damage, type Entry, type MessageRecord, note } from "../record.js";
import { Rejection } from "../rejection.js";
import { type SchemaKey, SchemaNeeded, type Schemas } from "../schemas.js";
import { Envelope } from "./envelope.js";
import { MessageReader } from "./message-reader.js";

export interface DecoderSettings extends DecodeSettings {
  readonly keepsDeadLetters: boolean;
}

/** The result of some entries of a chunk, as plain data. */
export interface Piece {
  readonly bytes: Uint8Array;
  readonly count: number;
  readonly remarks: readonly Remark[];
  /** How many entries of the chunk have been dealt with. Absent if that is all of them. */
  readonly stoppedAt?: number;
  readonly needs?: SchemaKey;
}

/** A failure or a note, with the bytes and the lines of output that come before it. */
export interface Remark {
  readonly at: number;
  readonly count: number;
  readonly event: FailureEvent | NoteEvent;
  readonly deadLetter?: string;
}

interface Cursor {
  readonly entries: Iterator<Entry, undefined>;
  /** The next entry, and its index in the chunk. */
  entry: Entry | undefined;
  index: number;
}

/** A chunk can expand to any size, so its output is handed over in pieces of about this many bytes. */
const PIECE_BYTES = 2 * 2 ** 20;
const PIECE_REMARKS = 2000;

/** Turns chunks into JSON lines. It does no I/O and never waits, so it is the same in every thread. */
export class Decoder {
  readonly values: MessageReader;
  private readonly from = new Reader();
  private readonly out = new Writer(2 ** 20);
  private readonly envelope: Envelope | undefined;

  constructor(
    schemas: Schemas,
    private readonly settings: DecoderSettings,
  ) {
    const { from } = this;
    this.values = new MessageReader(schemas, "value", settings, from);
    const keys = new MessageReader(schemas, "key", settings, from);
    this.envelope = settings.envelope
      ? new Envelope(keys, this.values, settings.keyFormat ?? "auto", (text) => from.note(text))
      : undefined;
  }

  /** Gives a function that decodes the next piece of a chunk, after `skipped` entries. */
  open(chunk: Chunk, skipped = 0): () => Piece {
    const entries = entriesOf(chunk);
    for (let index = 0; index < skipped; index++) entries.next();
    const cursor = { entries, index: skipped, entry: entries.next().value };
    return () => this.piece(cursor);
  }

  private piece(cursor: Cursor): Piece {
    const { out } = this;
    const { notes } = this.from;
    const remarks = new Remarks(this.settings.keepsDeadLetters);
    let { entry, index } = cursor;
    let count = 0;
    let needs: SchemaKey | undefined;
    for (; entry && out.at < PIECE_BYTES && !remarks.isFull; entry = cursor.entries.next().value, index++) {
      const { at } = out;
      if (entry.kind !== "record") {
        if (entry.kind === "note") remarks.note(entry, at, count);
        else remarks.failure(entry, entry, at, count);
        continue;
      }
      const failure = this.record(entry);
      if (!failure) {
        if (notes.length > 0) for (const text of notes.splice(0)) remarks.note(note(text, entry.position), at, count);
        count++;
      } else if (failure instanceof Rejection) remarks.failure(entry, failure, at, count);
      else {
        needs = failure.key;
        break;
      }
    }
    Object.assign(cursor, { entry, index });
    return { bytes: out.detach(), count, remarks: remarks.list, needs, stoppedAt: entry && index };
  }

  private record(record: MessageRecord): Rejection | SchemaNeeded | undefined {
    const { out, envelope } = this;
    const { at } = out;
    try {
      if (envelope) envelope.write(record, out);
      else if (record.value) this.values.read(record.value, record, out);
      else out.ascii("null");
      out.byte(NEWLINE);
      return undefined;
    } catch (error) {
      out.at = at;
      this.from.notes.length = 0;
      if (error instanceof Rejection || error instanceof SchemaNeeded) return error;
      if (error instanceof Unreadable) return new Rejection(error.message);
      throw error;
    }
  }
}

class Remarks {
  readonly list: Remark[] = [];
  isFull = false;
  private readonly told = new Set<string>();

  constructor(private readonly keepsDeadLetters: boolean) {}

  note(event: NoteEvent, at: number, count: number): void {
    if (!this.told.has(event.text)) this.add({ at, count, event });
    this.told.add(event.text);
  }

  failure(
    entry: MessageRecord | Damage,
    { reason, path }: Pick<Rejection, "reason" | "path">,
    at: number,
    count: number,
  ): void {
    const event: FailureEvent = { kind: "failure", position: entry.position, path, reason };
    this.add({ at, count, event, deadLetter: this.keepsDeadLetters ? deadLetterOf(entry, event) : undefined });
  }

  private add(remark: Remark): void {
    this.isFull = this.list.push(remark) >= PIECE_REMARKS;
  }
}
