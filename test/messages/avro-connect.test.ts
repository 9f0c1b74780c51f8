import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { field, record } from "../support/schemas.js";
import { bodyOf, decoded, hex, sized, zigzag } from "./support.js";

const connect = (type, name) => ({ type, "connect.name": `org.apache.kafka.connect.data.${name}` });
const debezium = (type, name) => ({ type, "connect.name": `io.debezium.time.${name}` });
const decimal = (scale) => ({ ...connect("bytes", "Decimal"), "connect.parameters": { scale: String(scale) } });
const NAME = "io.debezium.data.VariableScaleDecimal";
const VARIABLE = { ...record("Number", field("scale", "int"), field("value", "bytes")), "connect.name": NAME };
const variable = (scale, unscaled) => Buffer.concat([zigzag(scale), sized(hex(unscaled))]);
const readable = (schema, more = {}) => bodyOf("avro", schema, { connectTypes: true, ...more });

describe("with connectTypes", () => {
  it.each([
    [connect("int", "Date"), zigzag(-1), '"1969-12-31"'],
    [connect("int", "Time"), zigzag(1500), '"00:00:01.500"'],
    [connect("long", "Timestamp"), zigzag(1), '"1970-01-01T00:00:00.001Z"'],
    [debezium("int", "Date"), zigzag(20454), '"2026-01-01"'],
    [debezium("long", "Date"), zigzag(2 ** 32), "4294967296"],
    [debezium("int", "Time"), zigzag(1), '"00:00:00.001"'],
    [debezium("long", "MicroTime"), zigzag(1), '"00:00:00.000001"'],
    [debezium("long", "MicroTime"), zigzag(-3_600_000_000), "-3600000000"],
    [debezium("long", "NanoTime"), zigzag(1), '"00:00:00.000000001"'],
    [debezium("long", "Timestamp"), zigzag(-1), '"1969-12-31T23:59:59.999"'],
    [debezium("long", "MicroTimestamp"), zigzag(1), '"1970-01-01T00:00:00.000001"'],
    [debezium("long", "NanoTimestamp"), zigzag(2n ** 63n - 1n), '"2262-04-11T23:47:16.854775807"'],
    [decimal(2), hex("04 fb32"), '"-12.30"'],
    [decimal(0), hex("04 04d2"), '"1234"'],
    [decimal(-2), hex("02 0c"), '"1200"'],
    [decimal(2 ** 31 - 1), hex("02 0c"), '"1.2E-2147483646"'],
    [{ ...decimal(1), type: "fixed", name: "F", size: 3 }, hex("ffffff"), '"-0.1"'],
    [VARIABLE, variable(2, "04d2"), '"12.34"'],
    [VARIABLE, variable(3, "00"), '"0.000"'],
    [VARIABLE, variable(-3, "f4"), '"-1.2E+4"'],
    [VARIABLE, variable(-(2 ** 31), "01"), '"1E+2147483648"'],
    [{ ...VARIABLE, fields: VARIABLE.fields.toReversed() }, hex("02 05 02"), '"0.5"'],
    [record(NAME, ...VARIABLE.fields), variable(1, "05"), '"0.5"'],
    [
      record("Row", field("a", ["null", VARIABLE]), field("b", { type: "map", values: "Number" })),
      hex("02 02 0205  02 026b 00 0207 00"),
      '{"a":"0.5","b":{"k":"7"}}',
    ],
    [{ type: "array", items: ["null", decimal(1)] }, hex("04 00 02 0205 00"), '[null,"0.5"]'],
  ])("%j is printed readably, and encoded from either form (%#)", async (schema, bytes, json) => {
    const [{ read, write }, plain] = [await readable(schema), await bodyOf("avro", schema)];
    const warnings = [];
    expect(read(bytes)).toEqual({ json, leftover: 0 });
    expect(write(json, (text) => warnings.push(text))).toEqual(bytes);
    expect(write(plain.read(bytes).json, (text) => warnings.push(text))).toEqual(bytes);
    expect(warnings).toEqual([]);
  });

  it.each([
    ["a duration", debezium("long", "MicroDuration"), "02"],
    ["a name on the wrong type", debezium("string", "Date"), "02 41"],
    ["a decimal without a scale", connect("bytes", "Decimal"), "02 05"],
    ["a record of another layout", { ...VARIABLE, fields: [field("scale", "int")] }, "02"],
    ["a logical type", { ...debezium("long", "Timestamp"), logicalType: "timestamp-micros" }, "02"],
  ])("%s is printed as without it", async (_, schema, bytes) => {
    expect((await readable(schema)).read(hex(bytes))).toEqual((await bodyOf("avro", schema)).read(hex(bytes)));
  });

  it("any scale and value come back as the same bytes", async () => {
    const { read, write } = await readable(VARIABLE);
    const scales = fc.oneof(fc.integer(), fc.integer({ min: -5, max: 1005 }));
    const digits = fc.tuple(fc.constantFrom("01", "7f", "80", "fe"), fc.uint8Array({ maxLength: 30 }));
    for (const [scale, [first, rest]] of fc.sample(fc.tuple(scales, digits), { seed: 1, numRuns: 500 })) {
      const bytes = variable(scale, first + Buffer.from(rest).toString("hex"));
      expect(write(read(bytes).json)).toEqual(bytes);
    }
  });

  it("a reader's schema decides how values and defaults are printed", async () => {
    const writer = record("Row", field("a", { ...VARIABLE, "connect.name": undefined }), field("b", "int"));
    const reader = record(
      "Row",
      field("b", debezium("long", "Timestamp")),
      field("a", ["null", VARIABLE]),
      field("c", "Number", { default: { scale: 1, value: "\u0007" } }),
    );
    const { json } = (await readable(writer, { reader })).read(hex("02 0205 02"));
    expect(json).toBe('{"b":"1970-01-01T00:00:00.001","a":"0.5","c":"0.7"}');
  });

  it("Avro's own JSON is unchanged", async () => {
    const { read } = await readable(VARIABLE, { json: "avro" });
    expect(read(variable(1, "41")).json).toBe('{"scale":1,"value":"A"}');
  });

  it("a container's schema is used", async () => {
    const sync = Buffer.alloc(16, 1);
    const header = [
      Buffer.from("Obj\u0001"),
      zigzag(1),
      sized("avro.schema"),
      sized(JSON.stringify(VARIABLE)),
      zigzag(0),
    ];
    const file = Buffer.concat([...header, sync, zigzag(1), sized(variable(1, "05")), sync]);
    expect((await decoded(file, { connectTypes: true })).lines).toEqual(['"0.5"']);
  });

  it.each([
    [decimal(2), '"1.234"', 'Expected a decimal of scale 2, but found "1.234".'],
    [decimal(-2), '"1234"', 'Expected a decimal of scale -2, but found "1234".'],
    [decimal(2), "1e999999999", "Expected a decimal of scale 2, but found 1e999999999."],
    [decimal(2), '"ten"', 'Expected a decimal such as "12.34", but found "ten".'],
    [{ ...decimal(0), type: "fixed", name: "F", size: 1 }, "128", "Expected 1 byte, but found 128. That is 2."],
    [["null", VARIABLE], '"1,5"', 'Expected a decimal such as "12.34", but found "1,5".'],
    [debezium("long", "Timestamp"), '"2026-01-01T00:00:00Z"', "Expected a local-timestamp such as"],
  ])("%j refuses %s", async (schema, json, message) => {
    const { write } = await readable(schema);
    expect(() => write(json)).toThrow(message);
  });

  it("a decimal that could be base64 gets a warning, unless decode prints it so", async () => {
    const warnings = [];
    expect((await readable(decimal(1))).write('"1234"', (text) => warnings.push(text))).toEqual(hex("04 3034"));
    expect(warnings).toEqual([expect.stringContaining("taken as a decimal, but is also base64")]);
  });
});

describe("without connectTypes", () => {
  it("a readable value is refused, and the flag is named if it would help", async () => {
    const { write } = await bodyOf("avro", ["null", VARIABLE]);
    expect(() => write('"12.34"')).toThrow(/but found "12.34". For values as decode --connect-types prints them/);
    expect(() => write('"ten"')).toThrow(/but found "ten".$/);
  });

  it("base64 that could be a decimal gets a warning", async () => {
    const warnings = [];
    expect((await bodyOf("avro", decimal(0))).write('"1234"', (text) => warnings.push(text))).toEqual(hex("06 d76df8"));
    expect(warnings).toEqual([expect.stringContaining("taken as base64, but is also a decimal")]);
  });
});
