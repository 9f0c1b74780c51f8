import { readdirSync, readFileSync } from "node:fs";
import { deflateRawSync, gzipSync } from "node:zlib";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { Folder } from "../support/folder.js";
import { batch, decoded, H, hex, lengthPrefixed, sized, stored, zigzag } from "./support.js";

const THE_LIMIT = "the limit of 64 MiB (SCHEMAS_MAX_MESSAGE_MIB moves it)";

const schemas = [stored("int"), stored("string", { id: 0x1700 }), stored({}, { id: 8, schemaType: "JSON" })];
const int = (value) => Buffer.concat([hex(H), zigzag(value)]);
const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

describe("detection", () => {
  it.each([
    ["base64 that has only hex digits", "AAAAAAcC\n", ["1"]],
    ["lines with CRLF, blanks and a byte-order mark", `\ufeff${H}02\r\n\r\n${H}04`, ["1", "2"]],
    ["UTF-16, as PowerShell writes it", Buffer.from(`\ufeff${H}02\r\n`, "utf16le"), ["1"]],
    ["a tombstone among lines", `null\n${H}02\n`, ["null", "1"]],
    ["lengths that start with a tombstone", lengthPrefixed(null, int(1)), ["null", "1"]],
    ["one message whose id reads as a length", hex("0000001700 02 41"), ['"A"']],
    ["the console consumer's output", join(int(5), "\nnull\n", int(1), "\n"), ["5", "null", "1"]],
    [
      "JSON messages in a row",
      join(hex("0000000008"), '{ "a":\n1 }\n', hex("0000000008"), "[2]\n"),
      ['{"a":1}', "[2]"],
    ],
    ["an empty poll", "[]\n", []],
  ])("reads %s", async (_, input, lines) => {
    expect(await decoded(input, { schemas })).toMatchObject({ lines, reasons: [] });
  });

  it.each([
    "00 00 00 00 07 02",
    "0x000000000702",
    "0x00, 0x00, 0x00, 0x00, 0x07, 0x02",
    "\\x00 \\x00 \\x00 \\x00 \\x07 \\x02",
  ])("reads and names the hex %s", async (line) => {
    expect(await decoded(line, { schemas })).toMatchObject({
      lines: ["1"],
      notes: [expect.stringContaining("spaces, separators or 0x")],
    });
  });

  it("names a message that base64 has wrapped", async () => {
    const wrapped = join(hex("0000001700"), sized("x".repeat(80)))
      .toString("base64")
      .replace(/.{76}/, "$&\n");
    expect(await decoded(`${wrapped}\n`, { schemas })).toMatchObject({
      lines: [],
      notes: [expect.stringContaining("base64 -w0")],
    });
  });

  it("says when it is ambiguous, and names the flag", async () => {
    const options = { files: { "s.avsc": '"int"' }, schema: "s.avsc" };
    expect(await decoded("8002\n", options)).toMatchObject({
      lines: ["128"],
      notes: [expect.stringMatching(/ambiguous.*--input/)],
    });
    expect((await decoded("8002\n", { ...options, input: "hex" })).notes).toEqual([]);
  });
});

describe("one bad message costs one message", () => {
  const text = (bytes) => join(hex("0000001700"), bytes);
  it.each([
    ["an unknown id in a row", join(int(1), "\n", hex("0000000009 02 02"), "\n", int(2), "\n"), ["1", "2"]],
    ["leftover zeros in a row", join(int(1), int(9), hex("00"), int(2)), ["1", "2"]],
    ["a cut message in a row", join(text("\x02A"), text("\x40B"), text("\x02C")), ['"A"', '"C"']],
    [
      "an impossible length",
      join(lengthPrefixed(int(1), int(2)), hex("7fffffff"), int(9), lengthPrefixed(int(3))),
      ["1", "2", "3"],
    ],
    [
      "a length that runs past the end",
      join(lengthPrefixed(int(1), int(2)), hex("0000ffff"), int(9), lengthPrefixed(int(3))),
      ["1", "2", "3"],
    ],
    [
      "a cut line of kcat's",
      `{"partition":0,"offset":0,"payload":null}\n{"partition":0,"off\n{"payload":null}\n`,
      ["null", "null"],
    ],
    ["a proxy's record that is not binary", '[{"partition":0,"offset":0,"value":{}},{"value":"AAAAAAcC"}]', ["1"]],
  ])("%s", async (_, input, lines) => {
    expect(await decoded(input, { schemas })).toMatchObject({ lines, failures: [{ position: { file: "stdin" } }] });
  });
});

