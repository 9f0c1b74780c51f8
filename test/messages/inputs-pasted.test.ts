import { inspect } from "node:util";
import { describe, expect, it } from "vitest";
import { validate } from "../../src/index.js";
import { ENV, Folder } from "../support/folder.js";
import {
  BASE64,
  BYTES,
  byteByByte,
  DUMPS,
  ESCAPED,
  HIVE,
  JAVA,
  LINE,
  LITERALS,
  NODE,
  PYTHON,
  SPARK,
  schemas,
} from "./input-samples.js";
import { decoded } from "./support.js";

const read = (input, options = {}) => decoded(input, { schemas, ...options });
const bare = (schema) => ({ files: { "s.avsc": JSON.stringify(schema) }, schema: "s.avsc", framing: "none" });
const fixed = (size) => bare({ type: "fixed", name: "F", size });
const base64 = (...bytes) => `"${Buffer.from(bytes).toString("base64")}"`;
const containing = (text) => expect.arrayContaining([expect.stringContaining(text)]);

describe.each(Object.entries({ ...LITERALS, ...DUMPS }))("%s", (_, text) => {
  it("is read however it is saved or arrives", async () => {
    const windows = text.replaceAll("\n", "\r\n");
    for (const input of [text, byteByByte(text), `\ufeff${windows}`, Buffer.from(`\ufeff${windows}`, "utf16le")])
      expect(await read(input)).toMatchObject({ lines: [LINE], reasons: [] });
  });

  it("is read twice in a row", async () => {
    expect(await read(`${text.trimEnd()}\n${text}`)).toMatchObject({ lines: [LINE, LINE], reasons: [] });
  });
});

it.each([PYTHON, JAVA, NODE, DUMPS.xxd, DUMPS["hexdump -C"], DUMPS.od])("reads indented text: %#", async (text) => {
  expect((await read(text.replace(/^/gm, "    "))).lines).toEqual([LINE]);
});

describe("bytes with text around them", () => {
  const spring = `SerializationException: Can't deserialize data [${JAVA}] from topic [hives]`;
  it.each([
    ["a log line", `2026-01-01 12:00:00 ERROR [main] poison [1, 2]: ${PYTHON} (attempt 3)`],
    [
      "a stack trace",
      `[main] ERROR ${spring}\n\tat a.B.c(B.java:12) ~[app.jar:1.0]\nCaused by: ${spring}\n\t... 12 more\n`,
    ],
    [
      "a traceback",
      `Traceback (most recent call last):\n  File "a.py", line 3, in <module>\n    row = rows[0]\nValueError: can't read ${PYTHON}\n`,
    ],
    ["a JSON log", JSON.stringify({ level: "error", message: `failed on ${PYTHON}` })],
    ["base64 after its name", `12:00:00 WARN skipped offset 5, payload=${BASE64}`],
    [
      "a record of KafkaJS",
      `{\n  key: <Buffer 00 00 00 00 03 00>,\n  value: ${NODE},\n  headers: {\n    trace: <Buffer 74 31>\n  }\n}\n`,
    ],
    [
      "Java's record",
      `ConsumerRecord(topic = t, headers = RecordHeaders(headers = [RecordHeader(key = a, value = [116, 49])]), key = k, value = ${ESCAPED})`,
    ],
  ])("%s", async (_, text) => {
    expect(await read(text)).toMatchObject({ lines: [LINE], reasons: [], notes: containing("passed over") });
  });

  it("takes the key, the headers and the position of Python's record", async () => {
    const record = (value) =>
      `ConsumerRecord(topic='hives', partition=1, offset=7, timestamp=9, key=b'k', value=${value}, headers=[('trace', b't1')], checksum=None)\n`;
    const head =
      '{"topic":"hives","partition":1,"offset":7,"timestamp":9,"headers":[{"key":"trace","value":"t1"}],"key":"k","value":';
    expect((await read(record(PYTHON) + record("None"), { envelope: true })).lines).toEqual([
      `${head}${LINE},"valueSchemaId":1}`,
      `${head}null}`,
    ]);
  });

  it("takes a table's value column", async () => {
    const table = `+--+--+--+\n|key |value|offset|\n+--+--+--+\n|[00 00 00 00 03 00]|${SPARK}|4|\n|[6B]|NULL|5|\n+--+--+--+\n`;
    expect((await read(table, { envelope: true })).lines.map((line) => JSON.parse(line))).toMatchObject([
      { offset: 4, key: "", value: JSON.parse(LINE) },
      { offset: 5, key: "k", value: null },
    ]);
  });

  it.each([
    ["a key alone", `key=${PYTHON}`, [], "key are passed over"],
    ["a key at a prompt", `>>> m.key()\n${PYTHON}\n>>> m.value()\n${PYTHON}\n`, [LINE], "key are passed over"],
    ["two unnamed literals", `${PYTHON} ${PYTHON}`, [LINE], "a key and a value"],
    [
      "an exception about a key",
      `Error deserializing KEY for partition t-0\nCaused by: ${spring}`,
      [LINE],
      "about a key",
    ],
  ])("warns of %s", async (_, text, lines, warning) => {
    expect(await read(text)).toMatchObject({ lines, notes: containing(warning) });
  });
});

