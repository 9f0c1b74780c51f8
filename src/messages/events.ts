/** Where a message is in its input. Each input gives what it knows. */
export interface Position {
  /** As it was named, or `stdin`. */
  readonly file: string;
  readonly line?: number;
  /** Counts the messages of the file from 1. */
  readonly message?: number;
  /** Where the message, or the batch or block that holds it, starts in the file. */
  readonly byte?: number;
  readonly partition?: number;
  readonly offset?: number;
}

/** The result of some messages, in their order: whole lines of JSON, or whole encoded messages. */
export interface OutputEvent {
  readonly kind: "output";
  readonly bytes: Uint8Array;
  readonly count: number;
}

/** A message, or a damaged part of the input, that gave no output. The run goes on. */
export interface FailureEvent {
  readonly kind: "failure";
  readonly position: Position;
  /** The field at which it failed, such as `Order.lines[0].sku`. */
  readonly path?: string;
  readonly reason: string;
}

/** Something to know, which fails nothing. Each is told once, at its first position. */
export interface NoteEvent {
  readonly kind: "note";
  readonly position?: Position;
  readonly text: string;
}

export type MessageEvent = OutputEvent | FailureEvent | NoteEvent;

/** Some bytes of a message, and what they mean. */
export interface ExplainedPart {
  /** From the start of the message or, in a body that was compressed, of that body. */
  readonly at: number;
  readonly hex: string;
  /** A field's path, or a part of the framing. */
  readonly label: string;
  /** A value as JSON, or words for bytes that only give structure. */
  readonly meaning: string;
}

/** The value of one record, byte by byte. A tombstone has no `size`. */
export interface ExplanationEvent {
  readonly kind: "explanation";
  readonly position: Position;
  readonly size?: number;
  readonly parts: readonly ExplainedPart[];
  /** Where reading failed: the bytes from there on, and why. */
  readonly failure?: ExplainedPart;
}
