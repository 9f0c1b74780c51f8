// The bytes between a schema id and a Protobuf body, which say which of the schema's messages follows. Confluent
// writes a path of message indexes, Glue a position in a sorted list of names, and Apicurio the simple name.
import { Buffer } from "node:buffer";
import type { Framing } from "../../shared/wire/framing.js";
import { type Reader, toBuffer } from "../../shared/wire/reader.js";
import { Writer } from "../../shared/wire/writer.js";
import type { ListedMessage } from "./message-list.js";

/** No field has the number 0, so no body starts with a byte below this. */
export const LOWEST_TAG = 8;
const MAX_INDEXES = 500;

export function encodeTypePrefix(framing: Framing, { position, indexes }: ListedMessage, simpleName: string): Buffer {
  const out = new Writer();
  if (framing === "glue") out.varint(position);
  else if (framing === "apicurio") {
    const name = Buffer.from(simpleName);
    out.append(Buffer.of(name.length + 2, 0x0a, name.length, ...name));
  } else if (indexes.join() === "0") out.byte(0);
  else for (const number of [indexes.length, ...indexes]) out.zigzag(number);
  return out.cut(0);
}

/** Reads a count and that many indexes. A count of 0 stands for the first message. */
export function readIndexes(from: Reader, isZigzag: boolean): number[] | undefined {
  const next = (): number => {
    const number = readVarint(from);
    return isZigzag ? (number % 2 === 0 ? number / 2 : -1) : number;
  };
  const count = next();
  if (count < 0 || count > Math.min(from.end - from.at, MAX_INDEXES)) return undefined;
  const indexes = count === 0 ? [0] : Array.from({ length: count }, next);
  return indexes.every((index) => index >= 0) ? indexes : undefined;
}

/** Returns -1 if the bytes hold no varint. */
export function readVarint(from: Reader): number {
  try {
    return from.unsigned();
  } catch {
    return -1;
  }
}

/** Apicurio's `Ref` is a length-delimited message whose one field is the type's simple name. */
export function readApicurioRef(from: Reader): string | undefined {
  const { bytes, at, end } = from;
  const length = bytes[at] ?? 0;
  if (!startsAsApicurioRef(bytes, at) || length >= end - at) return undefined;
  const name = toBuffer({ bytes, start: at + 3, end: at + 1 + length }).toString();
  if (!/^[A-Za-z_][\w.]*$/.test(name)) return undefined;
  from.take(1 + length);
  return name;
}

/** A few paths of message indexes start so too. */
export function startsAsApicurioRef(bytes: Uint8Array, at: number): boolean {
  const length = bytes[at] ?? 0;
  return length >= 3 && length < 0x80 && bytes[at + 1] === 0x0a && bytes[at + 2] === length - 2;
}
