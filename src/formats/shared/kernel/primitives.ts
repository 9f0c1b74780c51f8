// The functions of kernel/ that plans call. A printer takes the address at which to print, and returns the address
// after what it has printed, or `DECLINED`.
import { F64, I32, I64, type Import, type ValueType } from "../wasm/code.js";

const printer = (name: string, ...values: ValueType[]): Import => ({
  name,
  parameters: [I32, ...values],
  results: [I32],
});

/** These take a value, and some the number of decimals of a second, or a table of symbols. */
export const NUMBER_PRINTERS = {
  integer: printer("printInteger", I64),
  unsigned: printer("printUnsigned", I64),
  double: printer("printDouble", F64),
  float: printer("printFloat", F64),
  date: printer("printDate", I64),
  time: printer("printTime", I64, I32),
  dateTime: printer("printDateTime", I64, I32),
  symbol: printer("printSymbol", I64, I32, I32),
};

/** These take an address and a length, and `decimal` also the scale. None of them prints quotes. */
export const BYTES_PRINTERS = {
  string: printer("printString", I32, I32),
  base64: printer("printBase64", I32, I32),
  uuid: printer("printUuid", I32, I32),
  decimal: printer("printDecimal", I32, I32, I32),
  timestamp: printer("printTimestamp", I32, I32),
  duration: printer("printDuration", I32, I32),
};

export const MAP_KEYS = {
  open: { name: "openMap", parameters: [], results: [I32] },
  add: { name: "addKey", parameters: [I32, I32], results: [I32] },
  close: { name: "closeMap", parameters: [], results: [] },
} satisfies Record<string, Import>;

export const READ_LONG_VARINT: Import = { name: "readLongVarint", parameters: [I32], results: [I64] };

export const PRIMITIVES: readonly Import[] = [
  ...[NUMBER_PRINTERS, BYTES_PRINTERS, MAP_KEYS].flatMap((group) => Object.values(group)),
  READ_LONG_VARINT,
];
