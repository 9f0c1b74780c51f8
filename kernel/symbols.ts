// Prints an enum's symbol from a table. A table starts with the number of its symbols. Then come three 32-bit numbers
// for each, in ascending order of the first: the symbol's number, its text's offset in the table, and that text's length.
import { DECLINED, OUTPUT_END, SYMBOL_BYTES } from "../src/formats/shared/kernel/memory-map";
import { printInteger } from "./integers";
import { printCopy } from "./output";

export function printSymbol(out: i32, number: i64, table: i32, isOpen: bool): i32 {
  const symbol = findSymbol(table + 4, load<i32>(table), i32(number));
  if (symbol === 0) return isOpen ? printInteger(out, number) : DECLINED;
  const length = load<i32>(symbol, 8);
  return out + length > OUTPUT_END ? DECLINED : printCopy(out, table + load<i32>(symbol, 4), length);
}

/** Returns 0 if no symbol has the number. */
function findSymbol(symbols: i32, count: i32, number: i32): i32 {
  // Fast path: most enums count up from 0.
  if (u32(number) < u32(count) && load<i32>(symbols + SYMBOL_BYTES * number) === number)
    return symbols + SYMBOL_BYTES * number;
  for (let low = 0, high = count; low < high; ) {
    const middle = (low + high) >> 1;
    const found = load<i32>(symbols + SYMBOL_BYTES * middle);
    if (found === number) return symbols + SYMBOL_BYTES * middle;
    if (found < number) low = middle + 1;
    else high = middle;
  }
  return 0;
}
