// Bytes as text. The plan prints the quotes around them.
import { DECLINED, OUTPUT_END } from "../src/formats/shared/kernel/memory-map";
import { MINUS, printByte, printHexDigit } from "./output";

/** A string is kept as UTF-16, so each of its characters takes two bytes. */
const BASE64_DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const EQUALS = 0x3d;

export function printBase64(out: i32, at: i32, length: i32): i32 {
  if (out + (length / 3) * 4 > OUTPUT_END) return DECLINED;
  let left = length;
  for (; left > 0; left -= 3, at += 3, out += 4) {
    const bits = bswap(load<i32>(at)) & (-1 << (32 - 8 * min(left, 3)));
    store<u8>(out, toBase64Digit(bits >> 26));
    store<u8>(out, toBase64Digit(bits >> 20), 1);
    store<u8>(out, toBase64Digit(bits >> 14), 2);
    store<u8>(out, toBase64Digit(bits >> 8), 3);
  }
  for (; left < 0; left++) store<u8>(out + left, EQUALS);
  return out;
}

function toBase64Digit(bits: i32): u8 {
  return load<u8>(changetype<i32>(BASE64_DIGITS) + 2 * (bits & 63));
}

export function printUuid(out: i32, at: i32, length: i32): i32 {
  for (let index = 0; index < length; index++) {
    if (index === 4 || index === 6 || index === 8 || index === 10) out = printByte(out, MINUS);
    const byte = i32(load<u8>(at + index));
    out = printHexDigit(printHexDigit(out, byte >> 4), byte);
  }
  return out;
}
