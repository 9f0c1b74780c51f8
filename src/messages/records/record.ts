import type { Slice } from "../../formats/shared/wire/reader.js";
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
  /** The value comes from a plain JSON input, where it starts on the line of `position`. */
  readonly isJson?: boolean;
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
