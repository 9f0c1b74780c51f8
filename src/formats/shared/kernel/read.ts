// The steps of a plan that read a number into `NUMBER`. Each declines if it passes `END`. It may have looked at a few
// bytes beyond that by then, for which the kernel's memory has room.

import { type Code, call, i32, i64, set, when } from "../wasm/code.js";
import { VARINT_END } from "./memory-map.js";
import { AT, declineIf, END, NUMBER } from "./plan.js";
import { READ_LONG_VARINT } from "./primitives.js";

const CHECK_INPUT = declineIf(i32.greater(AT, END));

export function skipBytes(count: Code): Code {
  return set(AT, i32.add(AT, count));
}

/** As a signed byte, it is negative if the varint goes on. */
const SECOND_BYTE = i64.loadSignedByte(i32.add(AT, 1));
const READ_SECOND_BYTE = [set(NUMBER, i64.or(i64.and(NUMBER, 0x7fn), i64.shiftLeft(SECOND_BYTE, 7n))), skipBytes(2)];

/** Up to two bytes are read in place. A varint is declined if it is not in its shortest form, or if it `isTooWide`. */
function readVarint(isTooWide: Code = false): Code {
  const long = [
    set(NUMBER, call(READ_LONG_VARINT, AT)),
    set(AT, i32.load(VARINT_END)),
    isTooWide && declineIf(isTooWide),
  ];
  const readMore = when(i64.less(0n, SECOND_BYTE), READ_SECOND_BYTE, long);
  return [set(NUMBER, i64.loadSignedByte(AT)), when(i64.less(NUMBER, 0n), readMore, skipBytes(1)), CHECK_INPUT];
}

function readFixed(load: (address: Code) => Code, length: number): Code {
  return [set(NUMBER, load(AT)), skipBytes(length), CHECK_INPUT];
}

const UINT32 = readVarint(i64.greaterUnsigned(NUMBER, 0xffffffffn));
const UNZIGZAG = set(NUMBER, i64.xor(i64.shiftRightUnsigned(NUMBER, 1n), i64.subtract(0n, i64.and(NUMBER, 1n))));

export const READ = {
  uint32: UINT32,
  /** A negative one takes ten bytes, as in Protobuf. */
  int32: readVarint(i64.unequal(NUMBER, i64.fromI32(i32.fromI64(NUMBER)))),
  varint64: readVarint(),
  zigzag32: [UINT32, UNZIGZAG],
  zigzag64: [readVarint(), UNZIGZAG],
  fixed32: readFixed(i64.loadUnsigned32, 4),
  signedFixed32: readFixed(i64.loadSigned32, 4),
  fixed64: readFixed(i64.load, 8),
  /** Reads nothing, and gives the number of bytes that are left. */
  rest: set(NUMBER, i64.fromI32(i32.subtract(END, AT))),
} satisfies Record<string, Code>;

/** `NUMBER` as a length. `CHECK_LENGTH` declines if it is negative, or if fewer bytes are left. */
export const LENGTH = i32.fromI64(NUMBER);
export const CHECK_LENGTH = declineIf(i64.greaterUnsigned(NUMBER, i64.fromUnsignedI32(i32.subtract(END, AT))));
