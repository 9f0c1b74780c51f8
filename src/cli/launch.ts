// The entry point of the command, which is bundled by itself. Compiling the main bundle would take as long as a whole
// check does, so V8's bytecode for it is kept in a file beside it.
import { readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import type * as Main from "./main.js";

const BUNDLE = join(__dirname, "cli.cjs");
const CACHE = join(__dirname, `cli-${process.version}-${process.arch}.cache`);

export function launch(args: readonly string[]): Promise<void> {
  const cachedData = attempt(() => readFileSync(CACHE));
  // The build makes the bundle one function, in ASCII.
  const script = new Script(readFileSync(BUNDLE, "latin1"), { filename: BUNDLE, cachedData });
  // A cache holds the functions that have run, so it is made after the command whose start matters most.
  if ((!cachedData || script.cachedDataRejected) && args[0] === "check-compat") {
    process.once("exit", (code) => code < 2 && args.every((arg) => arg !== "--help") && save(script));
  }
  const bundle = { exports: {} as typeof Main };
  // Code from a cache cannot use `import()` itself.
  script.runInThisContext()(bundle, require, BUNDLE, (name: string) => import(name));
  return bundle.exports.main(args);
}

/** An installation that may not be written to is only slower. */
function save(script: Script): void {
  const draft = `${CACHE}.${process.pid}`;
  attempt(() => {
    writeFileSync(draft, "");
    writeFileSync(draft, script.createCachedData());
    renameSync(draft, CACHE);
  });
  attempt(() => rmSync(draft, { force: true }));
}

function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
