import { describe, expect, it } from "vitest";
import { compareSchemas } from "../../src/index.js";
import { Folder } from "../support/folder.js";
import { causes, check, field, proto3, record } from "../support/schemas.js";

const [BYTES, ID] = ["key/bytes-changed", "key/id-changed"];
const asKey = (format, versions, options) =>
  check(format, versions, { subject: "kites-key", level: "NONE", ...options });

/** The paths that have other bytes. Without any, the change must still be noted for its new id. */
async function changedPaths(format, before, after) {
  const { findings } = await asKey(format, [before, after]);
  const paths = findings.filter(({ rule }) => rule === BYTES).map(({ path }) => path);
  expect(findings.some(({ rule }) => rule === ID)).toBe(paths.length === 0);
  return paths;
}

const key = (...fields) => record("Key", ...fields);
const [A, B] = [field("a", "long"), field("b", "string", { default: "" })];

describe("an Avro key", () => {
  const symbols = (...all) => ({ type: "enum", name: "Site", symbols: all });
  const time = (unit) => ({ type: "long", logicalType: `timestamp-${unit}` });
  const decimal = (precision, scale) => ({ type: "bytes", logicalType: "decimal", precision, scale });

  it.each([
    ["a new field", key(A), key(A, B), ["Key.b"]],
    ["a removed field", key(A, B), key(A), ["Key.b"]],
    ["another order", key(A, B), key(B, A), ["Key.b"]],
    [
      "a new field of a nested record",
      key(field("in", record("In", A))),
      key(field("in", record("In", A, B))),
      ["In.b"],
    ],
    ["a field that takes no bytes", key(A), key(field("none", "null"), A), []],
    ["a renamed field", key(A, B), key({ ...A, name: "id" }, B), []],
    ["a renamed record", key(A), record("Id", A), []],
    ["another default", key(B), key({ ...B, default: "x" }), []],
  ])("with %s", async (_, before, after, paths) => {
    expect(await changedPaths("avro", before, after)).toEqual(paths);
  });

  it.each([
    ["int", "double", true],
    ["float", "double", true],
    ["long", ["long", "null"], true],
    [["null", "long"], ["long", "null"], true],
    [["null", "long"], ["null", "string", "long"], true],
    [["null", "int"], ["null", "float"], true],
    [symbols("A", "B"), symbols("A", "C", "B"), true],
    [symbols("A", "B"), "string", true],
    [{ type: "array", items: "int" }, { type: "array", items: "float" }, true],
    [{ type: "fixed", name: "F", size: 2 }, { type: "fixed", name: "F", size: 3 }, true],
    [time("millis"), time("micros"), true],
    [decimal(9, 2), decimal(9, 3), true],
    ["int", "long", false],
    ["string", "bytes", false],
    [["null", "int"], ["null", "long", "string"], false],
    [symbols("A", "B"), symbols("A", "B", "C"), false],
    [symbols("A", "B"), symbols("A", "C"), false],
    ["long", time("millis"), false],
    [decimal(9, 2), decimal(12, 2), false],
  ])("from %j to %j has other bytes: %s", async (before, after, isChanged) => {
    expect(await changedPaths("avro", key(field("a", before)), key(field("a", after)))).toEqual(
      isChanged ? ["Key.a"] : [],
    );
  });

  it("that is no record is compared too", async () => {
    expect(await changedPaths("avro", '"int"', '"double"')).toEqual(["(root)"]);
  });
});

