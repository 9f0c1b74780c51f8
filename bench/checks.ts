import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { type Files, type Format, repository, schemaFiles, write } from "./repository.js";
import { figureOf, outputOf, type Runner, schemas } from "./timing.js";

/** The native binary. The npm package's own command is a script that starts it. */
const PACKAGES = resolve("node_modules/@bufbuild");
const BUF = join(PACKAGES, readdirSync(PACKAGES).find((name) => name.startsWith("buf-")) ?? "buf", "bin/buf");

export async function* checks(folder: string): AsyncGenerator<string> {
  const changing = (format: Format, count: number, changed: number, ...flags: string[]): Runner => {
    const path = join(folder, `${format}-${changed}-of-${count}`);
    return checkOf(repository(path, [schemaFiles(format, count)], schemaFiles(format, changed, 1)), changed, flags);
  };

  yield figureOf("1 of 1,000 schemas staged", 10, [
    { name: "bare Node", cwd: folder, argv: [process.execPath, "-e", "0"] },
    { ...changing("avro", 1000, 1, "--staged"), name: "Avro" },
    { ...changing("protobuf", 1000, 1, "--staged"), name: "Protobuf" },
  ]);

  const ours = changing("protobuf", 1000, 1000);
  write(ours.cwd, [["buf.yaml", "{ version: v2, breaking: { use: [WIRE] } }"]]);
  const buf: Runner = { name: "buf", cwd: ours.cwd, argv: [BUF, "breaking", "--against", ".git#branch=main"] };
  yield figureOf("1,000 changed .proto files", 3, [ours, buf]);

  const sizes = [1000, 10_000].map((count) => ({ ...changing("avro", count, count), name: `${count} of them` }));
  yield figureOf("Changed Avro schemas", 2, sizes);

  const commits = Array.from(
    { length: 10_000 },
    (_, n): Files =>
      n % 500 === 0 ? schemaFiles("avro", 1, n / 500) : [[`src/${n % 50}/${n % 2000}.txt`, `Edit ${n}`]],
  );
  const history = repository(join(folder, "history"), commits, schemaFiles("avro", 1, 20));
  yield figureOf("20 versions in 10,000 commits", 3, [checkOf(history, 1, ["--level", "BACKWARD_TRANSITIVE"])]);
}

function checkOf(folder: string, changed: number, flags: readonly string[]): Runner {
  const runner = schemas(folder, "check-compat", "--against", "git:HEAD", "--format", "json", ...flags);
  const { results }: { results: { verdict: string }[] } = JSON.parse(outputOf(runner).toString());
  assert.equal(results.filter(({ verdict }) => verdict === "compatible").length, changed);
  return runner;
}