describe("a segment", () => {
  const [TRANSACTIONAL, CONTROL] = [0x10, 0x30];
  const marker = (offset, producer, type) =>
    batch(offset, [hex("000000000000")], { attributes: CONTROL, producer, key: hex(`0000000${type}`) });
  const inTransaction = (offset, producer) => batch(offset, [int(offset)], { attributes: TRANSACTIONAL, producer });

  it("leaves out aborted transactions, and warns of an open one, also from a pipe", async () => {
    const log = join(
      inTransaction(0, 1),
      inTransaction(1, 2),
      marker(2, 1, 0),
      inTransaction(3, 1),
      marker(4, 2, 1),
      marker(5, 1, 1),
      inTransaction(6, 2),
    );
    expect(await decoded(log, { schemas })).toMatchObject({
      lines: ["1", "3", "6"],
      reasons: [],
      notes: [expect.stringContaining("producer 2 is still open")],
    });
  });

  it("keeps a pipe's transactions in no file that a kill would leave behind", async () => {
    const { path } = Folder.with();
    vi.stubEnv("TMPDIR", path);
    onTestFinished(() => void vi.unstubAllEnvs());
    const seen = new Set();
    function* stdin() {
      for (let offset = 0; offset < 50; offset++) {
        yield inTransaction(offset, 1);
        for (const name of readdirSync(path)) if (name.startsWith("schemas-")) seen.add(name);
      }
      yield marker(50, 1, 1);
    }
    expect((await decoded("", { schemas, stdin: stdin() })).lines).toHaveLength(50);
    expect([...seen]).toEqual([]);
  });

  it("takes no marker from another partition", async () => {
    const { path } = Folder.with({
      "t-0/a.log": inTransaction(0, 1),
      "t-1/a.log": marker(1, 1, 0),
      "t-0/b.log": marker(2, 1, 1),
    });
    const files = ["t-0/a.log", "t-1/a.log", "t-0/b.log"];
    expect(await decoded("", { schemas, cwd: path, paths: files })).toMatchObject({ lines: ["0"], notes: [] });
  });

  it.each([8, 11, 16, 30])("finds the next batch when byte %i of one is damaged", async (at) => {
    const log = join(batch(0, [int(0)]), batch(1, [int(1)]).fill(0x55, at, at + 1), batch(2, [int(2)]));
    expect(await decoded(log, { schemas })).toMatchObject({
      lines: ["0", "2"],
      failures: [{ position: { byte: 74 } }],
    });
  });

  const zstdBlocks = (count) => join(hex("28b52ffd 00 f8"), hex("020010 00".repeat(count - 1)), hex("030010 00"));
  it.each([
    ["gzip", 1, () => gzipSync(Buffer.alloc(65 * 2 ** 20))],
    ["snappy", 2, () => hex("ffffffff07 00 00")],
    [
      "lz4",
      3,
      () => join(hex("04224d18 60 40 82"), hex("05000500 1f 00 0100"), Buffer.alloc(0x50000, 0xff), hex("00 00000000")),
    ],
    ["zstd", 4, () => zstdBlocks(513)],
  ])("refuses a %s batch that would expand past the limit", async (_, attributes, compress) => {
    const result = await decoded(join(batch(0, [int(0)], { attributes, compress }), batch(1, [int(1)])), { schemas });
    expect(result).toMatchObject({ lines: ["1"], reasons: [`This batch would expand past ${THE_LIMIT}.`] });
  });

  it.each([1, 2, 3, 4, 5])("skips a batch that is not what its codec %i says", async (attributes) => {
    const result = await decoded(join(batch(0, [int(0)], { attributes }), batch(1, [int(1)])), { schemas });
    expect(result).toMatchObject({ lines: ["1"], reasons: [expect.stringMatching(/not valid|unknown/)] });
  });
});

