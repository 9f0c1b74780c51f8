import { describe, expect, it } from "vitest";
import { causes, check, field, proto3, record, withSink } from "../support/schemas.js";

const ID = field("id", "long");
const optional = (name, type, more = {}) => field(name, ["null", type], { default: null, ...more });
const row = (...fields) => record("Value", ID, ...fields);

describe("a table", () => {
  it("is nobody's concern unless the config names the sink", async () => {
    expect(causes(await check("avro", [row(optional("note", "string")), row()]))).toEqual([]);
  });

  it("is guarded whatever the level", async () => {
    const result = await withSink("avro", [row(), row(field("note", "string"))], { level: "NONE" });
    expect(result.findings).toMatchObject([
      { rule: "sink/column-required", severity: "risky", noExample: expect.any(String) },
    ]);
  });

  it("cannot take null in a column that was made NOT NULL", async () => {
    const result = await withSink("avro", [row(field("note", "string")), row(optional("note", "string"))]);
    expect(causes(result)).toEqual(["sink/column-retyped Value.note"]);
  });

  it("takes an optional field, a new symbol and another order", async () => {
    const graded = (...symbols) => field("grade", { type: "enum", name: "Grade", symbols });
    const after = record("Value", graded("A", "B"), optional("note", "string"), ID);
    expect(causes(await withSink("avro", [row(graded("A")), after]))).toEqual([]);
  });

  it("is made of a Protobuf message by names, not numbers", async () => {
    const versions = ["int32 kg = 1; int32 n = 2; string s = 3;", "int32 mass = 1; int64 n = 2; reserved 3;"];
    const result = await withSink(
      "protobuf",
      versions.map((members) => proto3(`message Crate { ${members} }`)),
    );
    expect(causes(result).sort()).toEqual([
      "sink/column-dropped Crate.s",
      "sink/column-renamed Crate.mass",
      "sink/column-retyped Crate.n",
    ]);
  });
});

describe("a Debezium envelope", () => {
  const envelope = (value, source = record("Source")) =>
    record(
      "Envelope",
      optional("before", value),
      optional("after", "Value"),
      field("source", source),
      field("op", "string"),
    );
  const seen = (name) => optional("seen", { type: "long", "connect.name": `io.debezium.time.${name}` });

  it.each([
    ["dropped", row(optional("n", "int")), row(), "sink/column-dropped Value.n"],
    ["retyped", row(optional("n", "int")), row(optional("n", "long")), "sink/column-retyped Value.n"],
    ["renamed", row(optional("qty", "int")), row(optional("n", "int")), "avro/field-renamed-without-alias Value.n"],
    ["given another unit", row(seen("Timestamp")), row(seen("MicroTimestamp")), "avro/logical-type-changed Value.seen"],
  ])("has one finding for a column that is %s, which tells of the sink", async (_, before, after, expected) => {
    const result = await withSink("avro", [envelope(before), envelope(after)]);
    expect(causes(result)).toEqual([expected]);
    expect(result.findings[0].message).toContain("JDBC sink");
  });

  it("has members that are no columns", async () => {
    const result = await withSink("avro", [
      envelope(row(), record("Source", optional("lsn", "long"))),
      envelope(row()),
    ]);
    expect(causes(result)).toEqual([]);
  });

  it.each([
    [{ type: "number" }, "sink/column-retyped after.n"],
    [{ type: "string" }, "json/type-changed after.n"],
  ])("has one finding in JSON Schema too, where the row is spelt out twice", async (type, expected) => {
    const inJson = (n) => {
      const value = { oneOf: [{ type: "null" }, { type: "object", properties: { n } }] };
      return { type: "object", properties: { before: value, after: value, op: { type: "string" } } };
    };
    expect(causes(await withSink("json", [inJson({ type: "integer" }), inJson(type)]))).toEqual([expected]);
  });
});
