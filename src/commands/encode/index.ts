// `encode`: JSON values, plain or in envelopes, to Kafka messages. schemas/ finds the schema for each value and writes
// the value with it, and records/ joins it with its key and headers. output.ts lays the values out as bytes, and
// produce/ sends the records to a topic. encode.ts checks the options and picks one of those two.

import type { ProduceEvent } from "../../messages/records/delivery-events.js";
import type { EncodeOptions, ProduceOptions } from "../../messages/records/encode-options.js";
import type { MessageEvent } from "../../messages/records/events.js";

/** Sends JSON values to a topic. If any value is a `failure`, none is sent. */
export function encode(options: ProduceOptions): AsyncGenerator<MessageEvent | ProduceEvent>;
/** JSON values as Kafka messages. A value that does not fit the schema is a `failure` event. */
export function encode(options: EncodeOptions): AsyncGenerator<MessageEvent>;
export async function* encode(options: EncodeOptions | ProduceOptions): AsyncGenerator<MessageEvent | ProduceEvent> {
  yield* (await import("./encode.js")).encode(options);
}
