// Where everything lies in the kernel's memory. The kernel's source imports this file too, so it must stay valid
// AssemblyScript. The first 4 KiB hold the kernel's own constants.

/** Loads and stores of 16 bytes, and scalars, may run this far past the end of the input or the output. */
const SLACK = 256;

export const DIGIT_TABLE = 1 << 12;

/** A route is its prefix, and then three numbers at these offsets. */
export const MAX_PREFIX_BYTES = 32;
export const ROUTE_PREFIX_LENGTH = 32;
export const ROUTE_PLAN = 36;
/** How many messages the route has printed. */
export const ROUTE_COUNT = 40;
export const ROUTE_BYTES = 48;
export const MAX_ROUTES = 256;
export const ROUTES = DIGIT_TABLE + 4 * 10_000;

/** The hashes of the keys of the maps that are open. */
export const KEYS = ROUTES + MAX_ROUTES * ROUTE_BYTES;
export const KEYS_END = KEYS + 4 * 4096;

/** The second result of `readLongVarint`. */
export const VARINT_END = KEYS_END;

/** The `bounds` of the values that are loaded. */
export const BOUNDS = VARINT_END + 4;
export const MAX_VALUES = 1 << 14;

export const INPUT = BOUNDS + 8 * MAX_VALUES;
export const INPUT_BYTES = 1 << 20;

export const OUTPUT = INPUT + INPUT_BYTES + SLACK;
export const OUTPUT_END = OUTPUT + (1 << 20) - SLACK;

/** The tables of enums' symbols come last, so that the memory can grow with them. */
export const DATA = OUTPUT_END + SLACK;
export const SYMBOL_BYTES = 12;

/** What stands for an address where a value is left to the transcoder. It lies beyond the input and the output. */
export const DECLINED = 0x7fffffff;

/** The most decimals for which `printDecimal` has room. */
export const MAX_SCALE = 46;