describe("a Protobuf key", () => {
  it.each([
    ["int32 a = 1;", "int32 a = 2;", true],
    ["int32 a = 1;", "sint32 a = 1;", true],
    ["int32 a = 1;", "optional int32 a = 1;", true],
    ["oneof by { string a = 1; }", "string a = 1;", true],
    ["int32 a = 1;", "repeated int32 a = 1;", true],
    ["int32 a = 1;", "reserved 1;", true],
    ["repeated int32 a = 1;", "repeated int32 a = 1 [packed = false];", true],
    ["map<string, int32> a = 1;", "map<string, sint32> a = 1;", true],
    ["string a = 1;", "google.protobuf.StringValue a = 1;", true],
    ["enum E { Z = 0; X = 1; } E a = 1;", "enum E { Z = 0; X = 2; } E a = 1;", true],
    ["int32 a = 1;", "int32 a = 1; string b = 2;", false],
    ["int32 a = 1;", "int64 b = 1;", false],
    ["string a = 1;", "bytes a = 1;", false],
    ["int32 a = 1; int32 b = 2;", "int32 b = 2; int32 a = 1;", false],
    ["optional int32 a = 1;", "oneof by { int32 a = 1; }", false],
    ["Key a = 1;", "optional Key a = 1;", false],
  ])("from { %s } to { %s } has other bytes: %s", async (...row) => {
    const [before, after] = row.slice(0, 2).map((members) => proto3(`message Key { ${members} }`));
    expect(await changedPaths("protobuf", before, after)).toEqual(row[2] ? ["Key.a"] : []);
  });

  it.each([
    ["a message before it", "message Id {}", "message Site {} message Id {}", ["Id"]],
    ["an enum before it", "message Id {}", "enum Site { NONE = 0; } message Id {}", []],
    ["a required field", "message Id {}", "message Id { required int32 a = 1; }", ["Id.a"]],
    ["another name", "message Id { optional int32 a = 1; }", "message Ref { optional int32 a = 2; }", ["Ref.a"]],
    [
      "a part that moves and changes",
      "message Id { optional Site s = 1; } message Site { optional int32 a = 1; }",
      "message Id { optional Site s = 1; } message New {} message Site { optional int32 a = 2; }",
      ["Site.a"],
    ],
    [
      "a value in the same file",
      "message Kite { optional int32 a = 1; } message KiteKey {}",
      "message Kite { optional int32 a = 2; } message KiteKey {}",
      [],
    ],
    [
      "a change of syntax",
      "message Id { repeated int32 a = 1; }",
      proto3("message Id { repeated int32 a = 1; }"),
      ["Id.a"],
    ],
  ])("with %s", async (_, before, after, paths) => {
    expect(await changedPaths("protobuf", before, after)).toEqual(paths);
  });
});

describe("a JSON key", () => {
  const object = (properties, ...required) => ({ type: "object", properties, required });
  const [a, b] = [{ type: "integer" }, { type: "string" }];
  const indexed = (schema, index) => ({ ...schema, "connect.index": index });

  it.each([
    ["a required property", object({ a }), object({ a, b }, "b"), ["b"]],
    ["a property with a default", object({ a }), object({ a, b: { ...b, default: "x" } }), ["b"]],
    ["a removed property", object({ a, b }), object({ a }), ["b"]],
    ["a renamed property", object({ site_id: a }), object({ siteId: a }), ["siteId"]],
    ["another order", object({ a, b }), object({ b, a }), ["b"]],
    ["another type", object({ in: object({ a }) }), object({ in: object({ a: b }) }), ["in.a"]],
    ["a number for an integer", a, { type: "number" }, ["(root)"]],
    ["an optional property", object({ a }), object({ b, a }), []],
    ["a type more", object({ a }), object({ a: { oneOf: [{ type: "null" }, a] } }), []],
    ["a wider bound", object({ a: { ...a, maximum: 9 } }), object({ a }), []],
    [
      "Connect's order kept",
      object({ a: indexed(a, 0), b: indexed(b, 1) }),
      object({ b: indexed(b, 1), a: indexed(a, 0) }),
      [],
    ],
    ["a definition", object({ a }), { ...object({ a: { $ref: "#/definitions/a" } }), definitions: { a } }, []],
  ])("with %s", async (_, before, after, paths) => {
    expect(await changedPaths("json", before, after)).toEqual(paths);
  });
});

