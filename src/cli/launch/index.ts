// The command's entry point, which is bundled by itself. To read and compile all of the command would take longer than
// a small check does. So scripts/chunks.js splits it into parts, bundle.ts reads each one when a chunk of it is
// first imported, and bytecode-cache.ts spares compiling it again on the next start. check-flags.ts tunes V8 for a check.
import { join } from "node:path";
import { EXIT } from "../exit-codes.js";
import type * as Main from "../main.js";
import { Bundle } from "./bundle.js";
import { BytecodeCache } from "./bytecode-cache.js";
import { tuneForCheck } from "./check-flags.js";

const BUNDLE = join(__dirname, "cli.cjs");

/** Runs some modules, and returns what they export. */
type Chunk = (...scope: unknown[]) => object | undefined;

export function launch(args: readonly string[]): Promise<void> {
  const bundle = new Bundle(BUNDLE);
  // V8 accepts bytecode only under the flags that it was written with. A hook has a cache of its own, since it starts
  // fastest from one that has all the functions that it calls, and no others.
  const use = !tuneForCheck(args) ? "default" : args.includes("--staged") ? "hook" : "check";
  const cache = new BytecodeCache(join(__dirname, `cli-${process.version}-${process.arch}-${use}.cache`), bundle);
  // A cache holds only the functions that have run, so a run that has done no real work does not write one.
  if (!args.includes("--help")) process.once("exit", (code) => code < EXIT.unknown && cache.update());
  // Once all is written, exiting spares the time in which Node would take its heap apart.
  process.once("beforeExit", () => process.exit());

  const parts: Chunk[][] = [];
  const exportsByChunk = new Map<Chunk, object>();
  // Code from a cache cannot use `import()`, so the chunks call this function in its place.
  const importModule = (name: string): Promise<unknown> => import(name);
  const loadChunk = (part: number, index: number): object => {
    parts[part] ??= cache.compile(part).runInThisContext();
    const chunk = parts[part]?.[index] as Chunk;
    const exports = exportsByChunk.get(chunk) ?? chunk(loadChunk, require, BUNDLE, importModule) ?? {};
    exportsByChunk.set(chunk, exports);
    return exports;
  };
  return (loadChunk(0, 0) as typeof Main).main(args);
}
