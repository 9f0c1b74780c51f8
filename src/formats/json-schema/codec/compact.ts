import { DecodeError } from "../../shared/wire/errors.js";
import { sequenceLength } from "../../shared/wire/json-strings.js";
import type { Reader } from "../../shared/wire/reader.js";
import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  MINUS,
  OPEN_BRACE,
  OPEN_BRACKET,
  POINT,
  QUOTE,
  type Writer,
} from "../../shared/wire/writer.js";

/** Checks one JSON value and copies it without its white space. Its literals are not touched. */
export function compact(from: Reader, out: Writer): void {
  const closers: number[] = [];
  for (;;) {
    const first = peek(from);
    if (first === OPEN_BRACE || first === OPEN_BRACKET) {
      copy(from, out, from.at + 1);
      const closer = first === OPEN_BRACE ? CLOSE_BRACE : CLOSE_BRACKET;
      closers.push(closer);
      if (peek(from) !== closer) {
        if (closer === CLOSE_BRACE) copyKey(from, out);
        continue;
      }
    } else copy(from, out, first === QUOTE ? stringEnd(from) : first > 0x60 ? wordEnd(from) : numberEnd(from));

    for (; closers.length > 0 && peek(from) === closers.at(-1); closers.pop()) copy(from, out, from.at + 1);
    if (closers.length === 0) return;
    if (peek(from) !== COMMA) fail(from, from.at, "a comma or a closing bracket");
    copy(from, out, from.at + 1);
    if (closers.at(-1) === CLOSE_BRACE) copyKey(from, out);
  }
}

export function isSpace(byte: number | undefined): boolean {
  return byte === 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09;
}

function byteAt({ bytes, end }: Reader, at: number): number {
  return at < end ? (bytes[at] as number) : -1;
}

function peek(from: Reader): number {
  while (isSpace(byteAt(from, from.at))) from.at++;
  return byteAt(from, from.at);
}

function copy(from: Reader, out: Writer, end: number): void {
  let to = out.reserve(end - from.at);
  const [source, target] = [from.bytes, out.bytes];
  for (let { at } = from; at < end; at++) target[to++] = source[at] as number;
  out.at = to;
  from.at = end;
}

function copyKey(from: Reader, out: Writer): void {
  if (peek(from) !== QUOTE) fail(from, from.at, "a key in double quotes");
  copy(from, out, stringEnd(from));
  if (peek(from) !== COLON) fail(from, from.at, "a colon");
  copy(from, out, from.at + 1);
}

function stringEnd(from: Reader): number {
  for (let at = from.at + 1; ; ) {
    const byte = byteAt(from, at);
    if (byte === QUOTE) return at + 1;
    const length =
      byte >= 0x80 ? sequenceLength(from.bytes, at, from.end) : byte === BACKSLASH ? escapeLength(from, at) : 1;
    if (byte < 0x20) fail(from, at, "the rest of a string");
    // A character that the end of the bytes may have cut in two is not yet known to be wrong.
    if (length === 0) fail(from, at + 4 > from.end && byteAt(from, from.end - 1) >= 0x80 ? from.end : at, "UTF-8");
    at += length;
  }
}

function escapeLength(from: Reader, at: number): number {
  const letter = String.fromCharCode(byteAt(from, at + 1));
  if ('"\\/bfnrt'.includes(letter)) return 2;
  if (letter !== "u") fail(from, at + 1, "an escape");
  for (let digit = at + 2; digit < at + 6; digit++) {
    if (!/[\da-f]/i.test(String.fromCharCode(byteAt(from, digit)))) fail(from, digit, "a hex digit");
  }
  return 6;
}

function wordEnd(from: Reader): number {
  const first = byteAt(from, from.at);
  const word = first === 0x74 ? "true" : first === 0x66 ? "false" : "null";
  for (let index = 0; index < word.length; index++) {
    if (byteAt(from, from.at + index) !== word.charCodeAt(index)) fail(from, from.at + index, "a value");
  }
  return from.at + word.length;
}

function numberEnd(from: Reader): number {
  let at = from.at + (byteAt(from, from.at) === MINUS ? 1 : 0);
  at = byteAt(from, at) === 0x30 ? at + 1 : digitsEnd(from, at, "a value");
  if (byteAt(from, at) === POINT) at = digitsEnd(from, at + 1, "a digit");
  if ((byteAt(from, at) | 0x20) !== 0x65) return at;
  const sign = byteAt(from, at + 1);
  return digitsEnd(from, at + (sign === MINUS || sign === 0x2b ? 2 : 1), "a digit");
}

function digitsEnd(from: Reader, start: number, expected: string): number {
  let at = start;
  while (byteAt(from, at) >= 0x30 && byteAt(from, at) <= 0x39) at++;
  return at > start ? at : fail(from, at, expected);
}

function fail(from: Reader, at: number, expected: string): never {
  const byte = byteAt(from, at);
  from.at = Math.min(at, from.end);
  if (byte < 0) throw new DecodeError(`The message ends early, where its JSON needs ${expected}.`, "truncated");
  const found =
    byte > 0x20 && byte < 0x7f ? String.fromCharCode(byte) : `the byte ${byte.toString(16).padStart(2, "0")}`;
  throw new DecodeError(`The message is not JSON: it has ${found} in place of ${expected}.`);
}