describe("a key's findings", () => {
  it.each(["BACKWARD", "FORWARD", "FULL_TRANSITIVE"])(
    "are the same under %s, and leave the verdict alone",
    async (level) => {
      expect(await asKey("avro", [key(A), key(A, B)], { level })).toMatchObject({
        verdict: "compatible",
        findings: [{ rule: BYTES, severity: "risky", noExample: expect.stringContaining("partition") }],
      });
    },
  );

  it("are not added to a break of the same field", async () => {
    const result = await asKey("avro", [key(A), key(A, B, field("c", "int"))], { level: "BACKWARD" });
    expect(causes(result)).toEqual(["avro/field-added-without-default Key.c", `${BYTES} Key.b`]);
  });

  it.each([undefined, "kites-value", "kites-key-value", "monkey"])(
    "are not made for the subject %s",
    async (subject) => {
      expect(causes(await asKey("avro", [key(A), key(A, B)], { subject }))).toEqual([]);
    },
  );

  it("need a subject that is a string", async () => {
    await expect(asKey("avro", [key(A), key(A)], { subject: 1 })).rejects.toThrow("subject must be a string");
  });

  it.each([
    ["avro", key(A), JSON.stringify({ fields: [{ type: { type: "long" }, name: "a" }], name: "Key", type: "record" })],
    ["protobuf", proto3("message Key { int32 a = 1; }"), proto3("// The key.\nmessage Key {\n  int32 a=1;\n}")],
    ["json", { type: "string" }, '{"type":"string"}'],
  ])("are none for a layout of %s that a registry does not store", async (format, ...versions) => {
    expect(causes(await asKey(format, versions))).toEqual([]);
  });

  it.each([
    ["// A comment.\nmessage Site {}", []],
    ["message Site { optional int32 a = 1; }", [`${ID} (root)`]],
  ])("follow an import that becomes %j", async (site, expected) => {
    const text = 'import "site.proto"; message Key { optional Site site = 1; }';
    const [before, after] = ["message Site {}", site].map((each) => ({ text, references: { "site.proto": each } }));
    expect(causes(await compareSchemas({ format: "protobuf", before, after, subject: "kites-key" }))).toEqual(expected);
  });

  it("come of a file's default subject, in a check and in a diff", async () => {
    const repo = Folder.repository({ "kites-key.avsc": key(A) }).write({ "kites-key.avsc": key(A, B) });
    expect(causes((await repo.check()).results[0])).toEqual([`${BYTES} Key.b`]);
    const { results } = JSON.parse(repo.run(["diff", "--format", "json"]).stdout);
    expect(results[0].changes).toMatchObject([{ kind: "added", severity: "risky", risks: [{ rule: BYTES }] }]);
  });

  it("are traced to a reordering in a diff", () => {
    const repo = Folder.repository({ "kites-key.avsc": key(A, B) }).write({ "kites-key.avsc": key(B, A) });
    const { results } = JSON.parse(repo.run(["diff", "--format", "json"]).stdout);
    expect(results[0].changes).toMatchObject([{ kind: "reordered", severity: "risky" }]);
  });

  it("do not keep --fix from mending a break", () => {
    const repo = Folder.repository({ "kites-key.avsc": key(A) }).write({ "kites-key.avsc": key(A, field("c", "int")) });
    expect(repo.run(["check-compat", "--fix"])).toMatchObject({ status: 0, stdout: expect.stringContaining(BYTES) });
  });

  it("include new metadata, which makes a new version of the same text", async () => {
    const config = (owner) => ({
      "schemas.config.json": { schemas: [{ files: "*.avsc", metadata: { properties: { owner } } }] },
    });
    const repo = Folder.repository({ "kites-key.avsc": key(A), ...config("a") }).write(config("b"));
    expect(causes((await repo.check()).results[0])).toEqual([`${ID} (root)`]);
  });
});
