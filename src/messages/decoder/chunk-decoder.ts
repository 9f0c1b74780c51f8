import { DecodeError } from "../../formats/shared/wire/errors.js";
import { Reader } from "../../formats/shared/wire/reader.js";
import { NEWLINE, Writer } from "../../formats/shared/wire/writer.js";
import type { Chunk } from "../inputs/chunk.js";
import { toDeadLetter } from "../inputs/dead-letter.js";
import type { FailureEvent, NoteEvent } from "../records/events.js";
import { MessageFailure, toFailureEvent } from "../records/failure.js";
import type { DecodeSettings } from "../records/options.js";
import { type Damage, type Entry, MAX_BYTES, type MessageRecord, note } from "../records/record.js";
import { type CodecCache, SchemaNeeded } from "../schemas/codec-cache.js";
import { ChunkCursor } from "./chunk-cursor.js";
import { EnvelopeWriter } from "./envelope.js";
import { type IdCounts, IdTally } from "./id-tally.js";
import { KernelPrinter } from "./kernel-printer.js";
import { KeyPrinter } from "./key-printer.js";
import { MessageReader } from "./message-reader.js";
import { RecordDescriber } from "./record-describer.js";
import { ValuePrinter } from "./value-printer.js";

export interface ChunkDecoderSettings extends DecodeSettings {
  readonly keepsDeadLetters: boolean;
  /** Counts the messages by schema id, in place of printing them. */
  readonly countsIds: boolean;
}

/** The output for a chunk, or for some of its entries. Plain data, so that a worker thread can send it. */
export interface ChunkOutput {
  readonly bytes: Uint8Array;
  readonly count: number;
  readonly events: readonly PlacedEvent[];
  /** The index of the chunk's first entry that is still to be decoded. Absent if the chunk is finished. */
  readonly stoppedAt?: number;
  /** The schema to load before that entry can be decoded. */
  readonly neededSchema?: SchemaNeeded;
  readonly ids?: IdCounts;
}

/** A failure or a note, with its place in the output: `at` bytes and `count` lines come before it. */
export interface PlacedEvent {
  readonly at: number;
  readonly count: number;
  readonly event: FailureEvent | NoteEvent;
  readonly deadLetter?: string;
}

/** A chunk can expand to any size, so decoding pauses to hand over its output after about this many bytes. */
const MAX_OUTPUT_BYTES = 2 * 2 ** 20;
const MAX_OUTPUT_EVENTS = 2000;

/** Turns chunks into JSON lines. It does no I/O and never waits, so it is the same in every thread. */
export class ChunkDecoder {
  readonly values: MessageReader;
  private readonly from = new Reader();
  private readonly out = new Writer(2 ** 20);
  private readonly printer: ValuePrinter;
  private readonly envelope: EnvelopeWriter | undefined;
  private readonly describer: RecordDescriber;
  private readonly tally: IdTally | undefined;
  /** The kernel prints values alone, so it is of no use for envelopes. */
  private readonly kernel: KernelPrinter | undefined;

  constructor(
    codecs: CodecCache,
    private readonly settings: ChunkDecoderSettings,
  ) {
    const { from } = this;
    this.values = new MessageReader(codecs, "value", settings, from);
    this.printer = new ValuePrinter(this.values, settings);
    const keys = new KeyPrinter(new MessageReader(codecs, "key", settings, from), settings.keyFormat ?? "auto");
    this.envelope = settings.envelope ? new EnvelopeWriter(keys, this.printer, (text) => from.note(text)) : undefined;
    this.describer = new RecordDescriber(codecs, settings);
    this.tally = settings.countsIds ? new IdTally() : undefined;
    this.kernel = settings.envelope ? undefined : new KernelPrinter(this.values, this.tally);
  }

  /** Returns a function that decodes more of the chunk on each call, starting after `skipped` entries. */
  open(chunk: Chunk, skipped = 0): (maxBytes?: number) => ChunkOutput {
    const cursor = new ChunkCursor(chunk);
    if (chunk.kind !== "entries") this.kernel?.countInput(chunk.bytes.length);
    for (let index = 0; index < skipped; index++) cursor.advance(1);
    // The writer holds twice the limit on a message, so this leaves room for the one that passes `maxBytes`.
    return (maxBytes = MAX_OUTPUT_BYTES) => this.decodeNext(cursor, Math.min(maxBytes, MAX_BYTES / 2));
  }

