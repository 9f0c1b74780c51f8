import { DecodeError } from "./errors.js";
import type { Reader } from "./reader.js";
import { BACKSLASH, QUOTE, type Writer } from "./writer.js";

/** Writes the next `length` bytes as a JSON string. Throws unless they are UTF-8. */
export function writeString(from: Reader, out: Writer, length: number): void {
  const start = from.take(length);
  const to = out.reserve(length + 2) + 1;
  const source = from.view;
  const target = out.view;
  target.setUint8(to - 1, QUOTE);
  // Fast path: copy four bytes at a time while none needs attention. The last word overlaps the one before it, so that
  // no single bytes are left over.
  const last = length - 4;
  let done = 0;
  for (; last >= 0 && done < length; done += 4) {
    const at = Math.min(done, last);
    const word = source.getInt32(start + at, true);
    // A byte's top bit is set if it is not ASCII, is a control character, or is a quote or a backslash.
    const special =
      word | (word - 0x20202020) | ((word ^ 0x22222222) - 0x01010101) | ((word ^ 0x5c5c5c5c) - 0x01010101);
    if ((special & 0x80808080) !== 0) break;
    target.setInt32(to + at, word, true);
  }
  if (done < length) {
    out.at = to + done;
    writeRemainder(from, out, start + done);
    return;
  }
  target.setUint8(to + length, QUOTE);
  out.at = to + length + 1;
}

const ESCAPES = Array.from({ length: 0x80 }, (_, code) => JSON.stringify(String.fromCharCode(code)).slice(1, -1));

/** The slow path, byte by byte. The caller has reserved room for the rest unescaped, and each escape reserves more. */
function writeRemainder(from: Reader, out: Writer, start: number): void {
  const { bytes, at: end } = from;
  let target = out.bytes;
  let to = out.at;
  for (let at = start; at < end; ) {
    const byte = bytes[at] as number;
    if (byte >= 0x80) {
      const next = at + sequenceLength(bytes, at, end);
      if (next === at) throw new DecodeError(`This string is not UTF-8: it has the byte ${byte.toString(16)}.`);
      while (at < next) target[to++] = bytes[at++] as number;
    } else if (byte >= 0x20 && byte !== QUOTE && byte !== BACKSLASH) {
      target[to++] = byte;
      at++;
    } else {
      out.at = to;
      out.ascii(ESCAPES[byte] as string);
      to = out.reserve(end - at++);
      target = out.bytes;
    }
  }
  target[to] = QUOTE;
  out.at = to + 1;
}

/**
 * The length of the multi-byte UTF-8 sequence at `at`, or 0 if it is ill-formed by table 3-7 of the Unicode standard.
 */
export function sequenceLength(bytes: Uint8Array, at: number, end: number): number {
  const lead = bytes[at] as number;
  const length = lead < 0xc2 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : lead < 0xf5 ? 4 : 0;
  if (length === 0 || at + length > end) return 0;
  const second = bytes[at + 1] as number;
  if (second < (lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80)) return 0;
  if (second > (lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf)) return 0;
  for (let index = 2; index < length; index++) if (((bytes[at + index] as number) & 0xc0) !== 0x80) return 0;
  return length;
}

export function writeBase64(from: Reader, out: Writer, length: number): void {
  const text = from.buffer(length).toString("base64");
  out.byte(QUOTE);
  out.ascii(text);
  out.byte(QUOTE);
}

/** Writes a JSON string with one character for each byte, as in Avro's JSON encoding. */
export function writeLatin1(from: Reader, out: Writer, length: number): void {
  out.text(JSON.stringify(from.buffer(length).toString("latin1")));
}
