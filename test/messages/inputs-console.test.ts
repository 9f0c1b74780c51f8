import { describe, expect, it } from "vitest";
import { BYTES, byteByByte, dumpLog, ESCAPED, HIVE, LINE, latin, schemas } from "./input-samples.js";
import { decoded } from "./support.js";

const read = async (input, options = {}) => {
  const result = await decoded(input, { schemas, envelope: true, ...options });
  return { ...result, records: result.lines.map((line) => JSON.parse(line)) };
};
const AVRO = BYTES.toString("latin1");
const VALUES = {
  Avro: [AVRO, JSON.parse(LINE)],
  Protobuf: ["\0\0\0\0\x02\0\n\x03a\nb\x12\t\t\n4567\t\n\n", { id: "a\nb", note: "\t\n4567\t\n\n" }],
  JSON: ['\0\0\0\0\x04{\n\t"a": 1\n}', { a: 1 }],
  BytesDeserializer: [ESCAPED, JSON.parse(LINE)],
  "a formatter's JSON": ['{"note":{"string":"a"}}', { note: { string: "a" } }],
};
const COLUMNS = [
  ["k\t", { key: "k" }],
  ["null\t", { key: null }],
  ["a\tb\t", { key: "a\tb" }],
  ["a\nb\t", { key: "a\nb" }],
  ["\0\0\0\0\x03\nab\tcd\t", { key: "ab\tcd", keySchemaId: 3 }],
  ["NO_HEADERS\tk\t", { headers: [], key: "k" }],
  [
    "a:1,b:x,y,c:null\tk\t",
    {
      headers: [
        { key: "a", value: "1" },
        { key: "b", value: "x,y" },
        { key: "c", value: null },
      ],
      key: "k",
    },
  ],
  ["Offset:4\t", { offset: 4 }],
  ["NO_TIMESTAMP\tPartition:2\tNO_HEADERS\t", { partition: 2, headers: [] }],
  [
    "LogAppendTime:17\tPartition:2\tOffset:4\tDelivery:NOT_PRESENT\tEpoch:0\ta\tb\nc\t",
    { timestamp: 17, partition: 2, offset: 4, key: "a\tb\nc" },
  ],
  [
    "CreateTime:17\ttrace:E\n\tat a\n\tat b\tk\t",
    { headers: [{ key: "trace", value: "E\n\tat a\n\tat b" }], key: "k" },
  ],
];

describe.each(Object.entries(VALUES))("the console consumer's %s", (_, [bytes, value]) => {
  it.each(COLUMNS)("after %j", async (columns, members) => {
    const text = latin(
      `${[bytes, "null", bytes].map((each) => `${columns}${each}\n`).join("")}Processed a total of 3 messages\n`,
    );
    const records = [value, null, value].map((each) => ({ ...members, value: each }));
    for (const input of [text, byteByByte(text)]) expect(await read(input)).toMatchObject({ records, reasons: [] });
  });
});

describe.each(["", "Offset:1\t"])("after %j and a key, one bad value costs one record", (labels) => {
  it.each([
    ["cut short", AVRO.slice(0, 12)],
    ["of an unknown schema", AVRO.replace("\x01", "\x63")],
    ["plain text", "hello"],
    ["JSON without framing", '{"a":1}'],
    ["bytes without framing", "\x08\xff\n\x01"],
  ])("%s", async (_, bad) => {
    const { records, failures } = await read(
      latin([AVRO, bad, AVRO].map((value, index) => `${labels}k${index}\t${value}\n`).join("")),
    );
    expect([records, failures].map((list) => list.map(({ key }) => key))).toEqual([["k0", "k2"], ["k1"]]);
  });
});

it("is detected if its first value is bad", async () => {
  expect(await read(latin(`k0\thello\nk1\t${AVRO}\n`))).toMatchObject({
    records: [{ key: "k1" }],
    failures: [{ key: "k0" }],
  });
});

it("does not merge a Protobuf key with its value", async () => {
  const { records } = await read(latin("\0\0\0\0\x02\0\n\x01k\t\0\0\0\0\x02\0\n\x00\x12\x01v\n"));
  expect(records).toMatchObject([{ key: { id: "k" }, value: { note: "v" } }]);
});

it("reads bare values with their schema", async () => {
  const options = { files: { "s.avsc": JSON.stringify(HIVE) }, schema: "s.avsc", framing: "none" };
  const text = (labels) => latin(`${labels}k\t${AVRO.slice(5)}\n`.repeat(2));
  const records = Array(2).fill({ key: "k", value: JSON.parse(LINE) });
  expect(await read(text("Offset:1\t"), options)).toMatchObject({ records });
  expect(await read(text(""), options)).toMatchObject({ records });
});

it.each([undefined, "console"])("reads values without columns, and the trailer, with --input %s", async (input) => {
  const { records, reasons } = await read(latin(`${AVRO}\n${AVRO}\nProcessed a total of 2 messages\n`), { input });
  expect([records.length, reasons]).toEqual([2, []]);
});

it("warns of a column that could be the key or the headers", async () => {
  expect(await read(latin(`user:1\t${AVRO}\n`))).toMatchObject({
    records: [{ key: "user:1" }],
    notes: [expect.stringContaining("could be the headers")],
  });
});

