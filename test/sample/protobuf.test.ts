import { describe, expect, it } from "vitest";
import { proto3 } from "../support/schemas.js";
import { between, distinct, misfits, protobuf, run } from "./support.js";

const IMPORTS = [
  ..."any duration field_mask struct timestamp wrappers".split(" ").map((name) => `google/protobuf/${name}`),
  ..."date latlng money timeofday".split(" ").map((name) => `google/type/${name}`),
  "buf/validate/validate",
].map((path) => `import "${path}.proto";`);
const schema = (fields) =>
  proto3(`${IMPORTS.join("")}\nmessage Row {\n${fields}\n} enum Size { SIZE_UNSPECIFIED = 0; S = 1; M = 2; L = 3; }`);
const column = async (type, options = "") =>
  (await protobuf(schema(`${type} x = 1 ${options};`))).map(({ x }) => x).filter((x) => x !== undefined);

it.each([
  ["Size", /^[SML]$/],
  ["uint64", (x) => typeof x === "string" && /^\d+$/.test(x)],
  ["sint32", Number.isInteger],
  ["map<int64, Size>", (x) => Object.keys(x).every((key) => /^\d+$/.test(key))],
  ["map<bool, string>", (x) => Object.keys(x).every((key) => /^(true|false)$/.test(key))],
  ["google.protobuf.Timestamp", /^2025-.*Z$/],
  ["google.protobuf.Duration", /^\d+(\.\d{3})?s$/],
  ["google.protobuf.Int64Value", (x) => typeof x === "string"],
  ["google.protobuf.FieldMask", /^[a-z]+$/],
  ["google.protobuf.Struct", (x) => x.constructor === Object],
  ["google.protobuf.Any", (x) => x["@type"] === "type.googleapis.com/Row"],
  ["google.type.Money", (x) => /^[A-Z]{3}$/.test(x.currencyCode) && x.nanos % 1e7 === 0],
  ["google.type.Date", (x) => x.year > 2000 && x.month <= 12 && x.day <= 28],
  ["google.type.TimeOfDay", (x) => x.hours < 24 && x.minutes < 60 && x.seconds < 60],
  ["google.type.LatLng", (x) => Math.abs(x.latitude) <= 90 && Math.abs(x.longitude) <= 180],
])("fills %s", async (type, test) => {
  const values = await column(type);
  expect(misfits(values, test)).toEqual([]);
  expect(values.length).toBeGreaterThan(40);
});

it("sets one member of a oneof, and each in its turn", async () => {
  const rows = await protobuf(schema("oneof pay { string iban = 1; int32 card = 2; }"));
  expect(distinct(rows.map((row) => Object.keys(row).join()))).toEqual(["card", "iban"]);
});

it("takes another message by name", async () => {
  const rows = await protobuf(proto3("message A {} message B { bool on = 1; }"), { message: "B" });
  expect(distinct(rows.map(({ on }) => on))).toEqual([false, true]);
});

it("reads editions", async () => {
  const rows = await protobuf(
    'edition = "2023"; message A { int32 n = 1 [features.field_presence = LEGACY_REQUIRED]; }',
  );
  expect(misfits(rows, (row) => "n" in row)).toEqual([]);
});

it("always sets a required field, and names one that must contain itself", async () => {
  const rows = await protobuf("message A { required int32 n = 1; optional A more = 2; }");
  expect(misfits(rows, (row) => "n" in row && (!row.more || "n" in row.more))).toEqual([]);
  await expect(protobuf("message A {\n  required A next = 1;\n}")).rejects.toMatchObject({
    message: "No valid value was found for A.next: it must contain itself without end.",
    place: { line: 2 },
  });
});

describe("validation rules", () => {
  it.each([
    ["int32", "int32 = { gt: 5000, lte: 5003 }", between(5001, 5003)],
    ["int32", "int32 = { lt: -10, gt: 2000 }", (x) => x < -10 || x > 2000],
    ["int32", "int32 = { gte: 1, lte: 3, not_in: [2] }", /^[13]$/],
    ["uint64", "uint64.gt = 18446744073709551613", /^1844674407370955161[45]$/],
    ["double", "double = { gt: 0, lt: 0.001 }", (x) => x > 0 && x < 0.001],
    ["double", "double.gt = 1e20", (x) => x > 1e20],
    ["google.protobuf.Duration", "duration.lt = {}", /^-\d/],
    ["string", 'string = { uri: true, prefix: "s3://" }', /^s3:\/\/example/],
    ["Size", "enum = { not_in: [1, 2] }", /^L$/],
    ["bool", "required = true", /^true$/],
    ["string", "string.email = true", /@example\./],
    ["string", "string = { uri: true, min_len: 60 }", /^https:\/\/example.{45,}$/],
    ["string", 'string = { in: ["a", "b"] }', /^[ab]$/],
    ["string", 'string = { prefix: "id/", suffix: ".v1", len: 12 }', /^id\/.{6}\.v1$/],
    ["string", 'string = { pattern: "^[[:upper:]]+-\\\\pN+\\\\z", len: 9 }', /^(?=.{9}$)[A-Z]+-\p{N}+$/u],
    ["bytes", "bytes.len = 20", (x) => Buffer.from(x, "base64").length === 20],
    ["google.protobuf.Int32Value", "int32.lt = 0", (x) => x < 0],
    ["google.protobuf.Duration", "duration = { gte: { seconds: 1 }, lt: { seconds: 2 } }", /^1(\.\d+)?s$/],
    ["google.protobuf.Timestamp", "timestamp.gt_now = true", /^212/],
    [
      "repeated Size",
      "repeated = { min_items: 3, unique: true }",
      (x) => distinct(x).join() === "L,M,S" && x.length === 3,
    ],
    ["repeated string", "repeated.items.string.uuid = true", (x) => x.every(({ length }) => length === 36)],
    [
      "map<string, int32>",
      "map = { min_pairs: 5, keys: { string: { len: 2 } } }",
      (x) => /^(..,){4}/.test(Object.keys(x)),
    ],
  ])("%s meets %s", async (type, rule, test) => {
    const values = await column(type, `[(buf.validate.field).${rule}]`);
    expect(misfits(values, test)).toEqual([]);
    expect(values.length).toBeGreaterThan(40);
  });

  it("are read in protoc-gen-validate's spelling too", async () => {
    const values = await column("google.type.Date", "[(validate.rules).message.required = true]");
    expect(values).toHaveLength(60);
  });

  it("on a message allow only one of some fields", async () => {
    const rule = 'option (buf.validate.message).oneof = { fields: ["a", "b"], required: true };';
    const rows = await protobuf(schema(`${rule} string a = 1; bool b = 2;`));
    expect(distinct(rows.map((row) => JSON.stringify(row).replace(/"[a-z]{2,}"/, "…")))).toEqual([
      '{"a":…}',
      '{"b":true}',
    ]);
  });

  it("that cannot be run are named", async () => {
    const { notes } = await run("a.proto", schema('int32 n = 1 [(buf.validate.field).cel.expression = "this > 1"];'));
    expect(notes).toEqual(["The values may break these validation rules: cel on Row.n."]);
  });

  it("that contradict each other are an error at their field", async () => {
    const rule = "[(buf.validate.field).string = { min_len: 5, max_len: 2 }]";
    await expect(column("string", rule)).rejects.toMatchObject({
      message: "No valid value was found for Row.x: no string was found that meets all of its validation rules.",
      place: { line: 4 },
    });
  });
});
