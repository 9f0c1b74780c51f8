import { describe, expect, it } from "vitest";
import { changes, field, proto3, record } from "../support/schemas.js";

const listed = (result) => result.changes.map(({ kind, path, severity }) => `${kind} ${path} ${severity}`);
const object = (properties, rest = {}) => ({ type: "object", properties, additionalProperties: false, ...rest });

it("lists and marks each change to an Avro record", async () => {
  const status = (...symbols) => field("status", { type: "enum", name: "Status", symbols });
  const before = record(
    "Order",
    field("id", "long", { doc: "a" }),
    field("mail", "string"),
    field("n", "int", { default: 1 }),
    status("A", "B"),
    field("old", "int"),
  );
  const after = record(
    "Order",
    field("id", "int", { doc: "b" }),
    field("email", "string", { aliases: ["mail"] }),
    field("n", "int", { default: 2 }),
    status("A"),
    field("zip", "string"),
  );
  const result = await changes("avro", before, after);

  expect(listed(result)).toEqual([
    "removed Order.old safe",
    "retyped Order.id breaking",
    "doc Order.id safe",
    "renamed Order.email safe",
    "attribute Order.email safe",
    "default Order.n safe",
    "removed Status.B breaking",
    "added Order.zip breaking",
  ]);
  expect(result.changes.find(({ kind }) => kind === "retyped")).toMatchObject({
    before: "long",
    after: "int",
    line: 7,
  });
  expect(result.levels).toEqual([]);
});

it("lists changes to a .proto by field number", async () => {
  const before = proto3(
    "message Order { int32 kg = 1; int64 id = 2; string a = 3; } message Gone {} enum E { X = 0; }",
  );
  const after = proto3("message Order { int32 mass = 1; string id = 2; string a = 4; } enum E { X = 0; Y = 1; }");
  expect(listed(await changes("protobuf", before, after))).toEqual([
    "removed Gone breaking",
    "renamed Order.mass safe",
    "retyped Order.id breaking",
    "attribute Order.a risky",
    "added E.Y safe",
  ]);
});

it("lists changes to a JSON Schema, also those that the registry ignores", async () => {
  const before = object({ a: { type: "string", maxLength: 9, format: "uri" }, b: { enum: [1, 2] }, c: {} });
  const after = object(
    { a: { type: "string", maxLength: 5, format: "email" }, b: { enum: [2, 1, 3] }, c: {} },
    { required: ["c"] },
  );
  const result = await changes("json", before, after);
  expect(result.changes.map(({ path, message, severity }) => `${path}: ${message}, ${severity}`)).toEqual([
    "a: maxLength 9 → 5, breaking",
    'a: format "uri" → "email", safe',
    "b: enum gains 3, safe",
    "c: required added: true, breaking",
  ]);
});

describe("the levels that a change satisfies", () => {
  const [narrow, wide] = [record("R", field("n", "int")), record("R", field("n", "long"))];

  it.each([
    [narrow, wide, ["BACKWARD"]],
    [wide, narrow, ["FORWARD"]],
    [narrow, { ...narrow, doc: "new" }, ["BACKWARD", "FORWARD", "FULL"]],
  ])("%j to %j", async (before, after, levels) => {
    expect((await changes("avro", before, after)).levels).toEqual(levels);
  });

  it("decide what is marked as breaking", async () => {
    expect(listed(await changes("avro", narrow, wide))).toEqual(["retyped R.n safe"]);
    expect(listed(await changes("avro", narrow, wide, { level: "FULL" }))).toEqual(["retyped R.n breaking"]);
  });
});

it.each([
  [
    "avro",
    '{"type":"record","name":"a.R","fields":[{"name":"n","type":"int"}]}',
    '{ "fields": [ { "type": { "type": "int" }, "name": "n" } ],\n "namespace": "a", "name": "R", "type": "record" }',
  ],
  [
    "protobuf",
    proto3("package p; message A { B b = 1; int32 n = 2; } message B {}"),
    proto3("package p;\n// About A\nmessage A {\n  int32 n = 0x2;\n  .p.B b = 1;\n}\nmessage B {}"),
  ],
  [
    "json",
    { type: ["string", "null"], enum: ["a", null], anyOf: [{ minLength: 1 }, { const: null }] },
    { anyOf: [{ const: null }, { minLength: 1 }], enum: [null, "a"], type: ["null", "string"] },
  ],
])("sees no change in %s that is only written another way", async (format, before, after) => {
  const result = await changes(format, before, after, { normalised: true });
  expect(result).toMatchObject({ changes: [], levels: ["BACKWARD", "FORWARD", "FULL"] });
});

it("reports a change in a shared, recursive definition once", async () => {
  const use = { $ref: "#/$defs/Node" };
  const tree = (type) => object({ a: use, b: use }, { $defs: { Node: object({ next: use, size: { type } }) } });
  expect(listed(await changes("json", tree("number"), tree("string")))).toEqual(["retyped a.size breaking"]);
});

it("reports the order of Avro fields, which the bytes follow", async () => {
  const [a, b] = [field("a", "int"), field("b", "int")];
  const result = await changes("avro", record("R", a, b), record("R", b, a));
  expect(result.changes).toMatchObject([{ kind: "reordered", path: "R", before: "a, b", after: "b, a" }]);
});
