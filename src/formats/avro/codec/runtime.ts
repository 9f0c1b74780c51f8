// The functions that generated code calls to read one value and write its JSON.
import { formatUuid } from "../../../text/uuid.js";
import { counted } from "../../../text/wording.js";
import { DecodeError } from "../../shared/wire/errors.js";
import { shortestFloat, writeDouble, writeInt64 } from "../../shared/wire/json-numbers.js";
import type { Reader } from "../../shared/wire/reader.js";
import type { Writer } from "../../shared/wire/writer.js";

export function readBoolean(from: Reader): boolean {
  const byte = from.bytes[from.take(1)] as number;
  if (byte > 1) throw new DecodeError(`A boolean is 0 or 1, not ${byte}.`);
  return byte === 1;
}

/** Reads into the reader's `low` and `high`, as for a long. */
export function readInt(from: Reader): void {
  from.zigzag();
  if (from.high !== from.low >> 31) throw new DecodeError(`${from.bigint()} is too large for an int.`);
}

export function copyInt(from: Reader, out: Writer): void {
  readInt(from);
  writeInt64(out, from.low, from.high);
}

export function copyLong(from: Reader, out: Writer): void {
  from.zigzag();
  writeInt64(out, from.low, from.high);
}

export function readLength(from: Reader): number {
  const length = from.signed();
  if (length < 0) throw new DecodeError(`A length cannot be negative, as ${length} is.`);
  return length;
}

const MAX_EMPTY_ITEMS = 2 ** 20;

/** Reads the item count of an array's or a map's block. Unless `mayBeEmpty`, each item takes at least a byte. */
export function readCount(from: Reader, mayBeEmpty: boolean): number {
  let count = from.signed();
  if (count < 0) {
    count = -count;
    readLength(from);
  }
  if (mayBeEmpty || count > from.end - from.at) checkCount(from, count, mayBeEmpty);
  return count;
}

function checkCount(from: Reader, count: number, mayBeEmpty: boolean): void {
  if (!mayBeEmpty) {
    const left = counted(from.end - from.at, "byte");
    throw new DecodeError(
      `The message ends early: it counts ${counted(count, "item")}, with ${left} left.`,
      "truncated",
    );
  }
  from.emptyItems += count;
  if (from.emptyItems <= MAX_EMPTY_ITEMS) return;
  throw new DecodeError(
    `The message counts more than ${MAX_EMPTY_ITEMS} items that take no bytes, which is the limit.`,
  );
}

export function badIndex(index: number, count: number, noun: string): never {
  throw new DecodeError(`There is no ${noun} with the index ${index}: the schema has ${count}.`);
}

export function unresolved(reason: string): never {
  throw new DecodeError(reason, "unresolved");
}

export function writeFloat(out: Writer, value: number): void {
  writeDouble(out, shortestFloat(Math.fround(value)));
}

export function writeUuid(from: Reader, out: Writer): void {
  out.ascii(`"${formatUuid(from.buffer(16))}"`);
}
