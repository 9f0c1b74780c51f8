import type { Codec } from "../../formats/codecs.js";
import type { BodyType } from "../../formats/wire/body.js";
import { remember } from "../../text/collections.js";
import type { Frame } from "../framing/frame.js";
import type { Role } from "../framing/headers.js";
import { type Located, MessageTypes } from "../framing/message-types.js";
import { Rejection } from "../rejection.js";
import type { Schemas } from "../schemas.js";

type Locate = (frame: Frame) => Located;

/** Finds the schema of a frame, and in it the type of the body. `--schema` and its kin speak of values only. */
export class Bodies {
  readonly local: Codec | undefined;
  private readonly reader: Codec | undefined;
  private readonly locators = new Map<Codec, Locate>();
  /** Most messages have the schema of the one before. */
  private last: { readonly codec: Codec; readonly locate: Locate } | undefined;

  constructor(
    private readonly schemas: Schemas,
    role: Role,
    private readonly message: string | undefined,
  ) {
    [this.local, this.reader] = role === "value" ? [schemas.writer, schemas.reader] : [];
  }

  codecOf({ framing, id }: Frame): Codec {
    if (this.local && !this.schemas.isFallback) return this.local;
    if (id !== undefined && (framing === "confluent" || framing === "apicurio")) return this.schemas.get(id);
    if (this.local) return this.local;
    const what =
      framing === "glue"
        ? `Only AWS Glue knows the schema version ${id}.`
        : framing === "single-object"
          ? `No registry finds a schema by its fingerprint, ${id}.`
          : "A message without framing does not name its schema.";
    throw new Rejection(`${what} Give the schema with --schema.`);
  }

  locate(codec: Codec, frame: Frame): Located {
    if (codec !== this.last?.codec)
      this.last = { codec, locate: remember(this.locators, codec, () => this.locatorOf(codec)) };
    return this.last.locate(frame);
  }

  private locatorOf(codec: Codec): Locate {
    const reader = this.reader?.format === "avro" ? this.reader : undefined;
    if (reader && codec.format !== "avro")
      throw new Rejection("The message is not Avro, so --reader-schema cannot read it.");
    if (codec.format === "json") return ({ start }) => ({ type: codec.body, start });
    if (codec.format === "protobuf") {
      const types = new MessageTypes(codec, this.message);
      return (frame) => types.locate(frame);
    }

    let confluent: BodyType | undefined;
    let standard: BodyType | undefined;
    return ({ framing, id, start }) => {
      if (framing === "single-object" && id !== codec.fingerprint()) {
        throw new Rejection(
          `It was written with the schema of fingerprint ${id}, but that of --schema is ${codec.fingerprint()}.`,
        );
      }
      if (framing === "confluent") confluent ??= codec.body({ reader, confluent: true });
      else standard ??= codec.body({ reader });
      return { type: (framing === "confluent" ? confluent : standard) as BodyType, start };
    };
  }
}