it.each([
  [NODE.replace(">", " ... 3 more bytes>"), "last 3 bytes"],
  ["Uint8Array(120) [\n  0, 0, 0, 0, 1,\n  ... 20 more items\n]", "last 20 bytes"],
  ["|[00 00 00 00 01 0...|", "truncate=False"],
  ["|[00 00 00 00 01 08 …|", "truncate=False"],
  [PYTHON.slice(0, -3), "cut off"],
  [JAVA.slice(0, -3), "cut off"],
  ["[0, 0, 0, 0, 1, 300]", "300, which is not a byte"],
  [DUMPS["xxd -c 8"].replace(/00000008.*\n/, ""), "do not add up"],
  ["00000000  00 00 00 00 01 00 00 00  00 00 00 00 00 00 00 00  |................|\n*\n", "length is unknown"],
  ["00000000  00 00 00 00 01 00 00 00  00 00 00 00 00 00 00 00  |................|\n*\n7ffffff0\n", "64 MiB"],
  [" 00 00 00 00 01 00 00 00 00 00 00 00 00 00 00 00\n*\n 01\n", "od with -v"],
])("fails %j", async (text, reason) => {
  expect(await read(text)).toMatchObject({ lines: [], reasons: [expect.stringContaining(reason)] });
});

describe("text that fits two forms", () => {
  it.each([
    ["[10 20 5]", [10, 20, 5]],
    ["[10 20 05]", [0x10, 0x20, 5]],
    ["[10, 20, 30]", [10, 20, 30]],
    ["0, 10, 20", [0, 10, 20]],
    [String.raw`\x00\x02ab`, [0, 2, 0x61, 0x62]],
    [String.raw`\x00\x02 \x04`, [0, 2, 0x20, 4]],
    [String.raw`\xF4\n`, [0xf4, 0x5c, 0x6e]],
    [String.raw`\x00\x01\a`, [0, 1, 0x5c, 0x61]],
    ["0000000  \\0   a\n0000002\n", [0, 0x61]],
    [String.raw`b"\01"`, [0, 0x31]],
    [String.raw`"\xf4\u00e9"`, [0xf4, 0xc3, 0xa9]],
    ["0000000 0201 0003\n0000003\n", [1, 2, 3]],
    ["00000000: 6162 2063 64   ab cd\n", [...Buffer.from("ab cd")]],
    ["00000000  01 01 01 01  |....|\n*\n0000000c  02  |.|\n0000000d\n", [...Array(12).fill(1), 2]],
  ])("%j is told by evidence", async (text, bytes) => {
    expect(await read(text, fixed(bytes.length))).toMatchObject({ lines: [base64(...bytes)], reasons: [] });
  });

  it("fails if the numbers could be hex or decimal", async () => {
    expect((await read("[10 20 30]", fixed(3))).reasons).toEqual([expect.stringContaining("Put commas")]);
  });

  it.each([
    ["10, 20, 30", 3, "--input"],
    [String.raw`\x00\x01\n`, 3, "BytesDeserializer"],
    ["00000000: 01020304\n", 4, "swapped"],
    [String.raw`'\x00é'`, 3, "UTF-8"],
  ])("warns of %j", async (text, size, warning) => {
    expect(await read(text, fixed(size))).toMatchObject({ reasons: [], notes: containing(warning) });
  });
});

it("joins what xxd -p wraps, and splits it into the messages that it holds", async () => {
  const file = Buffer.concat([BYTES, Buffer.from("\n"), BYTES]);
  const text = `${file.toString("hex").replace(/.{60}/, "$&\n")}\n`;
  for (const input of [text, byteByByte(text)])
    expect(await read(input)).toMatchObject({ lines: [LINE, LINE], reasons: [] });
});

it("leaves whole messages of xxd's width as lines of hex", async () => {
  const line = Buffer.from(`\0\0\0\0\x03\x30${"a".repeat(24)}`).toString("hex");
  expect(await read(`${line}\n${line}\n`)).toMatchObject({ lines: { length: 2 }, notes: [] });
});

it("says so if a named paste has no bytes", async () => {
  expect((await read("nothing here\n", { input: "pasted" })).reasons).toEqual([expect.stringContaining("no message")]);
});

