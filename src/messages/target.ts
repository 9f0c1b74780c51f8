import { SchemaproofError } from "../errors.js";
import { type BundledSchema, type Codec, loadCodec } from "../formats/codecs.js";
import type { BodyType } from "../formats/wire/body.js";
import { messageNamed } from "./framing/message-types.js";
import type { MessageOptions } from "./options.js";
import { outcomeOf, Rejection } from "./rejection.js";
import type { SchemaSource } from "./schema-source.js";

/** A schema that can take JSON, and the type that a message has unless it names another. */
export interface Target {
  readonly codec: Codec;
  readonly type: BodyType;
}

export async function targetOf(
  schema: BundledSchema,
  source: SchemaSource,
  { json, message }: Pick<MessageOptions, "json" | "message">,
): Promise<Target> {
  const codec = await source.compiling(loadCodec(schema, { json, encoding: true }));
  if (codec.format !== "protobuf") return { codec, type: codec.format === "avro" ? codec.body({}) : codec.body };
  const named = message === undefined ? codec.messages[0]?.fullName : outcomeOf(() => messageNamed(codec, message));
  if (named instanceof Rejection) throw new SchemaproofError(named.reason);
  const type = codec.body(named ?? "");
  if (type) return { codec, type };
  throw new SchemaproofError(`The schema defines ${named} twice, and last as an enum.`);
}
