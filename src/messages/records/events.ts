/** Where a message is in its input. Which members are set depends on the kind of input. */
export interface Position {
  /** The file's name as it was given, or `stdin`. */
  readonly file: string;
  readonly line?: number;
  /** Counts the messages of the file from 1. */
  readonly message?: number;
  /** Where the message, or the batch or block that holds it, starts in the file. */
  readonly byte?: number;
  readonly partition?: number;
  readonly offset?: number;
}

/** The output for a run of messages, in order: whole lines of JSON, or whole encoded messages. */
export interface OutputEvent {
  readonly kind: "output";
  readonly bytes: Uint8Array;
  readonly count: number;
}

/** A message, or a damaged part of the input, that produced no output. The run continues. */
export interface FailureEvent extends RecordDetails {
  readonly kind: "failure";
  readonly position: Position;
  /** The field at which it failed, such as `Order.lines[0].sku`. */
  readonly path?: string;
  readonly reason: string;
}

/** What a failure shows of its record, as far as the input has it. */
export interface RecordDetails {
  /** The key as text, unless `keyEncoding` says that it is in base64, or is the JSON of a decoded key. */
  readonly key?: string;
  readonly keyEncoding?: "base64" | "json";
  /** A header whose name suggests a credential has `***` for its value. Connect's are in `connect` instead. */
  readonly headers?: readonly ShownHeader[];
  readonly connect?: ConnectOrigin;
}

export interface ShownHeader {
  readonly key: string;
  readonly value: string | null;
  readonly encoding?: "base64";
}

/** For a record in a dead-letter topic of Kafka Connect: where it came from, and why Connect gave up on it. */
export interface ConnectOrigin {
  readonly topic?: string;
  readonly partition?: number;
  readonly offset?: number;
  readonly connector?: string;
  readonly task?: number;
  /** The step that failed, such as `VALUE_CONVERTER`, and its Java class. */
  readonly stage?: string;
  readonly class?: string;
  /** The exception's class and message, and the last "Caused by" of its stack trace. */
  readonly exception?: string;
  readonly message?: string;
  readonly cause?: string;
}

/** A warning, which fails no message. Each is reported once, at the first position where it applies. */
export interface NoteEvent {
  readonly kind: "note";
  readonly position?: Position;
  readonly text: string;
}

/** The option of the commands that return one report, and tell of single messages as they go. */
export interface RemarkOptions {
  /** Called with each warning and each failure. If it returns a promise, reading waits for that. */
  readonly onRemark?: (event: FailureEvent | NoteEvent) => unknown;
}

export type MessageEvent = OutputEvent | FailureEvent | NoteEvent;

/** Some bytes of a message, and what they mean. */
export interface ExplainedPart {
  /** The offset in the message or, for a compressed body, in the decompressed body. */
  readonly at: number;
  readonly hex: string;
  /** A field's path, or a part of the framing. */
  readonly label: string;
  /** A value as JSON, or a description of bytes that are only structure, such as a length. */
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
