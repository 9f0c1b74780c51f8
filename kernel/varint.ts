import { DECLINED, VARINT_END } from "../src/formats/shared/kernel/memory-map";

/**
 * Reads a varint of any length, and leaves the address after it at `VARINT_END`, for the caller to compare with the
 * input's end. That is `DECLINED` unless the varint is the shortest spelling of a 64-bit number, so that a zero is
 * always one zero byte.
 */
export function readLongVarint(at: i32): i64 {
  const word = load<u64>(at);
  const lastBits = ~word & 0x8080808080808080;
  if (lastBits === 0) return readLongestVarint(at);
  const length = (i32(ctz(lastBits)) >> 3) + 1;
  store<i32>(VARINT_END, load<u8>(at + length - 1) === 0 && length > 1 ? DECLINED : at + length);
  return joinGroups(word & (lastBits ^ (lastBits - 1)));
}

/** The ninth byte's top bit is the number's too, since a tenth byte can only be 1. */
function readLongestVarint(at: i32): i64 {
  const ninth = load<u8>(at, 8);
  const isShortest = ninth < 0x80 ? ninth !== 0 : load<u8>(at, 9) === 1;
  store<i32>(VARINT_END, isShortest ? at + 9 + (ninth >> 7) : DECLINED);
  return joinGroups(load<u64>(at)) | (u64(ninth) << 56);
}

/** Joins the low seven bits of each byte: within pairs of bytes, then within fours, then within all eight. */
function joinGroups(bytes: u64): u64 {
  const pairs = (bytes & 0x007f007f007f007f) | ((bytes & 0x7f007f007f007f00) >> 1);
  const fours = (pairs & 0x00003fff00003fff) | ((pairs & 0x3fff00003fff0000) >> 2);
  return (fours & 0x000000000fffffff) | ((fours & 0x0fffffff00000000) >> 4);
}
