// JSON strings, 16 bytes at a time. The plan prints the quotes around them.
import { DECLINED, OUTPUT_END } from "../src/formats/shared/kernel/memory-map";
import { BACKSLASH, printByte, printHexDigit, QUOTE } from "./output";
import { isUtf8 } from "./utf8";

/** For each control character up to CR, the letter that follows its backslash: u, or b, t, n, f or r. */
const ESCAPE_LETTERS = memory.data<u8>([117, 117, 117, 117, 117, 117, 117, 117, 98, 116, 110, 117, 102, 114]);
const LETTER_U = 117;

/** Declines unless the bytes are UTF-8. */
export function printString(out: i32, at: i32, length: i32): i32 {
  // Fast path: up to 32 bytes of ASCII without an escape need no loop. As signed bytes, all others are below a space.
  if (length <= 32) {
    const first = v128.load(at);
    const second = v128.load(at, 16);
    v128.store(out, first);
    v128.store(out, second, 16);
    if (ctz(findUnusual(first) | (findUnusual(second) << 16)) >= length) return out + length;
  }
  return printAnyString(out, at, at + length);
}

function findUnusual(bytes: v128): i32 {
  return i8x16.bitmask(v128.or(i8x16.lt_s(bytes, i8x16.splat(0x20)), findQuotesAndBackslashes(bytes)));
}

function findQuotesAndBackslashes(bytes: v128): v128 {
  return v128.or(i8x16.eq(bytes, i8x16.splat(i8(QUOTE))), i8x16.eq(bytes, i8x16.splat(i8(BACKSLASH))));
}

function printAnyString(out: i32, start: i32, end: i32): i32 {
  let topBits = 0;
  for (let at = start; at < end; ) {
    if (out > OUTPUT_END) return DECLINED;
    const bytes = v128.load(at);
    v128.store(out, bytes);
    const count = min(end - at, 16);
    const inString = (1 << count) - 1;
    const controls = i8x16.eq(v128.and(bytes, i8x16.splat(i8(0xe0))), i8x16.splat(0));
    let escapes = i8x16.bitmask(v128.or(controls, findQuotesAndBackslashes(bytes))) & inString;
    topBits |= i8x16.bitmask(bytes) & inString;
    // Each escape moves `out` on by the bytes that it adds, and copies the rest of the 16 bytes again.
    for (; escapes !== 0; escapes &= escapes - 1) {
      const index = ctz(escapes);
      out = printEscape(out + index, load<u8>(at + index)) - index - 1;
      v128.store(out + index + 1, v128.load(at + index + 1));
    }
    at += count;
    out += count;
  }
  return topBits === 0 || isUtf8(start, end) ? out : DECLINED;
}

function printEscape(out: i32, byte: i32): i32 {
  out = printByte(out, BACKSLASH);
  if (byte >= 0x20) return printByte(out, byte);
  const letter = byte <= 0x0d ? i32(load<u8>(ESCAPE_LETTERS + byte)) : LETTER_U;
  out = printByte(out, letter);
  if (letter !== LETTER_U) return out;
  store<u16>(out, 0x3030);
  return printHexDigit(printHexDigit(out + 2, byte >> 4), byte);
}
