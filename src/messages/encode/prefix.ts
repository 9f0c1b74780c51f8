import { SchemaproofError } from "../../errors.js";
import type { ProtobufCodec } from "../../formats/codecs.js";
import type { BodyType } from "../../formats/wire/body.js";
import { fromUuid } from "../../formats/wire/json-values.js";
import { Writer } from "../../formats/wire/writer.js";
import { messageNamed } from "../framing/message-types.js";
import type { Framing } from "../options.js";
import { outcomeOf, Rejection } from "../rejection.js";
import type { Destination } from "./destination.js";

/** What every message of a run starts with, and the type of what follows. */
export function layoutOf(
  target: Destination,
  framing: Framing,
  message: string | undefined,
): { prefix: Buffer; type: BodyType } {
  const { codec } = target;
  if (message !== undefined && codec.format !== "protobuf") {
    throw new SchemaproofError("--message names a Protobuf type, but the schema is not Protobuf.");
  }
  const out = new Writer();
  out.append(idPrefix(target, framing));
  const type =
    codec.format === "protobuf"
      ? writeType(codec, framing, message, out)
      : codec.format === "avro"
        ? codec.body({ confluent: framing === "confluent" })
        : codec.body;
  return { prefix: out.cut(0), type };
}

function idPrefix({ codec, id }: Destination, framing: Framing): Buffer {
  const hex = (text: string): Buffer => Buffer.from(text, "hex");
  const guid = typeof id === "string" ? fromUuid(id)?.toString("hex") : undefined;
  switch (framing) {
    case "none":
      return hex("");
    case "glue":
      return hex(`0300${guid}`);
    case "single-object":
      if (codec.format !== "avro") throw new SchemaproofError("Single-object framing is for Avro only.");
      return hex(`c301${codec.fingerprint()}`);
    default:
      if (guid && framing === "apicurio") throw new SchemaproofError("Apicurio's framing has no place for a GUID.");
      return hex(guid ? `01${guid}` : `00${id?.toString(16).padStart(framing === "apicurio" ? 16 : 8, "0")}`);
  }
}

function writeType(codec: ProtobufCodec, framing: Framing, message: string | undefined, out: Writer): BodyType {
  const name = message === undefined ? (codec.messages[0]?.fullName ?? "") : named(codec, message);
  const [type, listed] = [codec.body(name), codec.messages.find(({ fullName }) => fullName === name)];
  if (type && framing === "none") return type;
  if (!type || !listed) {
    throw new SchemaproofError(`${name} is imported, and a framing can name only the schema's own messages.`, {
      fix: "Use the schema that defines it.",
    });
  }
  if (framing === "glue") out.varint(listed.position);
  else if (framing === "apicurio") {
    const simple = Buffer.from(type.name);
    out.append(Buffer.of(simple.length + 2, 0x0a, simple.length, ...simple));
  } else if (listed.indexes.join() === "0") out.byte(0);
  else for (const number of [listed.indexes.length, ...listed.indexes]) out.zigzag(number);
  return type;
}

function named(codec: ProtobufCodec, message: string): string {
  const name = outcomeOf(() => messageNamed(codec, message));
  if (name instanceof Rejection) throw new SchemaproofError(name.reason);
  return name;
}
