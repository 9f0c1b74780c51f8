import { type BundledSchema, loadCodec } from "../../formats/codecs.js";
import type { BodyType } from "../../formats/shared/wire/body.js";
import type { Codec } from "../../formats/shared/wire/codec.js";
import type { MessageOptions } from "../records/options.js";
import type { SchemaSource } from "./schema-source.js";

/** A schema that is compiled for encoding as well as decoding. */
export interface CompiledSchema {
  readonly codec: Codec;
  /** The type of a message that does not name one. */
  readonly type: BodyType;
}

export async function compileSchema(
  schema: BundledSchema,
  source: SchemaSource,
  { json, message, connectTypes }: Pick<MessageOptions, "json" | "message" | "connectTypes">,
): Promise<CompiledSchema> {
  const codec = await source.locateErrors(loadCodec(schema, { json, connectTypes, encoding: true }));
  return { codec, type: codec.bodyType(message) };
}
