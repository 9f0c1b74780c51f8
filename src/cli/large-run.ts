import { createRequire } from "node:module";
import type * as V8 from "node:v8";

/** The releases of Node whose V8 is known to have these flags. Of one that it lacks, it would complain on stderr. */
const TRIED = /^v2[0-4]\./;

/**
 * A check runs much code a few thousand times each, and ends before inlining has paid for its compilation. Without it, and
 * with a young generation that grows at once, a large check takes a fifth less time. A small one would only lose.
 */
export function tuneForLargeRun(): void {
  if (!TRIED.test(process.version)) return;
  const { setFlagsFromString }: typeof V8 = createRequire(import.meta.url)("node:v8");
  setFlagsFromString("--no-turbo-inlining --semi-space-growth-factor=16");
  // A bytecode cache that is saved at the exit is valid only for the flags that it was made under.
  process.prependOnceListener("exit", () => setFlagsFromString("--turbo-inlining --semi-space-growth-factor=2"));
}
