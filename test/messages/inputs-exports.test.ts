import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { validate } from "../../src/index.js";
import { ENV, Folder } from "../support/folder.js";
import { BASE64, BYTES, byteByByte, EXPORTS, HIVE, LINE, latin, redpanda, schemas } from "./input-samples.js";
import { decoded, encoded, hex } from "./support.js";

const read = (input, options = {}) => decoded(input, { schemas, ...options });
const local = { files: { "s.avsc": JSON.stringify(HIVE) }, schema: "s.avsc" };

describe.each(Object.entries(EXPORTS))("the export of %s", (_, text) => {
  it("is decoded with its key, headers and position", async () => {
    const record = {
      partition: 2,
      offset: 5,
      timestamp: 1767225600000,
      key: "k",
      headers: [{ key: "trace", value: "t1" }],
      value: JSON.parse(LINE),
    };
    for (const input of [text, byteByByte(text)]) {
      const { lines, reasons } = await read(input, { envelope: true });
      expect([lines.map((line) => JSON.parse(line)), reasons]).toMatchObject([[record], []]);
    }
  });

  it("is validated", async () => {
    const { path: cwd } = Folder.with(local.files);
    expect(await validate({ cwd, env: ENV, schema: "s.avsc", stdin: text })).toMatchObject({ total: 1, passed: 1 });
  });
});

it("encode takes decoded values, and names the way for bytes", async () => {
  const options = { ...local, framing: "none" };
  expect((await encoded(EXPORTS.AKHQ, options)).bytes).toEqual(BYTES.subarray(5));
  expect((await encoded(EXPORTS.kafkactl, options)).reasons).toEqual([expect.stringContaining("decode --envelope")]);
});

const rpk = (value) => `{"topic":"t","value":${value},"timestamp":1,"partition":0,"offset":0}`;
const LOSSY = JSON.stringify(BYTES.toString());

it.each([
  [rpk(LOSSY.replaceAll("\ufffd", "\\ufffd")), "%v{base64}"],
  [`[{"partition":0,"offset":0,"valueSchemaId":"1","value":${LOSSY}}]`, "AKHQ has replaced"],
  [`{"Value":${LOSSY},"Offset":0,"Partition":0,"Headers":{},"Timestamp":""}`, "Kafka UI has replaced"],
  [JSON.stringify(redpanda(["00 00", "binary"])), "Include raw data"],
])("a value that has lost bytes fails, also from a dead letter: %#", async (text, reason) => {
  const { path: cwd } = Folder.with();
  const expected = { lines: [], reasons: [expect.stringContaining(reason)] };
  expect(await read(text, { cwd, deadLetter: "failed" })).toMatchObject(expected);
  expect(await read(readFileSync(`${cwd}/failed`))).toMatchObject(expected);
});

it("says where an export's JSON is broken", async () => {
  expect((await read('{"Partition":0,"Offset":0,"Value":"a",}')).reasons).toEqual([
    expect.stringContaining("trailing comma"),
  ]);
});

it("reads the values that rpk has kept", async () => {
  expect((await read(rpk(JSON.stringify("\0\0\0\0\x03\x06\ufffd")))).lines).toEqual(['"\ufffd"']);
});

it.each([
  ["a value without framing", { Value: BYTES.subarray(5).toString("base64") }, local, "taken for base64"],
  ["a key that is valid base64", { Key: "order123", Value: BASE64 }, { envelope: true }, "taken for text"],
])("warns that kafkactl does not mark %s", async (_, members, options, warning) => {
  const text = JSON.stringify({ Partition: 0, Offset: 0, ...members });
  expect(await read(text, options)).toMatchObject({
    lines: [expect.stringContaining(LINE)],
    notes: [expect.stringContaining(warning)],
  });
});

it("reads a REST proxy's records outside their list", async () => {
  expect((await read(`{"topic":"t","key":null,"value":"${BASE64}","partition":0,"offset":0}`)).lines).toEqual([LINE]);
});

describe("a Lambda event", () => {
  const event = (record) =>
    JSON.stringify({ eventSource: "aws:kafka", records: { "t-0": [{ partition: 0, offset: 0, ...record }] } });
  const named = (bytes, dataFormat, schemaId) =>
    event({ value: Buffer.from(bytes).toString("base64"), valueSchemaMetadata: { dataFormat, schemaId } });

  it.each([
    ["Avro", named(BYTES.subarray(5), "AVRO", "1"), LINE, {}],
    ["Protobuf", named(hex("00 0a 01 61"), "PROTOBUF", "2"), '{"id":"a"}', {}],
    ["JSON", named(LINE, "JSON", "1"), LINE, {}],
    ["Glue", named(BYTES.subarray(5), "AVRO", "7d55d475-2244-4485-8341-f74468c1e058"), LINE, local],
  ])("names the schema of %s beside the value", async (_, text, line, options) => {
    expect(await read(text, options)).toMatchObject({ lines: [line], reasons: [] });
  });

  it("keeps that schema in a dead letter", async () => {
    const { path: cwd } = Folder.with();
    await read(named(BYTES.subarray(5), "AVRO", "1"), { cwd, schemas: [], deadLetter: "failed" });
    expect((await read(readFileSync(`${cwd}/failed`))).lines).toEqual([LINE]);
  });

  it.each(["área", "\\u00e1rea"])("keeps the header name %s", async (name) => {
    const { lines } = await read(event({ value: BASE64, headers: [{ NAME: [97] }] }).replace("NAME", name), {
      envelope: true,
    });
    expect(JSON.parse(lines[0]).headers).toEqual([{ key: "área", value: "a" }]);
  });
});

describe("kcat's JSON", () => {
  const kcat = (bytes, indent) =>
    JSON.stringify({ partition: 0, offset: 0, payload: bytes.toString("latin1") }, null, indent);

  it("warns if it was saved as UTF-8, but not if its strings are UTF-8", async () => {
    expect((await read(kcat(hex("0000000001 02 61 c801 00")))).notes).toEqual([expect.stringContaining("Latin-1")]);
    expect(await read(latin(kcat(hex("0000000003 04 c3a9"))))).toMatchObject({ lines: ['"é"'], notes: [] });
  });

  it("is read with a warning after jq has indented it", async () => {
    expect(await read(kcat(hex("0000000003 02 61"), 2))).toMatchObject({
      lines: ['"a"'],
      notes: [expect.stringContaining("jq")],
    });
  });
});
