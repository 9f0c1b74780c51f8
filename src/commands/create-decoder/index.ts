// The library's `createDecoder`: decodes messages one at a time for an application, with no project, config or file.
// options.ts checks the caller's options, and open.ts compiles the schemas or opens the registry that they name.
// decoder.ts runs the same `MessageReader` as `decode`, on headers that headers.ts takes from any Kafka client.
// All of that is loaded on the first call.
import type { Decoder, DecoderOptions } from "./types.js";

/**
 * A decoder for Kafka messages, with schemas from a registry or with one schema that is given as text. Each schema is
 * fetched and compiled once. Every rejection, here and from the decoder, is a `SchemaproofError` with a `code`.
 */
export async function createDecoder(options: DecoderOptions): Promise<Decoder> {
  return (await import("./open.js")).openDecoder(options);
}
