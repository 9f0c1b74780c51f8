import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { describe, expect, it, onTestFinished } from "vitest";
import { decode } from "../../src/index.js";
import { COMMAND, ENV, Folder } from "../support/folder.js";
import { field, record } from "../support/schemas.js";
import { H, hex, lengthPrefixed, PACKING, serve, sized, stored } from "./support.js";

const CRATE = record("Crate", field("tags", { type: "array", items: "string" }), field("n", ["null", "int"]));
const FILES = { "crate.avsc": CRATE, "packing.proto": PACKING, "int.avsc": '"int"' };

function start(folder, ...args) {
  const child = spawn(process.execPath, [COMMAND, "decode", ...args], { cwd: folder.path, env: ENV });
  onTestFinished(() => void child.kill());
  child.stdin.on("error", () => {});
  return child;
}

it("prints values on stdout and a line for each failure on stderr, and exits 1", () => {
  const folder = Folder.with({ ...FILES, dump: `${H}000202\n${H}020a1b\nnot \x1b[2J hex\n${H}0000\n` });
  expect(folder.run(["decode", "dump", "--schema", "crate.avsc", "--input", "hex"])).toMatchObject({
    status: 1,
    stdout: '{"tags":[],"n":1}\n{"tags":[],"n":null}\n',
    stderr: [
      "error: dump, line 2: Crate.tags[0]: The message ends early: this needs 5 bytes, with 1 left.",
      "error: dump, line 3: This line is not whole bytes in hex: not \\u001b[2J hex\n",
    ].join("\n"),
  });
});

it("exits 2, having printed nothing, if a file does not exist", () => {
  const result = Folder.with({ ...FILES, dump: `${H}02` }).run(["decode", "dump", "lost", "--schema", "int.avsc"]);
  expect(result).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining("lost does not exist") });
});

describe("--explain", () => {
  const explained = (schema, bytes) =>
    Folder.with({ ...FILES, m: hex(bytes) }).run(["decode", "m", "--explain", "--schema", schema]);

  it("shows each part of an Avro message, and where reading failed", () => {
    const { status, stdout } = explained("crate.avsc", `${H} 02 0241 00 06 ff`);
    expect(status).toBe(1);
    expect(stdout).toMatchInlineSnapshot(`
      "m, message 1, byte 0: 11 bytes
           0  00                       magic byte     confluent framing
           1  00 00 00 07              schema id      7
           5  02                       Crate.tags     block of 1
           6  02 41                    Crate.tags[0]  "A"
           8  00                       Crate.tags     end
           9  06 ff                    Crate.n        ✖ There is no union branch with the index 3: the schema has 2.

      "
    `);
  });

  it("shows the indexes, tags and unknown fields of a Protobuf message", () => {
    const { status, stdout } = explained("packing.proto", `${H} 0202 0807 1001`);
    expect(status).toBe(0);
    expect(stdout).toMatchInlineSnapshot(`
      "m, message 1, byte 0: 11 bytes
           0  00                       magic byte       confluent framing
           1  00 00 00 07              schema id        7
           5  02 02                    message indexes  Crate
           7  08                       Crate.kg         tag of field 1
           8  07                       Crate.kg         7
           9  10 01                    Crate            unknown field 2

      "
    `);
  });
});

describe("streaming", () => {
  it.each([
    ["raw", hex(`${H}02`)],
    ["hex", `${H}02\n`],
    ["length-prefixed", lengthPrefixed(hex(`${H}02`))],
  ])("prints each %s message of a slow pipe as it arrives", async (_, message) => {
    const child = start(Folder.with(FILES), "--schema", "int.avsc");
    for (let round = 0; round < 3; round++) {
      child.stdin.write(message);
      expect(String(await once(child.stdout, "data"))).toBe("1\n");
    }
    child.stdin.end();
    expect(await once(child, "exit")).toEqual([0, null]);
  });

  it("ends quietly when its reader has seen enough, though its input stays open", async () => {
    const child = start(Folder.with(FILES), "--schema", "int.avsc");
    const errors = child.stderr.toArray();
    child.stdout.destroy();
    child.stdin.write(`${H}02\n`);
    expect(await once(child, "exit")).toEqual([0, null]);
    expect(await errors).toEqual([]);
  });

  it("reads no faster than its output is taken", async () => {
    let pieces = 0;
    function* endless() {
      for (; ; pieces++) yield Buffer.from(`${H}02\n`.repeat(100));
    }
    const events = decode({ cwd: Folder.with(FILES).path, env: ENV, schema: "int.avsc", stdin: endless() });
    for (let taken = 0; taken < 5; taken++) await events.next();
    await events.return(undefined);
    expect(pieces).toBeLessThan(30);
  });
});

describe("on several threads", () => {
  const COUNT = 200_000;
  const text = (index) => String(index).padEnd(200, "x");
  // Late in the file come a new schema and a message that fails.
  const message = (index) =>
    Buffer.concat([hex(index < 150_000 ? H : "0000000008"), index === 180_000 ? hex("7e") : sized(text(index))]);
  const dump = () => Buffer.concat(Array.from({ length: COUNT }, (_, index) => lengthPrefixed(message(index))));
  const node = (cwd, ...args) =>
    promisify(execFile)(process.execPath, args, { cwd, env: ENV, maxBuffer: 2 ** 27 }).catch((error) => error);

  it("the command keeps the order, and fetches each schema once", async () => {
    const { url, requests } = await serve([stored("string"), stored("string", { id: 8 })]);
    const { path } = Folder.with({ dump: dump() });
    const { stdout, stderr, code } = await node(path, COMMAND, "decode", "dump", "--registry", url, "--threads", "3");
    const expected = Array.from({ length: COUNT }, (_, index) => (index === 180_000 ? "" : `"${text(index)}"\n`));
    expect(stdout === expected.join("")).toBe(true);
    expect({ code, stderr }).toEqual({
      code: 1,
      stderr: expect.stringMatching(/^error: dump, message 180001, [^\n]*\n$/),
    });
    expect(requests).toEqual(["/schemas/ids/7", "/schemas/ids/8"]);
  });

  it("the library's bundle starts a worker that gets ready", async () => {
    const script = `
      import { decode } from ${JSON.stringify(pathToFileURL(resolve("dist/index.js")))};
      const ready = new Promise((resolve) => process.on("worker", (worker) => worker.on("message", resolve)));
      let count = 0;
      for await (const event of decode({ files: ["dump"], schema: "s.avsc", threads: 2 })) {
        await ready;
        count += event.count ?? 0;
      }
      console.log(count);`;
    const { path } = Folder.with({ dump: dump(), "s.avsc": '"string"' });
    expect(await node(path, "--input-type=module", "-e", script)).toEqual({ stdout: `${COUNT - 1}\n`, stderr: "" });
  });
});
