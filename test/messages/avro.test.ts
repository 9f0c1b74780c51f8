import { describe, expect, it } from "vitest";
import { field, record } from "../support/schemas.js";
import { bodyOf, hex, zigzag } from "./support.js";

const enumOf = (symbols, more = {}) => ({ type: "enum", name: "Grade", symbols, ...more });
const array = (items) => ({ type: "array", items });
const logical = (type, logicalType, more = {}) => ({ type, logicalType, ...more });
const LINKED = record("Link", field("next", ["null", "Link"]));

describe("a reader's schema", () => {
  const read = async (writer, reader, bytes) => (await bodyOf("avro", writer, { reader })).read(hex(bytes));

  it.each([
    ["promotes an int to a float, with its rounding", "int", "float", "82 80 80 10", "16777216"],
    ["promotes a float to a double, with all its digits", "float", "double", "cd cc cc 3d", "0.10000000149011612"],
    ["reads bytes as text", "bytes", "string", "02 41", '"A"'],
    [
      "prefers the same type to an earlier promotion",
      "long",
      ["double", "long"],
      "82 80 80 80 80 80 80 20",
      "9007199254740993",
    ],
    ["takes the default symbol", enumOf(["A", "B"]), enumOf(["A"], { default: "A" }), "02", '"A"'],
    ["reads a branch that it has, though it lacks another", ["null", "int"], "int", "02 0e", "7"],
    [
      "follows aliases",
      record("Old", field("a", "int")),
      { ...record("New", field("b", "int", { aliases: ["a"] })), aliases: ["Old"] },
      "02",
      '{"b":1}',
    ],
    [
      "prints a default as its type",
      record("R"),
      record("R", field("on", [logical("int", "date"), "null"], { default: 1 })),
      "",
      '{"on":"1970-01-02"}',
    ],
    ["passes over text that it does not read", record("R", field("a", "string")), record("R"), "02 ff", "{}"],
  ])("%s", async (_, writer, reader, bytes, json) => {
    expect(await read(writer, reader, bytes)).toEqual({ json, leftover: 0 });
  });

  it.each([
    ["a symbol", array(enumOf(["A", "B"])), array(enumOf(["A"])), "04 00 02 00", "(root)[1]", "no symbol B"],
    ["a branch", record("R", field("a", ["null", "int"])), record("R", field("a", "int")), "00", "R.a", "holds null"],
    ["a field", record("R"), record("R", field("a", "int")), "", "R.a", "no default"],
    ["a name", record("Old"), record("New"), "", "New", "holds Old"],
  ])("fails on %s that it cannot resolve", async (_, writer, reader, bytes, path, reason) => {
    expect((await read(writer, reader, bytes)).fault).toMatchObject({
      kind: "unresolved",
      path,
      reason: expect.stringContaining(reason),
    });
  });
});

it.each([
  ["a count that the bytes cannot back", array("int"), zigzag(2 ** 40), "counts 1099511627776 items"],
  ["endless items of no size", array("null"), zigzag(2 ** 40, 0), "the limit"],
  ["endless items in many lists", array(array("null")), zigzag(3, 5e5, 0, 5e5, 0, 5e5, 0, 0), "the limit"],
  ["a length that the bytes cannot back", "string", zigzag(2 ** 31), "needs 2147483648 bytes"],
  ["nesting without end", LINKED, Buffer.alloc(1e5, 2), "nested"],
  ["a record that holds itself", record("R", field("r", "R")), hex(""), "nested"],
  ["a number of eleven bytes", "long", hex(`${"ff".repeat(10)}01`), "64 bits"],
  ["a long in place of an int", "int", zigzag(2 ** 31), "too large for an int"],
  ["a boolean of 2", "boolean", hex("02"), "0 or 1"],
  ["an overlong character", "string", hex("04 c0 80"), "not UTF-8"],
  ["a surrogate", "string", hex("06 ed a0 80"), "not UTF-8"],
])("refuses %s", async (_, schema, bytes, reason) => {
  expect((await bodyOf("avro", schema)).read(bytes).fault.reason).toContain(reason);
});

it("keeps the text of a schema out of its code", async () => {
  const name = '");throw 1;//`\u2028*/';
  const schema = record("R", field(name, ["null", enumOf([name], { namespace: name })]));
  const { json } = (await bodyOf("avro", schema, { json: "avro" })).read(hex("02 00"));
  expect(JSON.parse(json)).toEqual({ [name]: { [`${name}.Grade`]: name } });
});

it.each([
  ["the float above a power of two, whose nearest decimal does not read back", "00 00 00 6b", "1.5474251e+26"],
  ["a float whose shorter spelling belongs to its neighbour", "fe 43 ae 15", "7.0385313e-26"],
])("prints %s", async (_, bytes, json) => {
  expect((await bodyOf("avro", "float")).read(hex(bytes)).json).toBe(json);
});

describe("encoding", () => {
  const DECIMAL = logical("bytes", "decimal", { precision: 4, scale: 2 });
  const [A, B] = [record("A", field("x", "int"), field("y", "int", { default: 0 })), record("B", field("x", "int"))];

  it.each([
    ["a time with an offset", logical("long", "timestamp-millis"), '"1970-01-01T01:00:00.001+01:00"', "02"],
    ["a timestamp as its number", logical("long", "timestamp-millis"), "1", "02"],
    ["a decimal from a number, exactly", DECIMAL, "1.28", "04 00 80"],
    ["a negative decimal in the fewest bytes", DECIMAL, '"-1.28"', "02 80"],
    ["a field by its alias", record("R", field("a_b", "int", { aliases: ["a-b"] })), '{"a-b":1}', "02"],
    ["a field's default", A, '{"x":1}', "02 00"],
    ["the branch that keeps every digit", ["double", "long"], "9007199254740993", "02 82 80 80 80 80 80 80 20"],
    ["the record that needs no default", [A, B], '{"x":1}', "02 02"],
  ])("writes %s", async (_, schema, text, bytes) => {
    expect((await bodyOf("avro", schema)).write(text)).toEqual(hex(bytes));
  });

  it.each([
    [logical("long", "timestamp-millis"), '"2026-01-31T13:05:00"', "a timestamp such as"],
    [logical("long", "timestamp-millis"), '"2026-01-31T13:05:00.0001Z"', "at most 3 decimals"],
    [logical("int", "date"), '"2026-02-30"', "a date such as"],
    [DECIMAL, '"1.234"', "2 after it"],
    [DECIMAL, '"123.4"', "2 digits before"],
    ["int", "2147483648", "32 bits"],
    ["long", "1.5", "a long"],
    ["float", "1e39", "a float"],
    ["bytes", '"no base64!"', "base64"],
    ["string", '"\\ud800"', "surrogate"],
    [enumOf(["HIGH"]), '"HIHG"', "Did you mean HIGH?"],
    [["null", "string"], '{"string":"a"}', "--json avro"],
    [B, "{}", "missing"],
  ])("refuses for %j the value %s", async (schema, text, reason) => {
    const { write } = await bodyOf("avro", schema);
    expect(() => write(text)).toThrow(reason);
  });

  it("does not try nested unions over and over", async () => {
    const second = record("B", field("next", ["null", "A", "B"]), field("b", "int"));
    const { write } = await bodyOf(
      "avro",
      record("A", field("next", ["null", "A", second]), field("a", "int", { default: 0 })),
    );
    expect(() => write(`${'{"next":'.repeat(100)}1${"}".repeat(100)}`)).toThrow("but found 1");
  });
});