describe("a container", () => {
  const SYNC = Buffer.alloc(16, 0xab);
  const header = (codec, schema = '"int"') =>
    join(
      "Obj\x01",
      zigzag(2),
      ...["avro.schema", schema, "avro.codec", codec].map((text) => sized(Buffer.from(text))),
      zigzag(0),
      SYNC,
    );
  const block = (count, data) => join(zigzag(count), sized(data), SYNC);

  it.each([
    ["a wrong length", join(zigzag(1, 0, 9), SYNC)],
    ["too few records", block(2, hex(""))],
    ["a count that nothing backs", block(2 ** 25, zigzag(9))],
  ])("goes on after a block with %s", async (_, damaged) => {
    const result = await decoded(join(header("null"), block(1, zigzag(1)), damaged, block(2, zigzag(2, 3))));
    expect(result).toMatchObject({ lines: ["1", "2", "3"], reasons: [expect.stringContaining("This block")] });
  });

  it("refuses a block that would expand past the limit", async () => {
    const { reasons } = await decoded(join(header("deflate"), block(1, deflateRawSync(Buffer.alloc(65 * 2 ** 20)))));
    expect(reasons).toEqual([`This block would expand past ${THE_LIMIT}.`]);
  });

  it("names a codec that is unknown", async () => {
    await expect(decoded(header("brotli"))).rejects.toThrow("brotli");
  });

  it("keeps its schema with a dead letter", async () => {
    const { path: cwd } = Folder.with({ "r.avsc": '"string"' });
    await decoded(join(header("null"), block(1, zigzag(7))), { cwd, readerSchema: "r.avsc", deadLetter: "failed" });
    expect((await decoded(readFileSync(`${cwd}/failed`))).lines).toEqual(["7"]);
  });
});

describe("a dead-letter file", () => {
  const KCAT =
    '{"topic":"t","partition":1,"offset":5,"ts":9,"headers":["é",null],"key":"k","payload":"\\u0000\\u0000\\u0000\\u0000\\u0007\\u0002"}\n';

  it("takes each failure whole, and decodes as the input would have once the schema is there", async () => {
    const { path: cwd } = Folder.with();
    await decoded(`${KCAT}not JSON\n`, { cwd, schemas: [], deadLetter: "failed" });
    const kept = readFileSync(`${cwd}/failed`, "utf8");
    expect(
      kept
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line)),
    ).toMatchObject([
      {
        deadLetter: 1,
        file: "stdin",
        line: 1,
        partition: 1,
        offset: 5,
        reason: expect.stringContaining("id 7"),
        value: "AAAAAAcC",
      },
      { deadLetter: 1, line: 2, damaged: Buffer.from("not JSON").toString("base64") },
    ]);
    const again = await decoded(kept, { schemas, envelope: true });
    expect(again.lines).toEqual((await decoded(KCAT, { schemas, envelope: true })).lines);
    expect(again.reasons).toEqual(["This record is not valid JSON."]);
  });

  it("is added to, and is neither an input nor a file of another kind", async () => {
    const { path: cwd } = Folder.with({ notes: "mine" });
    for (const line of ["00", "01"]) await decoded(line, { cwd, input: "hex", deadLetter: "failed" });
    expect(readFileSync(`${cwd}/failed`, "utf8").match(/\n/g)).toHaveLength(2);
    await expect(decoded("", { cwd, paths: ["failed"], deadLetter: "./failed" })).rejects.toThrow("is an input");
    await expect(decoded("00", { cwd, deadLetter: "notes" })).rejects.toThrow("not a dead-letter file");
    expect(readFileSync(`${cwd}/notes`, "utf8")).toBe("mine");
  });

  it("of a later version is refused", async () => {
    await expect(decoded('{"deadLetter":2}\n')).rejects.toThrow("version 2");
  });
});
