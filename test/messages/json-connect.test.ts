import { describe, expect, it } from "vitest";
import { bodyOf, encoded, hex } from "./support.js";

const connect = (type, name) => ({ type, title: `org.apache.kafka.connect.data.${name}` });
const decimal = (scale, type = "number") => ({
  ...connect(type, "Decimal"),
  "connect.type": "bytes",
  "connect.parameters": { scale: String(scale) },
});
const object = (properties) => ({ type: "object", properties });
const optional = (schema) => ({ oneOf: [{ type: "null" }, schema] });
const DATE = connect("integer", "Date");
const VARIABLE = {
  ...object({ scale: { type: "integer" }, value: { type: "string" } }),
  title: "io.debezium.data.VariableScaleDecimal",
};
const readable = (schema) => bodyOf("json", schema, { connectTypes: true });

describe("a JSON Schema with connectTypes", () => {
  it.each([
    [DATE, "1", '"1970-01-02"'],
    [{ type: "integer", title: "io.debezium.time.MicroTimestamp" }, "1", '"1970-01-01T00:00:00.000001"'],
    [decimal(2), "12.30", '"12.30"'],
    [decimal(2), "12.345", '"12.345"'],
    [decimal(-2), "1.2E+3", '"1200"'],
    [decimal(2, "string"), '"BNI="', '"12.34"'],
    [optional(VARIABLE), '{"scale":2,"value":"BNI="}', '"12.34"'],
    [{ type: "array", items: optional(DATE) }, "[null,0]", '[null,"1970-01-01"]'],
    [{ additionalProperties: DATE, properties: { n: {} } }, '{"é":0,"n":1.0}', '{"é":"1970-01-01","n":1.0}'],
    [object({ on: DATE, next: { $ref: "#" } }), '{"next":{"on":0}}', '{"next":{"on":"1970-01-01"}}'],
    [connect("string", "Date"), '"1970-01-02"', '"1970-01-02"'],
    [{ anyOf: [DATE, { type: "number" }] }, "1", "1"],
  ])("%j prints %s as %s, and encodes both", async (schema, stored, json) => {
    const { read, write } = await readable(schema);
    expect(read(Buffer.from(stored))).toEqual({ json, leftover: 0 });
    expect([`${write(json)}`, `${write(stored)}`]).toEqual([stored, stored]);
    expect((await bodyOf("json", schema)).read(Buffer.from(stored)).json).toBe(stored);
  });

  it("reads base64 where the schema says number, as the converter writes by default", async () => {
    expect((await readable(decimal(2))).read(Buffer.from('"BNI="')).json).toBe('"12.34"');
  });

  it("leaves a value that does not fit its type, and fails on text that is not JSON", async () => {
    const { read } = await readable(object({ a: DATE, b: DATE }));
    expect(read(Buffer.from('{"a":1,"b":0,"a":true}')).json).toBe('{"a":1,"b":"1970-01-01","a":true}');
    expect(read(hex("7b")).fault.kind).toBe("truncated");
  });

  it("refuses a time whose count Connect cannot hold", async () => {
    const { write } = await readable({ type: "integer", title: "io.debezium.time.NanoTimestamp" });
    expect(() => write('"2300-01-01T00:00:00"')).toThrow("fits in 64 bits");
  });

  it.each([
    ['"1234"', [expect.stringContaining("also base64")]],
    ['"12.34"', []],
  ])("warns only if the decimal %s is base64 too", async (text, expected) => {
    const files = { "price.schema.json": JSON.stringify(decimal(2, "string")) };
    const { notes } = await encoded(text, { files, schema: "price.schema.json", framing: "none", connectTypes: true });
    expect(notes).toEqual(expected);
  });

  it("gives the path and the line of an invalid value", async () => {
    const files = { "row.schema.json": JSON.stringify(object({ a: DATE, b: DATE, c: { type: "null" } })) };
    const text = '{\n"a":"1970-01-01",\n"b":"1970-01-01",\n"c":1\n}\n{"b":"soon"}\n';
    const options = { files, schema: "row.schema.json", framing: "none", connectTypes: true };
    const { failures } = await encoded(text, options);
    expect(failures.map(({ path, position }) => [path, position.line])).toEqual([
      ["c", 4],
      ["b", 6],
    ]);
  });
});
