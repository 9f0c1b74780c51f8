import type { BodyType } from "../../../formats/shared/wire/body.js";
import { parseUuid } from "../../../formats/shared/wire/json-values.js";
import type { Framing } from "../../../messages/records/options.js";
import { SchemaproofError } from "../../../text/errors.js";
import type { Destination } from "./destination.js";

/** The bytes that a message starts with, and the type of the body after them. */
export interface Layout {
  readonly prefix: Buffer;
  readonly type: BodyType;
}

export function planLayout(destination: Destination, framing: Framing, message: string | undefined): Layout {
  const { codec } = destination;
  if (message !== undefined && !codec.messageTypes) {
    throw new SchemaproofError("--message names a Protobuf type, but the schema is not Protobuf.");
  }
  const idPrefix = encodeId(destination, framing);
  const { type, typePrefix } = codec.bodyLayout(framing, message);
  return { prefix: typePrefix ? Buffer.concat([idPrefix, typePrefix]) : idPrefix, type };
}

function encodeId({ codec, id, isGlobalId }: Destination, framing: Framing): Buffer {
  const hex = (text: string): Buffer => Buffer.from(text, "hex");
  const guid = typeof id === "string" ? parseUuid(id)?.toString("hex") : undefined;
  switch (framing) {
    case "none":
      return hex("");
    case "glue":
      return hex(`0300${guid}`);
    case "single-object":
      if (!codec.fingerprint) throw new SchemaproofError("Single-object framing is for Avro only.");
      return hex(`c301${codec.fingerprint()}`);
    default:
      if (isGlobalId && framing === "confluent")
        throw new SchemaproofError("Confluent's framing has no place for a global id of Apicurio.", {
          fix: "Name the schema with --subject.",
        });
      if (guid && framing === "apicurio") throw new SchemaproofError("Apicurio's framing has no place for a GUID.");
      return hex(guid ? `01${guid}` : `00${id?.toString(16).padStart(framing === "apicurio" ? 16 : 8, "0")}`);
  }
}
