import { symlinkSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { Folder } from "../support/folder.js";
import { BYTES, byteByByte, DUMPS, EXPORTS, HIVE, LINE, schemas } from "./input-samples.js";
import { batch, decoded, hex, lengthPrefixed } from "./support.js";

const read = (input, options = {}) => decoded(input, { schemas, ...options });
const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const zeros = (count) => Buffer.alloc(count);
const HEX_LINE = `${BYTES.toString("hex")}\n`;
const PROTOBUF = {
  files: { "c.proto": 'syntax = "proto3"; message C { int32 n = 1; }' },
  schema: "c.proto",
  framing: "none",
};

describe("gzip", () => {
  it.each([BYTES, HEX_LINE, DUMPS.xxd, EXPORTS.kafkactl, batch(0, [BYTES])])("holds any input: %#", async (inner) => {
    for (const input of [gzipSync(inner), byteByByte(gzipSync(inner))])
      expect(await read(input)).toMatchObject({ lines: [LINE], reasons: [] });
  });

  const twice = join(gzipSync(HEX_LINE), gzipSync(HEX_LINE));
  it.each([
    ["several members", twice, []],
    ["zeros after its end", join(twice, zeros(40000)), []],
    ["a cut", twice.subarray(0, -4), ["cut short"]],
    ["other bytes after its end", join(twice, zeros(1), "more"), ["not gzip"]],
  ])("with %s", async (_, input, reasons) => {
    expect(await read(input)).toMatchObject({
      lines: [LINE, LINE],
      reasons: reasons.map((text) => expect.stringContaining(text)),
    });
  });

  it("with a wrong checksum fails", async () => {
    const bytes = gzipSync(HEX_LINE);
    bytes[bytes.length - 6] ^= 1;
    expect((await read(bytes)).reasons).toEqual([expect.stringContaining("damaged")]);
  });

  it("of a segment leaves out aborted transactions, from a file and from a pipe", async () => {
    const abort = batch(1, [zeros(6)], { attributes: 0x30, producer: 1, key: zeros(4) });
    const log = gzipSync(join(batch(0, [BYTES], { attributes: 0x10, producer: 1 }), abort, batch(2, [BYTES])));
    expect(await read(log)).toMatchObject({ lines: [LINE], notes: [] });
    expect(await read("", { files: { "a.gz": log }, paths: ["a.gz"] })).toMatchObject({ lines: [LINE], notes: [] });
  });

  it.each([
    ["504b03041400", "unzip -p"],
    ["28b52ffd0458", "zstd -dc"],
    ["fd377a585a00", "xz -dc"],
    ["425a6839314159265359", "bzip2 -dc"],
  ])("is the only archive, so %s names %s", async (magic, command) => {
    expect((await read(hex(magic))).reasons).toEqual([expect.stringContaining(command)]);
  });
});

describe("a folder", () => {
  it("is read in order, without what holds no messages", async () => {
    const { path: cwd } = Folder.with({
      "in/b.hex": "null\n",
      "in/a-0/00000000000000000000.log": batch(0, [BYTES]),
      "in/a-0/00000000000000000000.index": zeros(8),
      "in/a-0/leader-epoch-checkpoint": "0\n",
      "in/.hidden": "x",
      "in/failed": '{"deadLetter":1,"value":null}\n',
    });
    symlinkSync(`${cwd}/in`, `${cwd}/in/loop`);
    expect(await read("", { cwd, paths: ["in"], deadLetter: "in/failed" })).toMatchObject({
      lines: [LINE, "null"],
      reasons: [],
      notes: [expect.stringMatching(/\.hidden.*\.index.*checkpoint.*failed.*loop/)],
    });
  });

  it("without a file is an error", async () => {
    await expect(read("", { files: { "in/.keep": "" }, paths: ["in"] })).rejects.toThrow("holds no file");
  });
});

describe("delimited Protobuf", () => {
  const options = { ...PROTOBUF, input: "delimited" };
  it("is read if it is named", async () => {
    const input = hex("02 0801 00 03 088001");
    for (const each of [input, byteByByte(input)])
      expect(await read(each, options)).toMatchObject({
        lines: ['{"n":1}', "{}", '{"n":128}'],
        reasons: [],
        notes: [],
      });
  });

  it.each([
    ["02 0801 05 08", "ends before a message of 5 bytes"],
    ["02 0801 80", "ends before a length"],
    ["02 0801 ffffffff7f 00", "64 MiB"],
  ])("%s is damaged", async (bytes, reason) => {
    expect(await read(hex(bytes), options)).toMatchObject({
      lines: ['{"n":1}'],
      reasons: [expect.stringContaining(reason)],
    });
  });

  it("is hinted at otherwise", async () => {
    expect(await read(hex("02 0801 02 0802"), PROTOBUF)).toMatchObject({
      lines: [],
      notes: [expect.stringContaining("--input delimited")],
    });
  });
});

describe("zero padding", () => {
  const avro = { files: { "s.avsc": JSON.stringify(HIVE) }, schema: "s.avsc" };
  it.each([
    ["a framed message", join(BYTES, zeros(6)), {}, [LINE]],
    ["a framed message, with --schema", join(BYTES, zeros(48)), avro, [LINE]],
    ["each framed message", join(BYTES, zeros(44), BYTES), avro, [LINE, LINE]],
    ["a bare message", join(BYTES.subarray(5), zeros(9)), { ...avro, framing: "none" }, [LINE]],
    ["lengths", join(lengthPrefixed(hex("0801")), zeros(16)), { ...PROTOBUF, input: "length-prefixed" }, ['{"n":1}']],
    ["varint lengths", join(hex("02 0801"), zeros(16)), { ...PROTOBUF, input: "delimited" }, ['{"n":1}']],
    ["nothing", zeros(48), avro, []],
    ["nothing, without framing", zeros(48), { ...avro, framing: "none" }, []],
    ["nothing, for a long time", zeros(3 * 2 ** 20), avro, []],
  ])("after %s gives no record", async (_, input, options, lines) => {
    for (const each of input.length < 100 ? [input, byteByByte(input)] : [input])
      expect(await read(each, options)).toMatchObject({ lines, reasons: [expect.stringContaining("padding")] });
  });

  it.each([
    ["00", ["0"], 0],
    ["02 00 04", ["1", "0", "2"], 0],
    ["02 00", ["1", "0"], 1],
  ])("is not what the bare values %s are", async (bytes, lines, warnings) => {
    const options = { files: { "s.avsc": '"int"' }, schema: "s.avsc", framing: "none", input: "raw" };
    expect(await read(hex(bytes), options)).toMatchObject({ lines, reasons: [], notes: { length: warnings } });
  });
});
