import type { ExplanationEvent, FailureEvent, MessageEvent, NoteEvent } from "./events.js";
import type { DecodeOptions, EncodeOptions } from "./options.js";

export type {
  ExplainedPart,
  ExplanationEvent,
  FailureEvent,
  MessageEvent,
  NoteEvent,
  OutputEvent,
  Position as MessagePosition,
} from "./events.js";
export type { ByteSource, DecodeOptions, EncodeOptions, Framing, Input, KeyFormat, Output } from "./options.js";
export type { BrokerOptions, SaslMechanism, TopicOptions } from "./topic/options.js";

/**
 * Kafka messages as JSON Lines, in the order of the input. It reads only as fast as its events are taken.
 * A message that cannot be read is a `failure` event. Where no answer is possible, it throws a `SchemaproofError`.
 */
export async function* decode(options: DecodeOptions = {}): AsyncGenerator<MessageEvent> {
  yield* (await import("./decode/decode.js")).decode(options);
}

/** Like `decode`, but it tells what each byte of each value means. */
export async function* explainMessages(
  options: DecodeOptions = {},
): AsyncGenerator<ExplanationEvent | FailureEvent | NoteEvent> {
  yield* (await import("./decode/explain.js")).explain(options);
}

/** JSON values as Kafka messages. A value that does not fit the schema is a `failure` event. */
export async function* encode(options: EncodeOptions): AsyncGenerator<MessageEvent> {
  yield* (await import("./encode/encode.js")).encode(options);
}
