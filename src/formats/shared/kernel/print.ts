// The steps of a plan that print JSON at `OUT`.
import { Buffer } from "node:buffer";
import { getOrCompute } from "../../../text/collections.js";
import { addressOf, type Code, call, I32, i32, i64, set, variable } from "../wasm/code.js";
import { SYMBOL_BYTES } from "./memory-map.js";
import { AT, CHECK_OUTPUT, NUMBER, OUT } from "./plan.js";
import { BYTES_PRINTERS, NUMBER_PRINTERS } from "./primitives.js";
import { CHECK_LENGTH, LENGTH, READ, skipBytes } from "./read.js";

/** The output is checked after at most this many bytes of text, for which the memory has room beyond its end. */
const TEXT_PIECE_BYTES = 128;

/** Prints a fixed text, eight bytes at a time. */
export function printText(text: string): Code {
  const { length } = Buffer.from(text);
  const padded = Buffer.from(text + " ".repeat(7));
  return Array.from({ length: Math.ceil(length / TEXT_PIECE_BYTES) }, (_, piece) => {
    const start = piece * TEXT_PIECE_BYTES;
    const size = Math.min(length - start, TEXT_PIECE_BYTES);
    const offsets = Array.from({ length: Math.ceil(size / 8) }, (_, word) => 8 * word);
    const stores = offsets.map((offset) => i64.store(OUT, padded.readBigInt64LE(start + offset), offset));
    return [stores, set(OUT, i32.add(OUT, size)), CHECK_OUTPUT];
  });
}

export function quoted(steps: Code, suffix = ""): Code {
  return [printText('"'), steps, printText(`${suffix}"`)];
}

/** Prints a JSON list or object. Each of its `members` must print a trailing comma, of which the last is taken back. */
export function bracketed(opening: string, members: Code, closing: string): Code {
  const start = variable(I32);
  const dropLastComma = set(OUT, i32.subtract(OUT, i32.less(start, OUT)));
  return [printText(opening), set(start, OUT), members, dropLastComma, printText(closing)];
}

export function printNumber(printer: keyof typeof NUMBER_PRINTERS, value: Code = NUMBER, ...more: Code[]): Code {
  return [set(OUT, call(NUMBER_PRINTERS[printer], OUT, value, ...more)), CHECK_OUTPUT];
}

/** Reads and prints as many bytes as `NUMBER` says. */
export function printBytes(printer: keyof typeof BYTES_PRINTERS, ...more: Code[]): Code {
  const printed = call(BYTES_PRINTERS[printer], OUT, AT, LENGTH, ...more);
  return [CHECK_LENGTH, set(OUT, printed), skipBytes(LENGTH), CHECK_OUTPUT];
}

const tables = new WeakMap<ReadonlyMap<number, string>, Uint8Array>();

/** Prints the text for `NUMBER`, which must fit in 32 bits. Any other number is declined, unless the enum `isOpen`. */
export function printSymbol(texts: ReadonlyMap<number, string>, isOpen = false): Code {
  const table = getOrCompute(tables, texts, () => encodeSymbols(texts));
  return printNumber("symbol", NUMBER, addressOf(table), Number(isOpen));
}

export const READ_AND_PRINT_BOOLEAN: Code = [READ.uint32, printSymbol(new Map(["false", "true"].entries()))];

/** kernel/symbols.ts has the layout. */
function encodeSymbols(texts: ReadonlyMap<number, string>): Uint8Array {
  const sorted = [...texts].sort(([a], [b]) => a - b).map(([number, text]) => ({ number, bytes: Buffer.from(text) }));
  const index = Buffer.alloc(4 + SYMBOL_BYTES * sorted.length);
  let at = index.writeInt32LE(sorted.length);
  let offset = index.length;
  for (const { number, bytes } of sorted) {
    for (const value of [number, offset, bytes.length]) at = index.writeInt32LE(value, at);
    offset += bytes.length;
  }
  return Buffer.concat([index, ...sorted.map(({ bytes }) => bytes)]);
}
