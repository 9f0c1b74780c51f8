import { uuidOf } from "../../formats/wire/json-values.js";
import { bufferOf, type Slice, sliceOf } from "../../formats/wire/reader.js";
import { counted } from "../../text/wording.js";
import type { Framing } from "../options.js";
import { Rejection } from "../rejection.js";

/** A registry's id, or a GUID as text. */
export type SchemaId = number | string;

/** A message without its prefix. In Protobuf, it still starts with what names its type. */
export interface Frame extends Slice {
  readonly framing: Framing;
  /** The length of the prefix that is before `start`. */
  readonly prefix: number;
  /** For Glue, the id of a schema's version; for a single object, a fingerprint in hex. */
  readonly id: SchemaId | undefined;
  /** Present where the id came in a header: what that says of the message's type. */
  readonly header?: { readonly indexes?: Slice; readonly typeName?: string };
}

/** The framing that the first bytes announce, if there are enough bytes for it. */
export function framingByMagic({ bytes, start, end }: Slice): Framing | undefined {
  const length = end - start;
  if (length < 5) return undefined;
  const second = bytes[start + 1];
  switch (bytes[start]) {
    case 0x00:
      // Confluent's ids start at 1, so four more zeros are the high half of Apicurio's.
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

/** For telling inputs apart. An id of 2^24 or more is taken for chance: registries count up from 1 or from 100,001. */
export function looksFramed(bytes: Uint8Array): boolean {
  return framingByMagic(sliceOf(bytes)) !== undefined && !(bytes[0] === 0 && bytes[1] !== 0);
}

export const GLUE_ZLIB = 0x05;

const LAYOUTS = {
  confluent: { title: "Confluent", magic: [0x00], prefix: 5 },
  guid: { title: "Confluent", magic: [0x01], prefix: 17 },
  apicurio: { title: "Apicurio", magic: [0x00], prefix: 9 },
  glue: { title: "Glue", magic: [0x03], prefix: 18 },
  "single-object": { title: "single-object", magic: [0xc3, 0x01], prefix: 10 },
};

/** Whether the bytes may be a prefix that has not come whole yet. */
export function isStartOfPrefix({ bytes, start, end }: Slice, isApicurio: boolean): boolean {
  const layouts = isApicurio ? [LAYOUTS.apicurio] : Object.values(LAYOUTS);
  return end - start < (layouts.find(({ magic }) => magic[0] === bytes[start])?.prefix ?? 0);
}

/** Throws a `Rejection` if the message does not have that framing. */
export function frameOf(message: Slice, framing: Framing): Frame {
  const { bytes, start, end } = message;
  if (framing === "none") return { bytes, start, end, framing, prefix: 0, id: undefined };
  if (framing === "confluent" && end - start >= 5 && bytes[start] === 0) {
    return { bytes, start: start + 5, end, framing, prefix: 5, id: int32At(bytes, start + 1) };
  }

  const whole = bufferOf(message);
  const { title, magic, prefix } = LAYOUTS[framing === "confluent" && whole[0] === 0x01 ? "guid" : framing];
  const first = whole.toString("hex", 0, magic.length);
  if (!Buffer.from(magic).toString("hex").startsWith(first)) {
    throw new Rejection(`The message starts with ${first}, which is not the magic of ${title} framing.`);
  }
  if (whole.length < prefix) {
    const reason = `The message has ${counted(whole.length, "byte")}, less than the ${prefix}-byte prefix of ${title} framing.`;
    throw new Rejection(reason);
  }
  const written = whole.subarray(framing === "glue" ? 2 : magic.length, prefix);
  const id =
    written.length === 16 ? uuidOf(written) : framing === "apicurio" ? wideId(written) : written.toString("hex");
  return { bytes, start: start + prefix, end, framing, prefix, id };
}

export function wideId(bytes: Buffer): number {
  const id = bytes.readBigInt64BE();
  if (id < 0n || id > Number.MAX_SAFE_INTEGER)
    throw new Rejection(`${id} is no id of a schema. Is it Apicurio's framing?`);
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
