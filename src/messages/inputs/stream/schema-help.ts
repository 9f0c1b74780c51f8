import type { Routine } from "../../../formats/shared/wire/program.js";
import { isWholeFields } from "./protobuf-fields.js";

/** Where a message ends. Raw input has no lengths, so only the message's schema can tell. */
export interface Measure {
  /** `unknown`: the format is not self-delimiting. `truncated`: more input may complete the message. */
  readonly end: number | "unknown" | "truncated" | "unreadable";
  /** The length of the framing, or 0 if there is none. */
  readonly prefix: number;
  /** Whether the message is JSON without framing, which white space may follow. */
  readonly isText: boolean;
}

/** What the inputs without length prefixes need from the schemas, to find where a message ends. */
export interface SchemaHelp {
  /** Returns a promise while a schema is being fetched. Await it, and then call again. */
  measure(bytes: Buffer, start: number, isBare: boolean): Measure | Promise<void>;
  skipperOf(schema: string, file: string): Promise<Routine>;
  /** Whether a message can be zero bytes long. */
  readonly allowsEmpty: boolean;
}

/** Measures a message, and waits for its schema if that has to be fetched. */
export async function measureMessage(help: SchemaHelp, bytes: Buffer, start = 0, isBare = false): Promise<Measure> {
  for (;;) {
    const measure = help.measure(bytes, start, isBare);
    if (!(measure instanceof Promise)) return measure;
    await measure;
  }
}

/** Whether the bytes are exactly one message, as far as the layout of its schema can tell. */
export async function isWholeMessage(help: SchemaHelp, bytes: Buffer): Promise<boolean> {
  const { end, prefix } = await measureMessage(help, bytes);
  return end === "unknown" ? isWholeFields(bytes, prefix, bytes.length, prefix > 0) : end === bytes.length;
}
