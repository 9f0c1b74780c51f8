import type { Framing, Payload } from "../../formats/shared/wire/framing.js";
import { type Slice, toBuffer, toSlice } from "../../formats/shared/wire/reader.js";
import { formatUuid } from "../../text/uuid.js";
import { counted } from "../../text/wording.js";
import { MessageFailure } from "../records/failure.js";

/** A registry's numeric id, or a GUID as text. */
export type SchemaId = number | string;

/** A message split into the schema id that its framing gives, and the payload after it. */
export interface Frame extends Payload {
  /** How many bytes of framing come before `start`. */
  readonly prefixLength: number;
  /** For Glue, the id of a schema's version; for a single object, a fingerprint in hex. */
  readonly id: SchemaId | undefined;
  /** The id comes from Apicurio's `globalId` header. */
  readonly isGlobalId?: boolean;
}

/** The framing that the first bytes announce, if there are enough bytes for it. */
export function framingByMagic({ bytes, start, end }: Slice): Framing | undefined {
  const length = end - start;
  if (length < 5) return undefined;
  const second = bytes[start + 1];
  switch (bytes[start]) {
    case 0x00:
      // Confluent's ids start at 1, so four zero bytes are the high half of Apicurio's 8-byte id.
      return length >= 9 && int32At(bytes, start + 1) === 0 ? "apicurio" : "confluent";
    case 0x01:
      return length >= 17 ? "confluent" : undefined;
    case 0x03:
      return length >= 18 && (second === 0x00 || second === GLUE_ZLIB) ? "glue" : undefined;
    case 0xc3:
      return length >= 10 && second === 0x01 ? "single-object" : undefined;
    default:
      return undefined;
  }
}

/**
 * A stricter test, for detecting an input's kind. An id of 2^24 or more counts as a coincidence, since registries count
 * up from 1 or from 100,001.
 */
export function looksFramed(bytes: Uint8Array): boolean {
  return framingByMagic(toSlice(bytes)) !== undefined && !(bytes[0] === 0 && bytes[1] !== 0);
}

export const GLUE_ZLIB = 0x05;

const LAYOUTS = {
  confluent: { title: "Confluent", magic: [0x00], prefixLength: 5 },
  guid: { title: "Confluent", magic: [0x01], prefixLength: 17 },
  apicurio: { title: "Apicurio", magic: [0x00], prefixLength: 9 },
  glue: { title: "Glue", magic: [0x03], prefixLength: 18 },
  "single-object": { title: "single-object", magic: [0xc3, 0x01], prefixLength: 10 },
};

/** Whether the bytes may be the start of a prefix whose rest has not been read yet. */
export function isStartOfPrefix({ bytes, start, end }: Slice, isApicurio: boolean): boolean {
  const layouts = isApicurio ? [LAYOUTS.apicurio] : Object.values(LAYOUTS);
  return end - start < (layouts.find(({ magic }) => magic[0] === bytes[start])?.prefixLength ?? 0);
}

/** Throws a `MessageFailure` if the message does not have that framing. */
export function parseFrame(message: Slice, framing: Framing): Frame {
  const { bytes, start, end } = message;
  if (framing === "none") return { bytes, start, end, framing, prefixLength: 0, id: undefined };
  if (framing === "confluent" && end - start >= 5 && bytes[start] === 0) {
    return { bytes, start: start + 5, end, framing, prefixLength: 5, id: int32At(bytes, start + 1) };
  }

  const whole = toBuffer(message);
  const { title, magic, prefixLength } = LAYOUTS[framing === "confluent" && whole[0] === 0x01 ? "guid" : framing];
  const first = whole.toString("hex", 0, magic.length);
  if (!Buffer.from(magic).toString("hex").startsWith(first)) {
    throw new MessageFailure(`The message starts with ${first}, which is not the magic of ${title} framing.`);
  }
  if (whole.length < prefixLength) {
    const reason = `The message has ${counted(whole.length, "byte")}, less than the ${prefixLength}-byte prefix of ${title} framing.`;
    throw new MessageFailure(reason);
  }
  const idBytes = whole.subarray(framing === "glue" ? 2 : magic.length, prefixLength);
  const id =
    idBytes.length === 16
      ? formatUuid(idBytes)
      : framing === "apicurio"
        ? readLongId(idBytes)
        : idBytes.toString("hex");
  return { bytes, start: start + prefixLength, end, framing, prefixLength, id };
}

/** The schema id to show a user. A single object's fingerprint is not one. */
export function reportedId({ framing, id }: Frame): SchemaId | undefined {
  return framing === "single-object" ? undefined : id;
}

/** Apicurio's 8-byte id. */
export function readLongId(bytes: Buffer): number {
  const id = bytes.readBigInt64BE();
  if (id < 0n || id > Number.MAX_SAFE_INTEGER)
    throw new MessageFailure(`${id} is no id of a schema. Is it Apicurio's framing?`);
  return Number(id);
}

function int32At(bytes: Uint8Array, at: number): number {
  return (
    ((bytes[at] as number) << 24) |
    ((bytes[at + 1] as number) << 16) |
    ((bytes[at + 2] as number) << 8) |
    (bytes[at + 3] as number)
  );
}
