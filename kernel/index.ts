// The kernel's exports: the loop over messages, which JavaScript calls, and the primitives, which plans call.
// README.md in this folder is the overview.
export { printBase64, printUuid } from "./binary";
export { printDate, printDateTime, printTime } from "./calendar";
export { printDecimal } from "./decimals";
export { printDouble, printFloat } from "./floating";
export { printInteger, printUnsigned } from "./integers";
export { addKey, closeMap, openMap } from "./map-keys";
export { getNextIndex, getOutputEnd, hasStoppedForRoute, printValues } from "./messages";
export { printString } from "./strings";
export { printSymbol } from "./symbols";
export { readLongVarint } from "./varint";
export { printDuration, printTimestamp } from "./well-known";
