// The command's entry point, which is bundled by itself. To read and compile all of the command would take longer than
// a small check does. So scripts/chunks.js splits it into chunks, bundle.ts reads each one when it is first imported,
// and bytecode-cache.ts spares compiling it again on the next start.
import { join } from "node:path";
import { EXIT } from "../exit-codes.js";
import type * as Main from "../main.js";
import { Bundle } from "./bundle.js";
import { BytecodeCache } from "./bytecode-cache.js";

const BUNDLE = join(__dirname, "cli.cjs");
const CACHE = join(__dirname, `cli-${process.version}-${process.arch}.cache`);
const MAIN_CHUNK = 0;

export function launch(args: readonly string[]): Promise<void> {
  const bundle = new Bundle(BUNDLE);
  const cache = new BytecodeCache(CACHE, bundle);
  // A cache holds only the functions that have run, so a run that has done no real work does not write one.
  if (!args.includes("--help")) process.once("exit", (code) => code < EXIT.unknown && cache.update());

  const exportsByChunk: object[] = [];
  // Code from a cache cannot use `import()`, so the chunks call this function in its place.
  const importModule = (name: string): Promise<unknown> => import(name);
  const loadChunk = (chunk: number): object => {
    exportsByChunk[chunk] ??= cache.compile(chunk).runInThisContext()(loadChunk, require, BUNDLE, importModule) ?? {};
    return exportsByChunk[chunk] as object;
  };
  return (loadChunk(MAIN_CHUNK) as typeof Main).main(args);
}