describe.each(["-", ":", " | ", ",", "::", " ", "#"])("the separator %j", (separator) => {
  const row = (...columns) => `${columns.join(separator)}\n`;

  it.each(["Avro", "Protobuf", "JSON"])("comes before %s, and inside the key", async (format) => {
    const [bytes, value] = VALUES[format];
    const key = `a${separator}b`;
    for (const labels of [[], ["CreateTime:1767225600000", "Offset:4"]]) {
      const rows = ["null", bytes, "null", bytes, bytes].map((each) => row(...labels, key, each));
      const text = latin(`${rows.join("")}Processed a total of 5 messages\n`);
      const place = labels.length > 0 ? { timestamp: 1767225600000, offset: 4 } : {};
      const records = [null, value, null, value, value].map((each) => ({ ...place, key, value: each }));
      for (const input of [text, byteByByte(text)]) expect(await read(input)).toMatchObject({ records, reasons: [] });
    }
  });

  it.each(["Avro", "Protobuf"])("keeps the %s around a bad value", async (format) => {
    const [bytes, value] = VALUES[format];
    for (const bad of ["oops", bytes.slice(0, 9), "\0\0\0\0\x63abc"]) {
      const { records, failures } = await read(latin(row("a", bytes) + row("b", bad) + row("c", bytes)));
      expect(records).toMatchObject([
        { key: "a", value },
        { key: "c", value },
      ]);
      expect(failures).toMatchObject([{ key: "b" }]);
    }
  });

  it("comes before JSON only if the input is named", async () => {
    const text = row("k", '{"a": "b-c"}');
    expect((await read(text, { input: "console" })).records).toEqual([{ key: "k", value: { a: "b-c" } }]);
    expect((await read(text)).records).toEqual([]);
  });
});

it("reads the columns of kafkactl, whose values may be base64", async () => {
  const { records } = await read(`a#${BYTES.toString("base64")}\nb#null\n`);
  expect(records).toMatchObject([
    { key: "a", value: JSON.parse(LINE) },
    { key: "b", value: null },
  ]);
});

it("takes no separator from a prompt before labelled columns", async () => {
  const { records } = await read(latin(`$ consume 2> null\nOffset:1\t${VALUES.Protobuf[0]}\n`));
  expect(records).toMatchObject([{ offset: 1, value: VALUES.Protobuf[1] }]);
});

it("names a separator that it cannot find", async () => {
  expect((await read(latin("CreateTime:1767225600000!k!v\n"))).reasons).toEqual([
    expect.stringContaining("key.separator"),
  ]);
});

describe("Protobuf whose first field has nine bytes, and so starts with a newline and a tab", () => {
  const proto = 'syntax = "proto3"; message M { string id = 1; int32 n = 2; }';
  const message = (id) => `\0\0\0\0\x02\0\n\t${id}\x10\n`;
  const values = ["item-0001", "item-0002"].map((id) => ({ id, n: 10 }));
  const options = { files: { "m.proto": proto }, schema: "m.proto", envelope: false, input: "console" };

  it.each(["", "k\t"])("is read after %j with --schema", async (key) => {
    const text = latin(values.map(({ id }) => `${key}${message(id)}\n`).join(""));
    expect(await read(text, options)).toMatchObject({ records: values, reasons: [] });
  });

  it.each(["", "null\n"])("is not taken for a key and a bare value after %j", async (start) => {
    const text = latin(start + values.map(({ id }) => `${message(id)}\n`).join(""));
    const { records, reasons } = await read(text, { ...options, input: undefined });
    expect(records.filter(Boolean)).toEqual([]);
    expect(reasons).toEqual([expect.stringContaining("--input console")]);
  });

  it("is split at the consumer's newlines, with tombstones between", async () => {
    const [first, second] = values.map(({ id }) => message(id));
    const text = latin(`${first}\nnull\n${second}\n${first}\nnull\nProcessed a total of 5 messages\n`);
    const records = [values[0], null, values[1], values[0], null];
    for (const input of [text, byteByByte(text)])
      expect(await read(input, options)).toMatchObject({ records, reasons: [] });
  });

  it("goes on after a damaged message", async () => {
    const [first, second] = values.map(({ id }) => message(id));
    const { records, reasons } = await read(latin(`${first}\n${first.slice(0, 10)}\n${second}\n`), options);
    expect([records, reasons.length]).toEqual([values, 1]);
  });
});

describe("kafka-dump-log", () => {
  it("gives the records that are intact", async () => {
    expect(await read(dumpLog("\0\0\0\0\x03\na\nb c", 11))).toMatchObject({
      records: [
        { offset: 0, timestamp: 17, key: "k", value: "a\nb c" },
        { offset: 1, value: null },
      ],
      notes: [],
    });
  });

  it("fails those that have lost bytes", async () => {
    expect((await read(dumpLog(BYTES.toString(), 20))).reasons).toEqual([expect.stringContaining(".log file itself")]);
  });

  it("warns of question marks", async () => {
    expect((await read(dumpLog("\0\0\0\0\x03\x02?", 7))).notes).toEqual([expect.stringContaining("printed ?")]);
  });
});
