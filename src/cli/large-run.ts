import { createRequire } from "node:module";
import type * as V8 from "node:v8";

/** The releases of Node whose V8 is known to have the flags below. V8 complains on stderr about an unknown flag. */
const KNOWN_RELEASES = /^v2[0-4]\./;

/**
 * Tunes V8 for a check of many schemas. Such a check calls many functions a few thousand times each, and ends before
 * inlining repays its compile time. Turning inlining off and growing the young generation at once saves a fifth of the
 * time. A small check would only get slower.
 */
export function tuneForLargeRun(): void {
  if (!KNOWN_RELEASES.test(process.version)) return;
  const { setFlagsFromString }: typeof V8 = createRequire(import.meta.url)("node:v8");
  setFlagsFromString("--no-turbo-inlining --semi-space-growth-factor=16");
  // Optimize sooner than launch/check-flags.ts has asked, though still later than by default.
  if (process.version.startsWith("v20.")) setFlagsFromString("--interrupt-budget=250000");
  // Restore the defaults before launch/ writes the bytecode cache, which V8 accepts only under the same flags.
  process.prependOnceListener("exit", () => setFlagsFromString("--turbo-inlining --semi-space-growth-factor=2"));
}
