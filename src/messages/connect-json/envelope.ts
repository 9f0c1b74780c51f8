import { Buffer } from "node:buffer";
import { isSpace } from "../../formats/json-schema/codec/compact.js";
import type { Slice } from "../../formats/shared/wire/reader.js";
import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
} from "../../formats/shared/wire/writer.js";

const SCHEMA_KEY = Buffer.from('"schema"');
const PAYLOAD_KEY = Buffer.from('"payload"');

/**
 * Finds the two members of an object that has no others. Their syntax is not checked here: the schema is most of each
 * message, and is parsed only the first time. Nearly all other JSON is turned away at its first key.
 */
export function splitEnvelope(text: Slice): { readonly schema: Slice; readonly payload: Slice } | undefined {
  const open = skipSpace(text, text.start);
  if (open === text.end || text.bytes[open] !== OPEN_BRACE) return undefined;
  const leadingSchema = findMember(text, open + 1, SCHEMA_KEY, COMMA);
  const first = leadingSchema ?? findMember(text, open + 1, PAYLOAD_KEY, COMMA);
  const second = first && findMember(text, first.end + 1, leadingSchema ? PAYLOAD_KEY : SCHEMA_KEY, CLOSE_BRACE);
  if (!first || !second || skipSpace(text, second.end + 1) < text.end) return undefined;
  return leadingSchema ? { schema: first, payload: second } : { schema: second, payload: first };
}

/** The value of the member at `from`, if it has that key and is followed by that byte. */
function findMember(text: Slice, from: number, key: Buffer, follower: number): Slice | undefined {
  const { bytes } = text;
  const at = skipSpace(text, from);
  if (at + key.length >= text.end) return undefined;
  for (let index = 0; index < key.length; index++) if (bytes[at + index] !== key[index]) return undefined;
  const colon = skipSpace(text, at + key.length);
  const end = bytes[colon] === COLON ? skipValue(text, colon + 1) : text.end;
  return end < text.end && bytes[end] === follower ? { bytes, start: colon + 1, end } : undefined;
}

/** The offset of the comma or the bracket that ends a value. */
function skipValue({ bytes, end }: Slice, from: number): number {
  let depth = 0;
  for (let at = from; at < end; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) for (at++; at < end && bytes[at] !== QUOTE; ) at += bytes[at] === BACKSLASH ? 2 : 1;
    else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) depth++;
    else if (byte === CLOSE_BRACE || byte === CLOSE_BRACKET ? depth-- === 0 : byte === COMMA && depth === 0) return at;
  }
  return end;
}

function skipSpace({ bytes, end }: Slice, from: number): number {
  let at = from;
  while (at < end && isSpace(bytes[at])) at++;
  return at;
}
