import { expect, it } from "vitest";
import { loadCodec } from "../../src/formats/codecs.js";
import { inspect } from "../../src/formats/shared/wire/body.js";
import { toSlice } from "../../src/formats/shared/wire/reader.js";
import { Writer } from "../../src/formats/shared/wire/writer.js";
import { parseJson } from "../../src/text/json-parse.js";
import { proto3 } from "../support/schemas.js";
import { bodyOf, hex } from "./support.js";

const root = (type, options = "", rest = "") => proto3(`message Root { ${type} v = 1 ${options}; } ${rest}`);
const meta = (key, value) =>
  `[(confluent.field_meta) = { params: [{ value: "x", key: "y" }, { key: "${key}", value: "${value}" }] }]`;
const DECIMAL = root("confluent.type.Decimal");
const CENTS = root("confluent.type.Decimal", meta("scale", 2));
const [DATE, TIME] = [root("google.type.Date"), root("google.type.TimeOfDay")];
const MICROS = root("int64", meta("connect.name", "io.debezium.time.MicroTimestamp"));
const connect = (schema) => bodyOf("protobuf", schema, { connectTypes: true });

async function typeOf(text) {
  const bundle = [{ source: { path: "schema", text, quirks: [] }, imports: new Map() }];
  return (await loadCodec({ format: "protobuf", bundle }, { connectTypes: true })).bodyType();
}

it.each([
  [DECIMAL, "0a 08 0a 02 04 d2 10 04 18 02", '"12.34"'],
  [DECIMAL, "0a 07 0a 01 fb 10 01 18 03", '"-0.005"'],
  [DECIMAL, "0a 10 0a 01 0c 10 02 18 fd ff ff ff ff ff ff ff ff 01", '"1.2E+4"'],
  [
    root("confluent.type.Decimal", meta("scale", -3)),
    "0a 10 0a 01 0c 10 02 18 fd ff ff ff ff ff ff ff ff 01",
    '"12000"',
  ],
  [DECIMAL, "0a 06 0a 02 04 d2 10 02", '{"value":"BNI=","precision":2}'],
  [
    proto3(
      "package confluent.type; message Root { Decimal v = 1; } message Decimal { bytes value = 1; int32 scale = 2; }",
    ),
    "0a 06 0a 02 04 d2 10 02",
    '"12.34"',
  ],
  [
    root("VariableScaleDecimal", "", "message VariableScaleDecimal { int32 scale = 1; bytes value = 2; }"),
    "0a 06 08 02 12 02 00 96",
    '"1.50"',
  ],
  [root("Other", "", "message Other { int32 scale = 1; bytes value = 2; }"), "0a 02 08 02", '{"scale":2}'],
  [root("repeated google.type.Date"), "0a 07 08 ea 0f 10 01 18 1f", '["2026-01-31"]'],
  [root("map<string, google.type.Date>"), "0a 0b 0a 00 12 07 08 ea 0f 10 01 18 1f", '{"":"2026-01-31"}'],
  [DATE, "0a 04 10 01 18 1f", '{"month":1,"day":31}'],
  [DATE, "0a 07 08 ea 0f 10 02 18 1f", '{"year":2026,"month":2,"day":31}'],
  [TIME, "0a 09 08 0d 10 05 20 80 e5 9a 77", '"13:05:00.250"'],
  [TIME, "0a 02 20 01", '"00:00:00.000000001"'],
  [TIME, "0a 00", '"00:00:00.000"'],
  [TIME, "0a 02 08 18", '{"hours":24}'],
  [MICROS, "08 c1 84 3d", '"1970-01-01T00:00:01.000001"'],
  [
    root("repeated int32", meta("connect.name", "io.debezium.time.Date")),
    "0a 0a ff ff ff ff ff ff ff ff ff 01",
    '["1969-12-31"]',
  ],
])("prints and takes back %#: %s", async (schema, bytes, value) => {
  const [{ read, write }, plain] = [await connect(schema), await bodyOf("protobuf", schema)];
  expect(read(hex(bytes)).json).toBe(`{"v":${value}}`);
  expect(write(`{"v":${value}}`)).toEqual(hex(bytes));
  expect(write(plain.read(hex(bytes)).json)).toEqual(hex(bytes));
});

it("changes nothing without the option", async () => {
  const { read, write } = await bodyOf("protobuf", DECIMAL);
  expect(read(hex("0a 08 0a 02 04 d2 10 04 18 02")).json).toBe('{"v":{"value":"BNI=","precision":4,"scale":2}}');
  expect(() => write('{"v":"12.34"}')).toThrow("an object");
});

it("reads an absent value as zero, and writes a number at the field's scale", async () => {
  const { read, write } = await connect(CENTS);
  expect(read(hex("0a 02 18 02")).json).toBe('{"v":"0.00"}');
  expect(read(write('{"v":12.5}')).json).toBe('{"v":"12.50"}');
});

it.each([
  [DECIMAL, '"12,34"', "a decimal"],
  [DATE, '"2026-02-31"', "a date"],
  [TIME, "5", "a time"],
  [MICROS, '"1970-01-01T00:00:00.0000001"', "at most 6 decimals"],
])("refuses %#", async (schema, value, message) => {
  const { write } = await connect(schema);
  expect(() => write(`{"v":${value}}`)).toThrow(message);
});

it("explains a decimal as one value", async () => {
  const annotations = [];
  inspect(await typeOf(DECIMAL), toSlice(hex("0a 08 0a 02 04 d2 10 04 18 02")), annotations);
  expect(annotations.at(-1)).toEqual({ start: 2, end: 10, label: "Root.v", meaning: '"12.34"' });
});

it.each([
  [CENTS, '"1.234"', "scale of 2"],
  [root("double"), "9007199254740993", "rounded to fit a double"],
  [root("google.protobuf.FloatValue"), '"16777217"', "rounded to fit a float"],
  ["message Root { optional E v = 1; } enum E { A = 1; }", "5", "closed"],
  [root("float"), "0.1", undefined],
])("warns where a value is not kept as it was meant: %#", async (schema, value, warning) => {
  const warnings = [];
  const json = parseJson({ path: "", text: `{"v":${value}}`, quirks: [] }, {});
  (await typeOf(schema)).encode(json, new Writer(), (text) => warnings.push(text));
  expect(warnings).toEqual(warning ? [expect.stringContaining(warning)] : []);
});