  /** Takes back an output whose bytes nobody needs any more. */
  recycle({ bytes }: ChunkOutput): void {
    this.out.recycle(bytes);
  }

  private decodeNext(cursor: ChunkCursor, maxBytes: number): ChunkOutput {
    const { out, kernel } = this;
    const events = new EventList(this.settings.keepsDeadLetters);
    let count = 0;
    let neededSchema: SchemaNeeded | undefined;
    for (let item = cursor.current; item && out.at < maxBytes && !events.isFull; item = cursor.current) {
      const printed = item.kind === "run" && kernel ? kernel.print(item, cursor.index, out) : 0;
      if (printed > 0) {
        count += printed;
        cursor.advance(printed);
        continue;
      }
      const entry = item.kind === "run" ? item.record(cursor.index) : item;
      const outcome = this.decodeEntry(entry, events, count);
      if (outcome instanceof SchemaNeeded) {
        neededSchema = outcome;
        break;
      }
      if (outcome === "printed") count++;
      if (item.kind === "run" && entry.kind === "record" && outcome === "printed") kernel?.learn(entry);
      cursor.advance(1);
    }
    kernel?.forget();
    const ids = this.tally?.take();
    if (ids) out.at = 0;
    const stoppedAt = cursor.current && cursor.passed;
    return { bytes: out.detach(), count, events: events.list, neededSchema, stoppedAt, ids };
  }

  /** `count` is the number of lines before it. */
  private decodeEntry(entry: Entry, events: EventList, count: number): "printed" | "reported" | SchemaNeeded {
    const { at } = this.out;
    const { notes } = this.from;
    if (entry.kind !== "record") {
      if (entry.kind === "note") events.addNote(entry, at, count);
      else events.addFailure(entry, toFailureEvent(entry, entry), at, count);
      return "reported";
    }
    const failure = this.writeRecord(entry);
    if (failure instanceof SchemaNeeded) return failure;
    if (failure) {
      events.addFailure(entry, failure, at, count);
      return "reported";
    }
    if (notes.length > 0) for (const text of notes.splice(0)) events.addNote(note(text, entry.position), at, count);
    return "printed";
  }

  private writeRecord(record: MessageRecord): FailureEvent | SchemaNeeded | undefined {
    const { out, envelope } = this;
    const { at } = out;
    try {
      const id = envelope ? envelope.write(record, out) : this.printer.print(record, out);
      out.byte(NEWLINE);
      this.tally?.addRead(record, id);
      return undefined;
    } catch (error) {
      out.at = at;
      this.from.notes.length = 0;
      if (error instanceof SchemaNeeded) return error;
      if (error instanceof MessageFailure) return this.describeFailure(record, error);
      if (error instanceof DecodeError) return this.describeFailure(record, new MessageFailure(error.message));
      throw error;
    }
  }

  private describeFailure(record: MessageRecord, failure: MessageFailure): FailureEvent | SchemaNeeded {
    const details = this.describer.describe(record);
    if (details instanceof SchemaNeeded) return details;
    this.tally?.addFailed(record);
    return { ...toFailureEvent(record, failure), ...details };
  }
}

class EventList {
  readonly list: PlacedEvent[] = [];
  isFull = false;
  private readonly seenNotes = new Set<string>();

  constructor(private readonly keepsDeadLetters: boolean) {}

  addNote(event: NoteEvent, at: number, count: number): void {
    if (!this.seenNotes.has(event.text)) this.add({ at, count, event });
    this.seenNotes.add(event.text);
  }

  addFailure(entry: MessageRecord | Damage, event: FailureEvent, at: number, count: number): void {
    this.add({ at, count, event, deadLetter: this.keepsDeadLetters ? toDeadLetter(entry, event) : undefined });
  }

  private add(placed: PlacedEvent): void {
    this.isFull = this.list.push(placed) >= MAX_OUTPUT_EVENTS;
  }
}
