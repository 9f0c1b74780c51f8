// `encode`: JSON values to Kafka messages. destination.ts picks the schema and its id, registering it if asked to
// (registration.ts, registered-version.ts), and refuses one with rules (rules.ts); prefix.ts builds the framing that every message starts
// with; encode.ts writes the messages.

import type { EncodeOptions } from "../../messages/records/encode-options.js";
import type { MessageEvent } from "../../messages/records/events.js";

/** JSON values as Kafka messages. A value that does not fit the schema is a `failure` event. */
export async function* encode(options: EncodeOptions): AsyncGenerator<MessageEvent> {
  yield* (await import("./encode.js")).encode(options);
}
