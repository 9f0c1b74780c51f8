import type { Slice, Slices } from "../../formats/shared/wire/reader.js";
import { describeSizeLimit, MAX_MESSAGE_MIB } from "../../formats/shared/wire/size-limit.js";
import type { NoteEvent, Position } from "./events.js";

/** One item of an input. */
export type Entry = MessageRecord | Damage | NoteEvent;

/** A Kafka record, with the parts that the input provides. `null` is Kafka's null, and an absent member is unknown. */
export interface MessageRecord {
  readonly kind: "record";
  readonly position: Position;
  readonly value: Slice | null;
  readonly key?: Slice | null;
  readonly headers?: readonly Header[];
  readonly topic?: string;
  readonly timestamp?: number;
  /** The text of an Avro schema that came with the record, whose value then has no framing. */
  readonly schema?: string;
  /** The value is JSON text and not a message's bytes. In a plain JSON input, it starts on the line of `position`. */
  readonly isJson?: boolean;
  /** The key is JSON text, which a tool has decoded from the key's bytes. */
  readonly isKeyJson?: boolean;
  /** The schemas that the input names beside a value or a key that has no prefix, since a tool stripped or decoded it. */
  readonly valueSchema?: NamedSchema;
  readonly keySchema?: NamedSchema;
  /** Set if the tool that made the input has lost some of the value's bytes: what it lost, and how to keep them. */
  readonly loss?: string;
}

/**
 * Records that follow each other, and of which each can be decoded from its value alone. A decoder that needs nothing
 * else reads the values where they lie, and so spares making an object for each record.
 */
export interface RecordRun extends Slices {
  readonly kind: "run";
  record(index: number): MessageRecord;
}

export interface NamedSchema {
  /** The framing that the prefix had, which says what the id means and how a Protobuf type is named. */
  readonly framing: "confluent" | "glue";
  readonly id: number | string;
}

export interface Header {
  readonly key: string;
  readonly value: Slice | null;
}

/** Bytes of an input from which no record can be parsed. */
export interface Damage {
  readonly kind: "damage";
  readonly position: Position;
  readonly reason: string;
  readonly bytes: Uint8Array;
}

export function damage(position: Position, reason: string, bytes: Uint8Array): Damage {
  return { kind: "damage", position, reason, bytes };
}

export function note(text: string, position?: Position): NoteEvent {
  return { kind: "note", position, text };
}

/** The size limit for one message, line, batch or block, both as stored and when decompressed. */
export const MAX_BYTES = MAX_MESSAGE_MIB * 2 ** 20;
export const THE_LIMIT = describeSizeLimit(MAX_MESSAGE_MIB);
