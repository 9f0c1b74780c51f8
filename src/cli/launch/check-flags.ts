import type * as V8 from "node:v8";

/**
 * Most checks end within a tenth of a second, before optimized code repays its compile time, which also takes a core from
 * git. So V8 waits longer before it optimizes, which large-run.ts shortens, and in return compiles simple machine code at once.
 * It also grows the young generation in one step, which spares garbage collections.
 *
 * A flag may only change when V8 compiles or collects. One that changes what it makes of code that exists already, as
 * `--no-regexp-tier-up` does, crashes a process that is running.
 */
const FLAGS = "--interrupt-budget=1000000 --no-baseline-batch-compilation --semi-space-growth-factor=16";

/** Tunes V8 if the command line is a check, and returns whether it has. */
export function tuneForCheck(args: readonly string[]): boolean {
  const isCheck = args[0] === "check-compat" && !args.some((each) => each.startsWith("--replay"));
  // Later releases have other names for the flags, and V8 complains on stderr about one that it does not know.
  if (!isCheck || !process.version.startsWith("v20.")) return false;
  // Node's bytecode for its own modules holds only under the default flags.
  require("node:child_process");
  const { setFlagsFromString }: typeof V8 = require("node:v8");
  setFlagsFromString(FLAGS);
  // The bytecode cache is written last, under the flags that the next check will start with.
  process.once("exit", () => setFlagsFromString(FLAGS));
  return true;
}
