// The loop over the messages that JavaScript has loaded. Each goes to the plan of the route whose prefix it starts with.
import {
  BOUNDS,
  DECLINED,
  OUTPUT,
  OUTPUT_END,
  ROUTE_BYTES,
  ROUTE_COUNT,
  ROUTE_PLAN,
  ROUTE_PREFIX_LENGTH,
  ROUTES,
} from "../src/formats/shared/kernel/memory-map";
import { closeAllMaps } from "./map-keys";
import { printByte } from "./output";

const NEWLINE = 0x0a;
/** The letters of `null`, as a little-endian word. */
const NULL = 0x6c6c756e;

/** Stopping here leaves room for a large message, and keeps the output in the processor's cache. */
const USUAL_OUTPUT_BYTES = 1 << 18;

let nextIndex = 0;
let outputEnd = OUTPUT;
let lacksRoute = false;

/**
 * Prints a line for each loaded value from the index `first` on. `shift` turns their bounds into addresses. It stops at
 * `last`, at a value whose end is above `limit`, at one that has no route or is declined, and after enough output.
 */
export function printValues(first: i32, last: i32, shift: i32, limit: i32, routeCount: i32): void {
  outputEnd = OUTPUT;
  lacksRoute = false;
  for (nextIndex = first; nextIndex < last; nextIndex++) {
    const start = load<i32>(BOUNDS + 8 * nextIndex);
    const end = load<i32>(BOUNDS + 8 * nextIndex, 4);
    if (end > limit || outputEnd > OUTPUT + USUAL_OUTPUT_BYTES) return;
    const lineEnd = end < 0 ? printNull(outputEnd) : printMessage(outputEnd, start + shift, end + shift, routeCount);
    if (lineEnd > OUTPUT_END) return;
    outputEnd = printByte(lineEnd, NEWLINE);
  }
}

/** The index of the first value that `printValues` has not printed. It is right even after a stack overflow. */
export function getNextIndex(): i32 {
  return nextIndex;
}

/** The end of what `printValues` has printed. */
export function getOutputEnd(): i32 {
  return outputEnd;
}

/** Whether `printValues` has stopped at a value that starts with no route's prefix. */
export function hasStoppedForRoute(): bool {
  return lacksRoute;
}

function printNull(out: i32): i32 {
  store<u32>(out, NULL);
  return out + 4;
}

function printMessage(out: i32, start: i32, end: i32, routeCount: i32): i32 {
  for (let route = ROUTES; route < ROUTES + ROUTE_BYTES * routeCount; route += ROUTE_BYTES) {
    const length = load<i32>(route, ROUTE_PREFIX_LENGTH);
    if (min(countEqualBytes(route, start), end - start) < length) continue;
    closeAllMaps();
    const lineEnd = call_indirect<i32>(load<i32>(route, ROUTE_PLAN), start + length, end, out);
    if (lineEnd <= OUTPUT_END) store<i32>(route, load<i32>(route, ROUTE_COUNT) + 1, ROUTE_COUNT);
    return lineEnd;
  }
  lacksRoute = true;
  return DECLINED;
}

/** Compares up to 32 bytes. */
function countEqualBytes(a: i32, b: i32): i32 {
  const first = i8x16.bitmask(i8x16.eq(v128.load(a), v128.load(b)));
  const second = i8x16.bitmask(i8x16.eq(v128.load(a, 16), v128.load(b, 16)));
  return ctz(~(first | (second << 16)));
}
