import { toBuffer } from "../../../formats/shared/wire/reader.js";
import { readJsonRecords } from "../../../messages/inputs/json-records.js";
import type { Source } from "../../../messages/inputs/sources.js";
import type { FailureEvent, NoteEvent, Position } from "../../../messages/records/events.js";
import { MessageFailure } from "../../../messages/records/failure.js";
import { NoteFilter } from "../../../messages/records/notes.js";
import { type Entry, type Header, type MessageRecord, note } from "../../../messages/records/record.js";
import { JsonFailure, MessageEncoder } from "../schemas/message-encoder.js";
import type { SchemaChoice } from "../schemas/schema-choice.js";
import { encodeKey } from "./key.js";
import { NULL_JSON, RecordDraft, type RecordOptions } from "./record-draft.js";

export interface EncodedRecord {
  readonly kind: "encoded";
  /** The place in the input, without the partition and the offset that the record once had. */
  readonly position: Position;
  readonly original: MessageRecord;
  readonly key: Buffer | null;
  readonly value: Buffer | null;
  readonly headers: readonly Header[];
  readonly isSelfDelimiting: boolean;
}

export type EncodedItem = EncodedRecord | FailureEvent | NoteEvent;

/** Encodes the records of an input. Keys and headers are written only if the options name a topic. */
export class RecordEncoder {
  private readonly notes = new NoteFilter();
  private hasSeenSchema = false;

  constructor(
    private readonly schemas: SchemaChoice,
    private readonly options: RecordOptions,
  ) {}

  /** Yields what there is for each piece of the input, in its order. */
  async *encodeAll(
    sources: readonly Source[],
    onProgress?: RecordOptions["onProgress"],
  ): AsyncGenerator<EncodedItem[]> {
    const { schemas, options } = this;
    for await (const entries of readJsonRecords(sources, { input: options.input, onProgress }, schemas.plainJson)) {
      const items: EncodedItem[] = [];
      for (const entry of entries) await this.encodeEntry(entry, items);
      yield items;
    }
    if (!this.hasSeenSchema && options.topic === undefined && !(schemas.fallback instanceof MessageEncoder))
      throw schemas.fallback;
  }

  private async encodeEntry(entry: Entry, items: EncodedItem[]): Promise<void> {
    const addNote = (event: NoteEvent): void => {
      const passed = this.notes.pass(event);
      if (passed) items.push(passed);
    };
    if (entry.kind === "note") return addNote(entry);
    if (entry.kind === "damage")
      return void items.push({ kind: "failure", position: entry.position, reason: entry.reason });

    const { file, line } = entry.position;
    const draft = new RecordDraft(entry, this.options, (text) => addNote(note(text, { file, line })));
    try {
      const { options, schemas } = this;
      const sendsKeys = options.topic !== undefined;
      if (!sendsKeys && (entry.key || entry.headers?.length))
        draft.warn("Keys and headers are left out, since the output holds only values. Send them with --topic.");
      const key = sendsKeys ? await encodeKey(draft, schemas, options) : null;
      const value = await this.encodeValue(draft);
      const { headers, isSelfDelimiting } = draft;
      items.push({ kind: "encoded", position: { file, line }, original: entry, key, value, headers, isSelfDelimiting });
    } catch (error) {
      if (!(error instanceof MessageFailure)) throw error;
      const position = { file, line: line && line + (error instanceof JsonFailure ? error.linesBefore : 0) };
      items.push({ kind: "failure", position, path: error.path, reason: error.reason });
    }
  }

  private async encodeValue(draft: RecordDraft): Promise<Buffer | null> {
    const { value, valueSchema, isJson, loss } = draft.record;
    if (!value && !valueSchema) {
      this.hasSeenSchema = true;
      return null;
    }
    if (loss) throw new MessageFailure(loss);
    if (value && !isJson)
      throw new MessageFailure("This record holds bytes, and no JSON. Turn it into JSON with decode --envelope.");
    const encoder = this.schemas.named ?? draft.ownSchema("value", this.schemas) ?? this.requireFallback();
    this.hasSeenSchema = true;
    // Only for a plain value, and a schema that the user has named, is the first Protobuf type the default.
    const typeFlag = this.schemas.named && !valueSchema ? undefined : "--message";
    const json = value ? toBuffer(value) : NULL_JSON;
    return draft.write("value", json, await encoder, { message: this.options.message, typeFlag, warn: draft.warn });
  }

  /** If no value so far has named a schema, the command line is at fault, and otherwise this value is. */
  private requireFallback(): MessageEncoder {
    const { fallback } = this.schemas;
    if (!(fallback instanceof MessageEncoder))
      throw this.hasSeenSchema ? new MessageFailure(`${fallback.message} Give the record a valueSchemaId.`) : fallback;
    return fallback;
  }
}
