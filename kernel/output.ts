// Each printer takes the address at which to print, and returns the address after what it has printed.

export const QUOTE = 0x22;
export const MINUS = 0x2d;
export const POINT = 0x2e;
export const COLON = 0x3a;
export const BACKSLASH = 0x5c;

export function printByte(out: i32, byte: i32): i32 {
  store<u8>(out, byte);
  return out + 1;
}

/** It copies 16 bytes at a time, so it may read and write up to 15 more. */
export function printCopy(out: i32, from: i32, length: i32): i32 {
  for (let offset = 0; offset < length; offset += 16) v128.store(out + offset, v128.load(from + offset));
  return out + length;
}

/** The lower-case digit for the low four bits. */
export function printHexDigit(out: i32, bits: i32): i32 {
  const digit = bits & 15;
  return printByte(out, digit + (digit < 10 ? 0x30 : 0x57));
}
