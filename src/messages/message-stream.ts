import type { BundledSchema } from "../formats/codecs.js";
import type { BodyType } from "../formats/shared/wire/body.js";
import type { Codec } from "../formats/shared/wire/codec.js";
import { Reader, type Slice, toBuffer } from "../formats/shared/wire/reader.js";
import { OPEN_BRACE, OPEN_BRACKET, Writer } from "../formats/shared/wire/writer.js";
import { PayloadUnwrapper } from "./connect-json/unwrapper.js";
import { MessageMeasurer } from "./decoder/measurer.js";
import { MessageReader } from "./decoder/message-reader.js";
import { RecordDescriber } from "./decoder/record-describer.js";
import { isText } from "./framing/diagnose.js";
import type { SchemaId } from "./framing/frame.js";
import { type MessageInput, openInput } from "./input.js";
import { readEntries } from "./inputs/chunk.js";
import { plainJsonFor } from "./inputs/plain-json.js";
import type { NoteEvent, RecordDetails } from "./records/events.js";
import { MessageFailure } from "./records/failure.js";
import { NoteFilter } from "./records/notes.js";
import type { ReadOptions } from "./records/options.js";
import { type Damage, type Entry, type MessageRecord, note } from "./records/record.js";
import { SchemaNeeded } from "./schemas/codec-cache.js";
import type { CompiledSchema } from "./schemas/compiled-schema.js";
import { parseRegistryKey } from "./schemas/schema-key.js";
import { SchemaLoader } from "./schemas/schema-loader.js";
import type { SchemaSource } from "./schemas/schema-source.js";

/** A message as its writer's schema reads it. `text` is plain JSON, which has no such schema. */
export type Message =
  | { readonly kind: "tombstone"; readonly entry: MessageRecord }
  | { readonly kind: "text"; readonly entry: MessageRecord; readonly json: Slice }
  | DecodedMessage
  | {
      readonly kind: "unreadable";
      readonly entry: MessageRecord | Damage;
      readonly reason: string;
      readonly path?: string;
    };

export interface DecodedMessage {
  readonly kind: "decoded";
  readonly entry: MessageRecord;
  /** Valid only until the next message is read. */
  readonly json: Slice;
  readonly id: SchemaId | undefined;
  readonly writer: Codec;
  readonly type: BodyType;
  readonly body: Slice;
}

export interface MessageStreamSettings {
  readonly source: SchemaSource;
  /** The schema for messages whose own schema cannot be found, and its name for the warning. */
  readonly fallback?: { readonly schema: BundledSchema; readonly name: string };
  /** The schema that the values are meant for. It tells plain values from a list of them, and from a tool's export. */
  readonly valueSchema?: Pick<CompiledSchema, "type">;
  readonly onNote?: (event: NoteEvent) => void;
}

/** Reads every input that `decode` reads, and plain JSON too, for the commands that inspect messages. */
export class MessageStream {
  private readonly from = new Reader();
  private readonly out = new Writer();
  private readonly notes = new NoteFilter();
  private readonly reader: MessageReader;
  private readonly describer: RecordDescriber;
  private readonly payloads: PayloadUnwrapper;

  private constructor(
    readonly input: MessageInput,
    private readonly loader: SchemaLoader,
    private readonly options: ReadOptions,
    private readonly settings: MessageStreamSettings,
  ) {
    this.reader = new MessageReader(loader.codecs, "value", options, this.from);
    this.describer = new RecordDescriber(loader.codecs, options);
    this.payloads = new PayloadUnwrapper(options, plainJsonFor(settings.valueSchema).fits);
  }

  static async open(options: ReadOptions, settings: MessageStreamSettings): Promise<MessageStream> {
    const input = openInput(options);
    const fallback = settings.fallback && { ...settings.fallback.schema, label: settings.fallback.name };
    return new MessageStream(
      input,
      await SchemaLoader.open({ ...options, skipsJsonBodies: true }, settings.source, fallback),
      options,
      settings,
    );
  }

