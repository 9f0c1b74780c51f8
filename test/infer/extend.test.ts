import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { Folder } from "../support/folder.js";
import { field, ORDER, proto3, record } from "../support/schemas.js";
import { inferFrom, lines } from "./support.js";

function extend(file, schema, samples, { others = {}, ...options } = {}) {
  return inferFrom(samples, { cwd: Folder.with({ [file]: schema, ...others }).path, extend: file, ...options });
}

describe("Avro", () => {
  const grown = async (type, value, more = {}) =>
    JSON.parse((await extend("a.avsc", record("A", field("x", type, more)), [value])).schema).fields[0];
  const status = (...symbols) => ({ type: "enum", name: "Status", symbols });

  it.each([
    ["an int", "int", { x: 2 ** 40 }, { type: "long" }],
    ["a long, which a double would round", "long", { x: 0.5 }, { type: ["long", "double"] }],
    ["an enum", status("NEW"), { x: "LOST" }, { type: status("NEW", "LOST") }],
    ["a field that is left out", "string", {}, { type: ["null", "string"], default: null }],
    [
      "the closest of two records",
      [record("B", field("b", "int")), record("C", field("c", "int"))],
      { x: { c: 1.5 } },
      { type: [record("B", field("b", "int")), record("C", field("c", "double"))] },
    ],
  ])("grows %s", async (_, type, value, result) => {
    expect(await grown(type, value)).toEqual({ name: "x", ...result });
  });

  it("keeps a default's type first", async () => {
    expect(await grown("int", { x: null }, { default: 1 })).toEqual(field("x", ["int", "null"], { default: 1 }));
  });

  it("saves with the file's own line ends, mark and comments", () => {
    const text = (more) =>
      `\ufeff{ "type": "record", "name": "A", "fields": [\r\n\t// ours\r\n\t{"name":"id","type":"int"}${more}\r\n] }\r\n`;
    const folder = Folder.with({ "a.avsc": text(""), "new.jsonl": lines([{ id: 1 }, { id: 2, tip: 1 }]) });
    const stderr = "2 samples read; a.avsc refused 1, and now takes them\n";
    expect(folder.run(["infer", "new.jsonl", "--extend", "a.avsc", "--write"])).toMatchObject({
      status: 0,
      stdout: "",
      stderr,
    });
    expect(readFileSync(join(folder.path, "a.avsc"), "utf8")).toBe(
      text(',\r\n\t{ "name": "tip", "type": ["null", "int"], "default": null }'),
    );
  });
});

describe("Protobuf", () => {
  it("adds fields after the last, past reserved numbers and names, with their import", async () => {
    const text = (imports, more) =>
      proto3(
        `package shop;${imports}\nmessage A {\n    reserved 3 to 4; reserved "tip";\n    int32 n = 2; // a }${more}\n}`,
      );
    const { schema } = await extend("a.proto", text("", ""), [{ tip: 1, at: "2026-01-31T13:05:00Z" }]);
    const added = '\n    optional int32 tip2 = 5 [json_name = "tip"];\n    google.protobuf.Timestamp at = 6;';
    expect(schema).toBe(text('\nimport "google/protobuf/timestamp.proto";', added));
  });

  it("grows the message that is named, outside its oneof and with proto2's labels", async () => {
    const { schema } = await extend(
      "a.proto",
      "message A {} message B { oneof o { int32 n = 1; } }",
      [{ n: 2 ** 40, s: "a" }],
      { message: "B" },
    );
    expect(schema).toBe("message A {} message B { oneof o { int64 n = 1; } optional string s = 2; }");
  });
});

it("JSON Schema grows behind a reference, in the closest branch", async () => {
  const closed = (properties, required) => ({ type: "object", properties, required, additionalProperties: false });
  const schema = (card) => ({
    oneOf: [closed({ iban: {} }, ["iban"]), { $ref: "#/definitions/card" }],
    definitions: { card },
  });
  const before = schema(closed({ pan: { type: "integer" }, cvc: {} }, ["pan", "cvc"]));
  const after = schema(closed({ pan: { type: ["integer", "string"] }, cvc: {}, tip: { type: "number" } }, ["pan"]));
  expect(JSON.parse((await extend("a.schema.json", before, [{ pan: "a", tip: 0.5 }])).schema)).toEqual(after);
});

describe("what prevents it", () => {
  const money = { others: { "money.avsc": record("Money", field("cents", "int")) } };

  it.each([
    [
      "another wire type",
      "a.proto",
      proto3("message A { int32 n = 1; }"),
      { n: "a" },
      {},
      /^stdin, line 1: A\.n: Expected an int32/,
    ],
    ["a bound", "a.schema.json", { type: "integer", maximum: 9 }, 10, {}, /10 must be <= 9/],
    [
      "the level",
      "a.avsc",
      record("A", field("x", "int")),
      { x: 2 ** 40 },
      { level: "FULL" },
      /not safe under FULL: A\.x changed from int to long/,
    ],
    [
      "the config's level",
      "a.avsc",
      record("A", field("x", "int")),
      {},
      { others: { "schemas.config.json": { compatibility: "FORWARD" } } },
      /not safe under FORWARD/,
    ],
    [
      "an import",
      "a.avsc",
      record("A", field("x", "Money")),
      { x: { cents: 1, code: "a" } },
      money,
      /money\.avsc would have to grow/,
    ],
  ])("can be %s", async (_, file, text, sample, options, reason) => {
    const { schema, obstacles } = await extend(file, text, [sample], options);
    expect([schema, obstacles[0]]).toEqual([undefined, expect.stringMatching(reason)]);
  });

  it("exits 1, and leaves the file alone", () => {
    const folder = Folder.repository({ "order.avsc": ORDER, "new.jsonl": "{}" });
    const { status, stdout } = folder.run([
      "infer",
      "new.jsonl",
      "--extend",
      "order.avsc",
      "--write",
      "--level",
      "full",
    ]);
    expect([status, stdout, folder.git("status", "--porcelain")]).toEqual([1, "", ""]);
  });
});
