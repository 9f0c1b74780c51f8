import { describe, expect, it } from "vitest";
import { loadCodec } from "../../src/formats/codecs.js";
import { Writer } from "../../src/formats/shared/wire/writer.js";
import { parseValue, tryEncode } from "../../src/messages/schemas/json-value.js";
import { field, record } from "../support/schemas.js";
import { bodyOf } from "./support.js";

async function warningsOf(schema, json, options = {}) {
  const warnings = [];
  (await bodyOf("avro", schema, options)).write(json, (text) => warnings.push(text));
  return warnings;
}

const event = (name, type = "string") => record(name, field("id", type));
const map = (values) => ({ type: "map", values });
const DATE = { type: "int", logicalType: "date" };
const GRADE = { type: "enum", name: "Grade", symbols: ["GOOD"] };

describe("a value that fits several branches", () => {
  it("is named by its field, with the branches and the way to be exact", async () => {
    const events = { type: "array", items: [event("Opened"), event("Closed"), event("Lost")] };
    const log = { ...record("Log", field("events", events)), namespace: "door" };
    expect(await warningsOf(log, '{"events":[{"id":"a"},{"id":"b"}]}')).toEqual([
      "Log.events[]: A value was written as door.Opened, but fits door.Closed and door.Lost just as well. To be exact, name each branch: decode --json avro | encode --json avro.",
    ]);
  });

  it.each([
    [[map("string"), event("A")], '{"id":"a"}', "map<string>, but fits A "],
    [["string", GRADE, "bytes"], '"GOOD"', "string, but fits Grade and bytes "],
    [["string", DATE], '"2026-01-31"', "string, but fits int (date) "],
    [["double", "string"], '"NaN"', "double, but fits string "],
    [["int", "double"], "5", "int, but fits double "],
    [["int", "long", "float"], "5", "int, but fits float "],
    [[DATE, "long"], "5000000", "long, but fits int (date) "],
    [[event("A", ["null", DATE]), event("B", "long")], '{"id":5000000}', "B, but fits A "],
    [["int", { type: "long", "connect.name": "io.debezium.time.Timestamp" }], "5", "int, but fits long "],
    [["A", "B"].map((name) => record(name, field("n", "int", { default: 0 }))), "{}", "A, but fits B "],
  ])("warns for %j and %s", async (schema, json, text) => {
    expect(await warningsOf(schema, json)).toEqual([expect.stringContaining(`written as ${text}`)]);
  });

  it.each([
    ["an int or a long", ["int", "long"], "5"],
    ["a fraction", ["int", "double"], "5.5"],
    ["text that is no symbol, date or base64", ["string", GRADE, "bytes", DATE, "double"], '"so so"'],
    ["a record that would need a default", [record("A", field("n", "int", { default: 0 })), record("B")], "{}"],
    [
      "a choice inside a branch that is not taken",
      [
        record("A", field("x", ["string", GRADE]), field("y", "int")),
        record("B", field("x", "string"), field("y", "null")),
      ],
      '{"x":"GOOD","y":null}',
    ],
    ["a rounding in a branch that is not taken", ["float", "double", "long"], "9007199254740993"],
    ["a default", record("R", field("x", ["string", "bytes"], { default: "GOOD" })), "{}"],
  ])("does not warn for %s", async (_, schema, json) => expect(await warningsOf(schema, json)).toEqual([]));

  it("does not warn if the JSON names the branch", async () => {
    expect(await warningsOf([event("A"), event("B")], '{"B":{"id":"a"}}', { json: "avro" })).toEqual([]);
  });

  it("warns once for each field, however deeply twins are nested", async () => {
    const schema = record("A", field("next", ["null", "A", record("B", field("next", ["null", "A", "B"]))]));
    const json = `${'{"next":'.repeat(200)}null${"}".repeat(200)}`;
    expect(await warningsOf(schema, json)).toEqual([expect.stringMatching(/^A\.next: .* A, but fits B /)]);
  });
});

describe("a number for a float or a double", () => {
  it.each([
    ["double", "9007199254740993"],
    ["double", "0.1234567890123456789012"],
    ["double", "1e-400"],
    ["float", "16777217"],
    ["float", "3.141592653589793"],
  ])("warns that a %s rounds %s", async (type, json) => {
    const expected = [expect.stringMatching(`^R.id: A number was rounded to fit a ${type}\\. \\D+$`)];
    expect(await warningsOf(event("R", type), `{"id":${json}}`)).toEqual(expected);
    expect(await warningsOf(event("R", ["null", type]), `{"id":${json}}`)).toEqual(expected);
    expect(await warningsOf(event("R", [type]), `{"id":{"${type}":${json}}}`, { json: "avro" })).toEqual(expected);
  });

  it.each([
    ["float", "0.1"],
    ["float", "0.100"],
    ["float", "0.10000000149011612"],
    ["float", "3.4028235E38"],
    ["double", "0.10000000000000001"],
    ["double", "9223372036854775808"],
    ["double", "100000000000000000000000"],
    ["double", "-0.0"],
    ["double", '"-Infinity"'],
  ])("takes it that a %s holds %s", async (type, json) => expect(await warningsOf(type, json)).toEqual([]));
});

describe("a field that is given twice", () => {
  it("is refused under a name and an alias", async () => {
    const { write } = await bodyOf("avro", record("R", field("id", "int", { aliases: ["no"] })));
    expect(() => write('{"no":1,"id":2}')).toThrow(
      "id and no are names of the same field of R. Give only one of them.",
    );
  });

  it.each([
    ["avro", JSON.stringify({ type: "array", items: map("int") }), '[{"id":1,"id":2}]', 'the key "id"'],
    ["avro", JSON.stringify(map("int")), '{"u-17":1,"u-17":2}', "a key"],
    ["protobuf", 'syntax = "proto3"; message M { int32 id = 1; }', '{"id":1,"\\u0069d":2}', 'the key "id"'],
    ["json", "{}", '{"a":{"id":1,"id":2}}', 'the key "id"'],
  ])("gets a warning in %s: %s, %s", async (format, text, json, key) => {
    const bundle = [{ source: { path: "schema", text, quirks: [] }, imports: new Map() }];
    const type = (await loadCodec({ format, bundle }, { encoding: true })).bodyType();
    const warnings = [];
    expect(tryEncode(parseValue(Buffer.from(json)), type, new Writer(), (text) => warnings.push(text))).toBeUndefined();
    expect(warnings).toEqual([
      `An object repeats ${key}, and the last of its values is taken. To be exact, give each key once.`,
    ]);
  });
});
