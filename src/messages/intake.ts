import type { BundledSchema, Codec } from "../formats/codecs.js";
import type { BodyType } from "../formats/wire/body.js";
import { bufferOf, Reader, type Slice } from "../formats/wire/reader.js";
import { OPEN_BRACE, OPEN_BRACKET, Writer } from "../formats/wire/writer.js";
import { MessageReader } from "./decode/message-reader.js";
import { Session } from "./decode/session.js";
import type { NoteEvent } from "./events.js";
import { isText } from "./framing/diagnose.js";
import type { SchemaId } from "./framing/frame.js";
import { entriesOf } from "./inputs/chunk.js";
import { inputOf, type MessageInput } from "./inputs/input.js";
import { NoteFilter } from "./notes.js";
import type { ReadOptions } from "./options.js";
import { type Damage, type Entry, type MessageRecord, note } from "./record.js";
import { Rejection } from "./rejection.js";
import type { SchemaSource } from "./schema-source.js";
import { SchemaNeeded } from "./schemas.js";

/** A message as far as it can be read without the schema that it is to be judged by. */
export type Message =
  | { readonly kind: "tombstone"; readonly entry: MessageRecord }
  | { readonly kind: "text"; readonly entry: MessageRecord; readonly json: Slice }
  | Decoded
  | {
      readonly kind: "unreadable";
      readonly entry: MessageRecord | Damage;
      readonly reason: string;
      readonly path?: string;
    };

export interface Decoded {
  readonly kind: "decoded";
  readonly entry: MessageRecord;
  /** The next message overwrites it. */
  readonly json: Slice;
  readonly id: SchemaId | undefined;
  readonly writer: Codec;
  readonly type: BodyType;
  readonly body: Slice;
}

export interface IntakeSettings {
  readonly source: SchemaSource;
  /** Reads the messages whose schema is not to be had otherwise, and what to call it in a warning. */
  readonly fallback?: { readonly schema: BundledSchema; readonly name: string };
  /** A JSON list is one message, and not a list of them. */
  readonly takesList?: boolean;
  readonly onNote?: (event: NoteEvent) => void;
}

/** Takes in all that `decode` takes, and plain JSON, for the commands that look at messages and do not print them. */
export class Intake {
  private readonly from = new Reader();
  private readonly out = new Writer();
  private readonly notes = new NoteFilter();
  private readonly reader: MessageReader;

  private constructor(
    readonly input: MessageInput,
    private readonly session: Session,
    private readonly options: ReadOptions,
    private readonly settings: IntakeSettings,
  ) {
    this.reader = new MessageReader(session.schemas, "value", options, this.from);
  }

  static async open(options: ReadOptions, settings: IntakeSettings): Promise<Intake> {
    const input = inputOf(options);
    return new Intake(
      input,
      await Session.open({ ...options, leavesJson: true }, settings.source, settings.fallback?.schema),
      options,
      settings,
    );
  }

  /** Calls `take` with each message in turn. It can be run once. */
  async each(take: (message: Message) => void): Promise<void> {
    const { input, session, options } = this;
    const expectsBare =
      options.framing === "none" || (options.schema !== undefined && session.local.writer?.format !== "json");
    try {
      for await (const chunk of input.chunks(session, { opensLists: !this.settings.takesList, expectsBare })) {
        const entries = entriesOf(chunk);
        for (let entry = entries.next().value; entry; entry = entries.next().value) {
          let message = this.messageOf(entry);
          for (; message instanceof SchemaNeeded; message = this.messageOf(entry)) await this.fetch(message, entry);
          if (message) take(message);
        }
        await chunk.onDone?.();
      }
    } finally {
      await input.close();
    }
  }

  private messageOf(entry: Entry): Message | SchemaNeeded | undefined {
    if (entry.kind === "note") return void this.tell(entry);
    if (entry.kind === "damage") return { kind: "unreadable", entry, reason: entry.reason };
    const { value } = entry;
    if (!value) return { kind: "tombstone", entry };
    if (entry.isJson || this.isBareJson(value, entry)) return { kind: "text", entry, json: value };

    const { from, out, reader } = this;
    out.at = 0;
    try {
      const { id } = reader.read(value, entry, out);
      if (from.notes.length > 0) for (const text of from.notes.splice(0)) this.tell(note(text, entry.position));
      const { codec: writer, located, payload } = reader.frames;
      if (!writer || !located || !payload) throw new Error("A message was read without a schema.");
      const body = { bytes: payload.bytes, start: located.start, end: payload.end };
      return {
        kind: "decoded",
        entry,
        json: writer.format === "json" ? body : { bytes: out.bytes, start: 0, end: out.at },
        id,
        writer,
        type: located.type,
        body,
      };
    } catch (error) {
      from.notes.length = 0;
      if (error instanceof Rejection) return { kind: "unreadable", entry, reason: error.reason, path: error.path };
      if (error instanceof SchemaNeeded) return error;
      throw error;
    }
  }

  /** The values of a topic without a schema. Any other text counts too, unless a schema could have written it bare. */
  private isBareJson(value: Slice, { schema }: MessageRecord): boolean {
    const first = value.bytes[value.start] ?? 0;
    if (first < 0x09 || schema !== undefined || value.start === value.end) return false;
    const { writer } = this.session.local;
    const isLikely = first === OPEN_BRACE || first === OPEN_BRACKET || !writer || writer.format === "json";
    return isLikely && isText(bufferOf(value));
  }

  private async fetch({ key }: SchemaNeeded, { position }: Entry): Promise<void> {
    await this.session.fetch(key);
    const { fallback } = this.settings;
    // JSON reads the same whatever wrote it.
    if (!this.session.guessed.has(key) || fallback?.schema.format === "json") return;
    this.tell(
      note(
        `The registry has no schema ${key}, so its messages are taken to be written with ${fallback?.name}.`,
        position,
      ),
    );
  }

  private tell(event: NoteEvent): void {
    const passed = this.notes.pass(event);
    if (passed) this.settings.onNote?.(passed);
  }
}
