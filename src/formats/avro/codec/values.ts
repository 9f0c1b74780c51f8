// What generated code calls to read one value and write its JSON.
import { counted } from "../../../text/wording.js";
import { divideDown, isCalendarDay, SECONDS_A_DAY, writeDate, writeDateTime, writeTime } from "../../wire/calendar.js";
import { Unreadable } from "../../wire/faults.js";
import { EXACT_HIGH, shortestFloat, writeDouble, writeInt64 } from "../../wire/json-numbers.js";
import { uuidOf } from "../../wire/json-values.js";
import type { Reader } from "../../wire/reader.js";
import { QUOTE, type Writer } from "../../wire/writer.js";
import type { Logical } from "./logical.js";

export function readBoolean(from: Reader): boolean {
  const byte = from.bytes[from.take(1)] as number;
  if (byte > 1) throw new Unreadable(`A boolean is 0 or 1, not ${byte}.`);
  return byte === 1;
}

/** Reads into the reader's `low` and `high`, as for a long. */
export function readInt(from: Reader): void {
  from.zigzag();
  if (from.high !== from.low >> 31) throw new Unreadable(`${from.bigint()} is too large for an int.`);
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
  if (length < 0) throw new Unreadable(`A length cannot be negative, as ${length} is.`);
  return length;
}

const MOST_EMPTY_ITEMS = 2 ** 20;

/** The count of a block of items, each of which takes a byte or more unless `mayBeEmpty`. */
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
    throw new Unreadable(
      `The message ends early: it counts ${counted(count, "item")}, with ${left} left.`,
      "truncated",
    );
  }
  from.emptyItems += count;
  if (from.emptyItems <= MOST_EMPTY_ITEMS) return;
  throw new Unreadable(
    `The message counts more than ${MOST_EMPTY_ITEMS} items that take no bytes, which is the limit.`,
  );
}

export function badIndex(index: number, count: number, noun: string): never {
  throw new Unreadable(`There is no ${noun} with the index ${index}: the schema has ${count}.`);
}

export function unresolved(reason: string): never {
  throw new Unreadable(reason, "unresolved");
}

export function writeFloat(out: Writer, value: number): void {
  writeDouble(out, shortestFloat(Math.fround(value)));
}

export function writeUuid(from: Reader, out: Writer): void {
  out.ascii(`"${uuidOf(from.buffer(16))}"`);
}

/** Printing takes time that grows faster than the length, and no database has a decimal near this. */
const LONGEST_DECIMAL = 2 ** 16;

export function writeDecimal(from: Reader, out: Writer, length: number, scale: number): void {
  const unscaled = length <= 6 ? smallInteger(from, length) : largeInteger(from, length);
  // Room is asked for first, so that an absurd scale meets the writer's limit.
  out.reserve(scale);
  const digits = String(unscaled < 0 ? -unscaled : unscaled).padStart(scale + 1, "0");
  const point = digits.length - scale;
  out.ascii(`"${unscaled < 0 ? "-" : ""}${digits.slice(0, point)}${scale > 0 ? "." : ""}${digits.slice(point)}"`);
}

/** Up to 48 bits, which a number holds exactly. */
function smallInteger(from: Reader, length: number): number {
  const start = from.take(length);
  let value = length > 0 ? from.view.getInt8(start) : 0;
  for (let at = start + 1; at < from.at; at++) value = value * 256 + from.view.getUint8(at);
  return value;
}

function largeInteger(from: Reader, length: number): bigint {
  const bytes = from.buffer(length);
  if (length > LONGEST_DECIMAL) throw new Unreadable(`A decimal of ${length} bytes is beyond the limit of 64 KiB.`);
  return BigInt.asIntN(8 * length, BigInt(`0x${bytes.toString("hex")}`));
}

type Value = (from: Reader, out: Writer) => void;

/** Prints the number that was just read as a date or a time, or as it is where it has no such spelling. */
export function momentWriter(logical: Exclude<Logical, { kind: "decimal" | "uuid" }>): Value {
  if (logical.kind === "date") return writeDay;
  const { kind, decimals } = logical;
  const unit = 10 ** decimals;
  return (from, out) => {
    const { low, high } = from;
    let second: number;
    let fraction: number;
    if (Math.abs(high) < EXACT_HIGH) {
      const count = high * 2 ** 32 + (low >>> 0);
      second = Math.floor(count / unit);
      fraction = count - second * unit;
    } else {
      const [whole, rest] = divideDown(from.bigint(), BigInt(unit));
      second = Number(whole);
      fraction = Number(rest);
    }
    const day = Math.floor(second / SECONDS_A_DAY);
    if (kind === "time" ? day !== 0 : !isCalendarDay(day)) return writeInt64(out, low, high);
    out.byte(QUOTE);
    (kind === "time" ? writeTime : writeDateTime)(out, second, fraction, decimals);
    out.ascii(kind === "timestamp" ? 'Z"' : '"');
  };
}

function writeDay({ low, high }: Reader, out: Writer): void {
  if (isCalendarDay(low)) {
    out.byte(QUOTE);
    writeDate(out, low);
    out.byte(QUOTE);
  } else writeInt64(out, low, high);
}