it.each([
  ["bytes, to a schema of records", HIVE],
  ["a value, to a schema of lists", { type: "array", items: "int" }],
])("validate takes a list of numbers for %s", async (_, schema) => {
  const { path: cwd } = Folder.with({ "s.avsc": JSON.stringify(schema) });
  expect(await validate({ cwd, env: ENV, schema: "s.avsc", stdin: JAVA })).toMatchObject({ total: 1, passed: 1 });
});

describe("a record over several lines", () => {
  const value = JSON.parse(LINE);
  const records = async (text) => {
    const { lines, reasons } = await read(text, { envelope: true });
    expect(reasons).toEqual([]);
    return lines.map((line) => JSON.parse(line)).map(({ key, value }) => [key, value]);
  };
  const [head, tail] = [String.raw`b'\x00\x00\x00\x00\x01\x08h'`, `b'${PYTHON.slice(PYTHON.indexOf("-17"))}`];
  const message = (key, bytes = BYTES) => ({
    offset: "1",
    key: key && Buffer.from(key),
    value: bytes,
    headers: { "idempotency-key": Buffer.from("x"), trace: Buffer.from("t") },
  });
  const messages = [message("a"), message(null), message("c", null), message("d")];
  const expected = [
    ["a", value],
    [undefined, value],
    ["c", null],
    ["d", value],
  ];

  it.each([
    ["in brackets", `(${head}\n ${tail})`],
    ["below a bracket", `data = (\n    ${head}\n    ${tail}\n)`],
    ["after a backslash", `${head} \\\n${tail}`],
    ["in a dictionary", `{'offset': 1,\n 'value': ${head}\n          ${tail}}`],
  ])("has a Python literal in pieces %s", async (_, text) => {
    expect(await records(`${text}\n${text}\n`)).toEqual([
      [undefined, value],
      [undefined, value],
    ]);
  });

  it.each([
    ["Node", messages.map((each) => inspect({ topic: "t", message: each }, { depth: 9 })).join("\n")],
    ["Node, in a batch", inspect({ topic: "t", messages }, { depth: 9 })],
    ["indented JSON", messages.map((each) => JSON.stringify(each, null, 2)).join("\n")],
  ])("keeps its key as %s prints it", async (_, text) => {
    expect(await records(text)).toEqual(expected);
    expect(await records(byteByByte(text))).toEqual(expected);
  });

  it.each([
    ["after the value", inspect({ value: BYTES, size: 20, key: Buffer.from("a") })],
    ["in a dictionary", `{'key': b'a',\n 'offset': 1,\n 'value': ${PYTHON}}`],
    ["on the line before", `Key: b'a'\nValue: ${PYTHON}`],
    ["in Spark's vertical table", `-RECORD 0----\n key   | [0x61]\n value | ${SPARK}`],
  ])("has its key %s", async (_, text) => {
    expect(await records(`${text}\n${text}\n`)).toEqual([
      ["a", value],
      ["a", value],
    ]);
  });

  it("does not give a key to the next record's value", async () => {
    const text = `Value: ${PYTHON}\nKey: b'a'\n`;
    expect(await records(text + text)).toEqual([
      [undefined, value],
      [undefined, value],
    ]);
  });
});

it.each([
  [
    "Spark's table, from its border",
    `+--------+-----+\n|     key|value|\n+--------+-----+\n|[6B 2D]|${SPARK}|\n+--------+-----+\n`,
    1,
  ],
  ["a text under a word", `Traceback\n${PYTHON}\n`, 1],
  ["a text under a rule", `==========\n${PYTHON}\n`, 1],
  ["a database's table", `+-------+\n| value |\n+-------+\n| 0x${BYTES.toString("hex")} |\n+-------+\n`, 1],
  ["a list of two", `[${PYTHON}, ${PYTHON}]`, 2],
  ["ksqlDB's PRINT", `rowtime: 2026/01/01 00:00:00.000 Z, key: k, value: ${ESCAPED}, partition: 0\n`, 1],
  [
    "Jackson's quote of them",
    `Can't deserialize data [${JAVA}]\n at [Source: (byte[])"\\u0000\\u0000\\u0000\\u0000"; line: 1]`,
    1,
  ],
  [
    "an error on the magic byte",
    `magic byte {"type":"Buffer","data":[72]}, expected {"type":"Buffer","data":[0]}\n${NODE}`,
    1,
  ],
])("finds the messages and nothing else in %s", async (_, text, count) => {
  expect(await read(text)).toMatchObject({ lines: Array(count).fill(LINE), reasons: [] });
});

it.each([`"${BASE64}"`, `b'${BASE64}'`, `k:${BYTES.toString("hex")}`])(
  "points to the message inside %s",
  async (text) => {
    expect((await read(text)).reasons).toEqual(containing("in base64 or hex"));
  },
);

it("says that Java's name for an array holds no bytes", async () => {
  expect((await read("ConsumerRecord(key = null, value = [B@1b6d3586)\n")).reasons).toEqual(
    containing("Arrays.toString"),
  );
});
