// Which bodies a plan prints and which it declines. `isPrintedByKernel` fails if it prints anything but the transcoder's
// JSON. The tests of the codecs compare the two for each body that they read, so they cover the kernel too.
import { describe, expect, it } from "vitest";
import * as avro from "../avro-samples.js";
import * as protobuf from "../protobuf-samples.js";
import { bodyOf, hex, zigzag } from "../support.js";

const record = (name, fields) => ({
  type: "record",
  name,
  fields: Object.entries(fields).map(([name, type]) => ({ name, type })),
});

describe("Avro", () => {
  const hasEmptyItems = (schema) => /"items":("null"|\{"type":"record")/.test(JSON.stringify(schema));

  it("prints every valid message of a random schema, also for a reader that reorders and drops fields", async () => {
    let count = 0;
    for (const { schema, messages } of avro.samples(11)) {
      if (hasEmptyItems(schema)) continue;
      const reader = schema.fields && { ...schema, fields: schema.fields.filter((_, index) => index !== 1).reverse() };
      for (const { isPrintedByKernel } of [await bodyOf("avro", schema), await bodyOf("avro", schema, { reader })])
        for (const { bytes } of messages) expect(isPrintedByKernel(bytes), JSON.stringify(schema)).toBe(true);
      count += messages.length;
    }
    expect(count).toBeGreaterThan(2000);
  });

  const LINKS = record("Link", { next: ["null", "Link"] });
  const links = (count) => Buffer.concat([Buffer.alloc(count, 2), hex("00")]);
  const INTS = { type: "array", items: "int" };
  const SUIT = { type: "enum", name: "Suit", symbols: ["CLUBS", "HEARTS"] };
  const LONG_NAME = "n".repeat(1000);

  it.each([
    ["several blocks", true, INTS, zigzag(1, 7, 2, 8, 9, 0)],
    ["a block with its size", true, INTS, zigzag(-2, 2, 8, 9, 0)],
    ["a block with a negative size", false, INTS, zigzag(-2, -2, 8, 9, 0)],
    ["a count beyond the input", false, INTS, zigzag(2 ** 31 - 1, 8, 0)],
    ["the lowest count", false, INTS, zigzag(-(2 ** 31), 1, 8, 0)],
    ["no items that take no bytes", true, { type: "array", items: "null" }, zigzag(0)],
    ["items that take no bytes", false, { type: "array", items: "null" }, zigzag(3, 0)],
    ["a map of nulls", true, { type: "map", values: "null" }, hex("02 0261 00")],
    ["a byte left over", false, "int", hex("02 00")],
    ["a boolean of 2", false, "boolean", hex("02")],
    ["a symbol beyond the last", false, SUIT, zigzag(2)],
    ["a negative branch", false, ["null", "int"], zigzag(-1)],
    ["a long name", true, record("Wide", { [LONG_NAME]: { ...SUIT, symbols: [LONG_NAME] } }), zigzag(0)],
    ["900 levels", true, LINKS, links(900)],
    ["1,500 levels", false, LINKS, links(1500)],
    ["a symbol that the reader lacks", false, SUIT, zigzag(1), { reader: { ...SUIT, symbols: ["CLUBS"] } }],
    [
      "the reader's default symbol",
      true,
      SUIT,
      zigzag(1),
      { reader: { ...SUIT, symbols: ["CLUBS"], default: "CLUBS" } },
    ],
    ["a wrapped branch", true, ["null", SUIT], zigzag(1, 1), { json: "avro" }],
    ["bytes in Avro's JSON", false, "bytes", hex("02ff"), { json: "avro" }],
    [
      "Debezium's time",
      true,
      { type: "long", "connect.name": "io.debezium.time.NanoTime" },
      zigzag(5),
      { connectTypes: true },
    ],
  ])("%s: printed is %s", async (_, isPrinted, schema, bytes, options = {}) => {
    expect((await bodyOf("avro", schema, options)).isPrintedByKernel(bytes)).toBe(isPrinted);
  });

  it("leaves a message to the transcoder if the stack overflows within the limit on depth", async () => {
    const lists = Object.fromEntries(Array.from({ length: 400 }, (_, index) => [`list${index}`, INTS]));
    const { isPrintedByKernel } = await bodyOf("avro", record("Link", { next: ["null", "Link"], ...lists }));
    const nested = (depth) => Buffer.concat([links(depth), Buffer.alloc(400 * (depth + 1))]);
    expect([nested(990), nested(2)].map(isPrintedByKernel)).toEqual([false, true]);
  });
});

describe("Protobuf", () => {
  it("prints every valid message of a random schema", async () => {
    for await (const { isPrintedByKernel, written } of protobuf.samples(11))
      for (const bytes of written) expect(isPrintedByKernel(bytes), bytes.toString("hex")).toBe(true);
  });

  const proto3 = (fields) => `syntax = "proto3"; message Root { ${fields} } enum Suit { CLUBS = 0; JOKER = -5; }`;
  const proto2 = (fields) => proto3(fields).replace("proto3", "proto2");
  const wellKnown = (file, fields) =>
    proto3(fields).replace("message", `import "google/protobuf/${file}.proto"; message`);
  const manyKeys = (count) =>
    Array.from({ length: count }, (_, key) => `0a03 08${Buffer.of(key | 0x80, 1 + (key >> 7)).toString("hex")}`).join(
      "",
    );

  it.each([
    ["an empty message", true, proto3("int32 a = 1;"), ""],
    ["fields out of order", true, proto3("int32 a = 1; int32 b = 2; int32 c = 3;"), "1803 1002 0801"],
    ["the highest field number", true, proto3("int32 a = 536870911;"), "f8ffffff0f 01"],
    [
      "defaults that were written",
      true,
      proto3("int32 a = 1; string b = 2; float c = 3; double d = 4;"),
      "0800 1200 1d00000000 210000000000000000",
    ],
    ["a default in a longer form", false, proto3("int32 a = 1;"), "08 8000"],
    ["a default with high bits", false, proto3("int32 a = 1;"), "08 8080808010"],
    ["a negative zero", true, proto3("float a = 1;"), "0d 00000080"],
    ["a tag in a longer form", false, proto3("int32 a = 1;"), "8800 01"],
    ["a tag without a value", false, proto3("int32 a = 1;"), "08"],
    ["an unknown field", false, proto3("int32 a = 1;"), "0801 1001"],
    ["another wire type", false, proto3("int32 a = 1;"), "0a00"],
    ["a field twice", false, proto3("int32 a = 1;"), "0801 0802"],
    ["two members of a oneof", false, proto3("oneof o { int32 a = 1; int32 b = 2; }"), "0801 1002"],
    ["a list in two parts", false, proto3("repeated int32 a = 1; int32 b = 2;"), "0801 1001 0802"],
    ["an empty packed list", true, proto3("repeated int32 a = 1;"), "0a00"],
    ["a packed list that ends inside a number", false, proto3("repeated int32 a = 1; int32 b = 2;"), "0a0180 1001"],
    ["a field just after a nested message", true, proto3("Root a = 1; int32 b = 2;"), "0a00 1001"],
    ["an entry without its key or value", true, proto3("map<bool, Root> a = 1;"), "0a00 0a020801"],
    ["an entry with its value first", false, proto3("map<int32, int32> a = 1;"), "0a04 1001 0801"],
    ["a key twice", false, proto3("map<int32, int32> a = 1;"), "0a020801 0a020801"],
    ["one key in nested maps", true, proto3("map<int32, Root> a = 1;"), "0a08 0801 1204 0a020802 0a020802"],
    ["a map of 256 keys", true, proto3("map<int32, int32> a = 1;"), manyKeys(256)],
    ["a map of 257 keys", false, proto3("map<int32, int32> a = 1;"), manyKeys(257)],
    ["a negative constant", true, proto3("Suit a = 1;"), "08 fbffffffffffffffff01"],
    ["another number of an open enum", true, proto3("Suit a = 1;"), "0807"],
    ["another number of a closed enum", false, proto2("optional Suit a = 1;"), "0807"],
    ["a required field", true, proto2("required int32 a = 1;"), "0800"],
    ["a required field that is missing", false, proto2("required int32 a = 1;"), ""],
    ["a group", false, proto2("optional group A = 1 {}"), "0b0c"],
    ["wrappers", true, wellKnown("wrappers", "repeated google.protobuf.Int64Value a = 1;"), "0a00 0a020805"],
    ["a Struct", true, wellKnown("struct", "google.protobuf.Struct a = 1;"), "0a0d 0a0b 0a0161 1206 3204 0a020800"],
    ["a Timestamp", true, wellKnown("timestamp", "google.protobuf.Timestamp a = 1;"), "0a04 0801 1001"],
    ["an Any", false, wellKnown("any", "google.protobuf.Any a = 1;"), "0a00"],
    ["no Any", true, wellKnown("any", "google.protobuf.Any a = 1; int32 b = 2;"), "1001"],
  ])("%s: printed is %s", async (_, isPrinted, schema, bytes) => {
    expect((await bodyOf("protobuf", schema)).isPrintedByKernel(hex(bytes))).toBe(isPrinted);
  });
});
