import type { Slice } from "../formats/wire/reader.js";
import { limitOf, MAX_MESSAGE_MIB } from "../formats/wire/size-limit.js";
import type { NoteEvent, Position } from "./events.js";

/** What an input holds, in order. */
export type Entry = MessageRecord | Damage | NoteEvent;

/** A Kafka record, with as much of it as the input has. `null` is Kafka's null, and an absent member is unknown. */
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
  /** The value was cut from a text of JSON, and starts on the line of `position`. */
  readonly isJson?: boolean;
}

export interface Header {
  readonly key: string;
  readonly value: Slice | null;
}

/** Bytes of an input from which no record can be taken. */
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

/** The most that one message, line, batch or block may take, as it is stored and when it is decompressed. */
export const MAX_BYTES = MAX_MESSAGE_MIB * 2 ** 20;
export const THE_LIMIT = limitOf(MAX_MESSAGE_MIB);
