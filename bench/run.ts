// `npm run bench [-- suite…]` builds its workloads in a scratch folder, and times whole processes against other tools.
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { chains } from "./chains.js";
import { checks } from "./checks.js";
import { decoding } from "./decoding.js";
import { growth } from "./growth.js";
import { serving } from "./serving.js";

const SUITES: Record<string, (folder: string) => AsyncIterable<string>> = { checks, chains, growth, decoding, serving };

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SUITES);
const scratch = mkdtempSync(join(tmpdir(), "schemaproof-bench-"));
process.once("exit", () => rmSync(scratch, { recursive: true, force: true }));
process.once("SIGINT", () => process.exit(130));

console.log(`${cpus().length} × ${cpus()[0]?.model}, Node ${process.versions.node}`);
for (const name of names) {
  const suite = SUITES[name];
  if (!suite) {
    console.error(`There is no suite ${name}. Use ${Object.keys(SUITES).join(", ")}.`);
    process.exit(2);
  }
  mkdirSync(join(scratch, name));
  for await (const figure of suite(join(scratch, name))) console.log(figure);
}
