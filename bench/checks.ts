import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { createRepository, type Files, type Format, schemaFiles, write } from "./repository.js";
import { type Command, captureOutput, measure, schemas } from "./timing.js";

/** buf's native binary is timed directly, since the npm package's command is a Node script that starts it. */
const PACKAGES = resolve("node_modules/@bufbuild");
const BUF = join(PACKAGES, readdirSync(PACKAGES).find((name) => name.startsWith("buf-")) ?? "buf", "bin/buf");

export async function* checks(folder: string): AsyncGenerator<string> {
  const prepareCheck = (format: Format, count: number, changed: number, ...flags: string[]): Command => {
    const path = join(folder, `${format}-${changed}-of-${count}`);
    return verifiedCheck(
      createRepository(path, [schemaFiles(format, count)], schemaFiles(format, changed, 1)),
      changed,
      flags,
    );
  };

  yield measure("1 of 1,000 schemas staged", 10, [
    { name: "bare Node", cwd: folder, argv: [process.execPath, "-e", "0"] },
    { ...prepareCheck("avro", 1000, 1, "--staged"), name: "Avro" },
    { ...prepareCheck("protobuf", 1000, 1, "--staged"), name: "Protobuf" },
  ]);

  const ours = prepareCheck("protobuf", 1000, 1000);
  write(ours.cwd, [["buf.yaml", "{ version: v2, breaking: { use: [WIRE] } }"]]);
  const buf: Command = { name: "buf", cwd: ours.cwd, argv: [BUF, "breaking", "--against", ".git#branch=main"] };
  yield measure("1,000 changed .proto files", 3, [ours, buf]);

  const sizes = [1000, 10_000].map((count) => ({ ...prepareCheck("avro", count, count), name: `${count} of them` }));
  yield measure("Changed Avro schemas", 2, sizes);

  const commits = Array.from(
    { length: 10_000 },
    (_, n): Files =>
      n % 500 === 0 ? schemaFiles("avro", 1, n / 500) : [[`src/${n % 50}/${n % 2000}.txt`, `Edit ${n}`]],
  );
  const history = createRepository(join(folder, "history"), commits, schemaFiles("avro", 1, 20));
  yield measure("20 versions in 10,000 commits", 3, [verifiedCheck(history, 1, ["--level", "BACKWARD_TRANSITIVE"])]);
}

/** The command that checks a repository. It is run once here, to make sure that it judges every changed schema. */
export function verifiedCheck(folder: string, changed: number, flags: readonly string[]): Command {
  const command = schemas(folder, "check-compat", "--against", "git:HEAD", "--format", "json", ...flags);
  const { results }: { results: { verdict: string }[] } = JSON.parse(captureOutput(command).toString());
  assert.equal(results.filter(({ verdict }) => verdict === "compatible").length, changed);
  return command;
}