  /** Calls `visit` with each message in turn, and waits if it returns a promise. A stream can be read only once. */
  async forEachMessage(visit: (message: Message) => unknown): Promise<void> {
    const { input, loader, options } = this;
    const expectsBare =
      options.framing === "none" || (options.schema !== undefined && !loader.codecs.writer?.hasJsonBodies);
    const plainJson = plainJsonFor(this.settings.valueSchema, expectsBare);
    try {
      for await (const chunk of input.chunks(new MessageMeasurer(loader, options), plainJson)) {
        this.warnOfSchemas();
        const entries = readEntries(chunk);
        for (let entry = entries.next().value; entry; entry = entries.next().value) {
          let message = this.readEntry(entry);
          for (; message instanceof SchemaNeeded; message = this.readEntry(entry))
            await this.loadSchema(message, entry);
          const visited = message && visit(message);
          if (visited instanceof Promise) await visited;
        }
        await chunk.onDone?.();
      }
    } finally {
      await input.close();
    }
  }

  /** The key and the headers of a message that has failed. */
  describe({ entry }: Message): Promise<RecordDetails> {
    return this.describer.loadAndDescribe(entry, this.loader);
  }

  private readEntry(entry: Entry): Message | SchemaNeeded | undefined {
    if (entry.kind === "note") return void this.warn(entry);
    if (entry.kind === "damage") return { kind: "unreadable", entry, reason: entry.reason };
    const { value, loss } = entry;
    if (loss !== undefined) return { kind: "unreadable", entry, reason: loss };
    if (!value) return { kind: "tombstone", entry };

    const { from, out, reader } = this;
    out.at = 0;
    try {
      if (entry.isJson || this.isBareJson(value, entry))
        return {
          kind: "text",
          entry,
          json: this.payloads.unwrap(value, (text) => this.warn(note(text, entry.position))),
        };
      const { id } = reader.read(value, entry, out);
      if (from.notes.length > 0) for (const text of from.notes.splice(0)) this.warn(note(text, entry.position));
      const { codec: writer, located, payload } = reader.frames;
      if (!writer || !located || !payload) throw new Error("A message was read without a schema.");
      const body = { bytes: payload.bytes, start: located.start, end: payload.end };
      return {
        kind: "decoded",
        entry,
        json: writer.hasJsonBodies ? body : { bytes: out.bytes, start: 0, end: out.at },
        id,
        writer,
        type: located.type,
        body,
      };
    } catch (error) {
      from.notes.length = 0;
      if (error instanceof MessageFailure) return { kind: "unreadable", entry, reason: error.reason, path: error.path };
      if (error instanceof SchemaNeeded) return error;
      throw error;
    }
  }

  /** Detects the JSON values of a topic without schemas. Other text counts too, unless it may be a bare binary body. */
  private isBareJson(value: Slice, { schema, valueSchema }: MessageRecord): boolean {
    const first = value.bytes[value.start] ?? 0;
    if (first < 0x09 || schema !== undefined || valueSchema !== undefined || value.start === value.end) return false;
    const { writer, candidates } = this.loader.codecs;
    const isLikely = first === OPEN_BRACE || first === OPEN_BRACKET || (writer?.hasJsonBodies ?? !candidates);
    return isLikely && isText(toBuffer(value));
  }

  private async loadSchema(needed: SchemaNeeded, { position }: Entry): Promise<void> {
    const { key } = needed;
    await this.loader.load(needed);
    this.warnOfSchemas();
    const { fallback } = this.settings;
    // A JSON body reads the same whichever schema wrote it, so guessing its schema needs no warning.
    if (!this.loader.keysUsingFallback.has(key) || this.loader.codecs.writer?.hasJsonBodies) return;
    this.warn(
      note(
        `The registry has no schema ${parseRegistryKey(key).id}, so its messages are taken to be written with ${fallback?.name}.`,
        position,
      ),
    );
  }

  private warnOfSchemas(): void {
    for (const event of this.loader.notes.splice(0)) this.warn(event);
  }

  private warn(event: NoteEvent): void {
    const passed = this.notes.pass(event);
    if (passed) this.settings.onNote?.(passed);
  }
}
