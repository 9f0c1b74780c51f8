import { describe, expect, it } from "vitest";
import { Folder } from "../support/folder.js";
import { inferFrom, lines } from "./support.js";

const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));
const cycle = (key, words, count = 40) => times(count, (at) => ({ [key]: words[at % words.length] }));
const logical = (type, logicalType) => ({ type, logicalType });
const map = (values) => ({ type: "map", values });
const fieldsOf = async (samples) => JSON.parse((await inferFrom(samples)).schema).fields;

describe("the type of a field", () => {
  it.each([
    ["small whole numbers", ['{"x":1}', '{"x":-2147483648}'], "int"],
    ["one past 32 bits", ['{"x":1}', '{"x":2147483648}'], "long"],
    ["a literal with a point", ['{"x":1}', '{"x":2.0}'], "double"],
    ["the last long", ['{"x":9223372036854775807}'], "long"],
    ["a value or null", [{ x: "a" }, { x: null }], ["null", "string"]],
    ["a key that may be absent", [{ x: true }, {}], ["null", "boolean"]],
    [
      "times of differing precision",
      [{ x: "2026-01-31T13:05:00Z" }, { x: "2026-01-31T13:05:00.1234+01:00" }],
      logical("long", "timestamp-micros"),
    ],
    ["times without a zone", [{ x: "2026-01-31T13:05:00" }], logical("long", "local-timestamp-millis")],
    ["times with and without a zone", [{ x: "2026-01-31T13:05:00" }, { x: "2026-01-31T13:05:00Z" }], "string"],
    ["dates", [{ x: "2026-01-31" }], logical("int", "date")],
    ["a day that no month has", [{ x: "2026-01-31" }, { x: "2026-02-31" }], "string"],
    ["UUIDs", [{ x: "00000000-0000-4000-a000-000000000001" }], logical("string", "uuid")],
    ["milliseconds under the name of a time", [{ paid_at: 1769864700000 }], logical("long", "timestamp-millis")],
    ["the same number under another name", [{ bytes: 1769864700000 }], "long"],
    ["keys that are ids", [{ x: { 1042: 1 } }, { x: { 7: 2.5 } }], map("double")],
    ["many keys, each of them rare", times(40, (at) => ({ x: { [`k${at.toString(36)}x`]: "a" } })), map("string")],
    ["keys without end", times(20_000, (at) => ({ x: { [`user ${at}`]: at } })), map("int")],
    ["a few numbered keys", [{ x: { p50: 1, p99: 2 } }], expect.objectContaining({ type: "record" })],
    ["capitals that recur", cycle("x", ["PAID", "NEW"]), { type: "enum", name: "X", symbols: ["NEW", "PAID"] }],
    ["too few of them", cycle("x", ["PAID", "NEW"], 10), "string"],
    ["a symbol that came once", [...cycle("x", ["PAID", "NEW"]), { x: "LOST" }], "string"],
    ["words that only happen to recur", cycle("town", ["Leeds", "York"]), "string"],
    ["codes from an open set", cycle("currency", ["EUR", "USD"]), "string"],
  ])("comes from %s", async (_, samples, type) => {
    expect((await fieldsOf(samples))[0].type).toEqual(type);
  });
});

it("names records for their keys, defines a shape once, and tells namesakes apart", async () => {
  const [address, other] = [{ town: "a" }, { ip: "a" }];
  const { schema } = await inferFrom([{ categories: [{ address }], buyer: { address }, device: { address: other } }]);
  expect(schema.match(/(?<="(name|type)": ")[A-Z]\w+/g)).toEqual([
    "Message",
    "Category",
    "Address",
    "Buyer",
    "Address",
    "Device",
    "DeviceAddress",
  ]);
});

it.each([
  ["avro", '{ "name": "first_name2", "aliases": ["first-name"], "type": "int" }'],
  ["protobuf", 'int32 first_name = 1 [json_name = "first-name"];'],
])("maps and reports a key that %s cannot spell", async (to, line) => {
  const { schema, notes } = await inferFrom([{ "first-name": 1, first_name: 2 }], { to });
  expect(schema).toContain(line);
  expect(notes[0]).toMatch(/^Message\.first-name is not an? \w+ name, so the field is first_name/);
});

describe("the command", () => {
  const ORDERS = [
    { id: 1, lines: [{ sku: "a" }], note: "a" },
    { id: 2, lines: [] },
  ];

  it("prints the schema alone, named for the file", () => {
    const folder = Folder.with({ "pizza-orders.json": ORDERS });
    const stdout = `syntax = "proto3";

package shop;

message PizzaOrder {
  int32 id = 1;
  repeated Line lines = 2;
  optional string note = 3;
}

message Line {
  string sku = 1;
}
`;
    expect(folder.run(["infer", "pizza-orders.json", "--to", "protobuf", "--namespace", "shop"])).toMatchObject({
      status: 0,
      stdout,
      stderr: "",
    });
  });

  it("goes on past a broken line and a tombstone, and exits 1", () => {
    const folder = Folder.with({ "a.jsonl": lines(['{"id":1,}', null, { id: 2 }]) });
    const { status, stdout, stderr } = folder.run(["infer", "a.jsonl", "--to", "json"]);
    expect({ status, stderr }).toEqual({
      status: 1,
      stderr: expect.stringMatching(/^error: a\.jsonl, line 1: [^\n]*\n$/),
    });
    expect(JSON.parse(stdout)).toMatchObject({
      properties: { id: { type: "integer" } },
      required: ["id"],
      additionalProperties: false,
    });
  });

  it.each([
    [["empty.jsonl"], "no message to infer"],
    [["numbers.jsonl", "--to", "protobuf"], "has named fields"],
    [["numbers.jsonl", "--name", "my-order"], "cannot be the name"],
    [["numbers.jsonl", "--write"], "needs --extend"],
    [["numbers.jsonl", "--extend", "a.avsc", "--to", "json"], "is Avro, but --to is json"],
    [["numbers.jsonl", "--extend", "gone.avsc"], "does not exist"],
  ])("has no answer for %j", (args, cause) => {
    const folder = Folder.with({ "empty.jsonl": "", "numbers.jsonl": "1\n2\n", "a.avsc": '"int"' });
    expect(folder.run(["infer", ...args])).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining(cause),
    });
  });
});
