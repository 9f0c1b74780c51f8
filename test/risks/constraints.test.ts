import { describe, expect, it } from "vitest";
import { Folder } from "../support/folder.js";
import { check, proto3 } from "../support/schemas.js";

const RULE = "protobuf/constraint-tightened";
const kite = (members) => proto3(`message Kite { ${members} }`);
const withRules = (type, rules) => kite(`${type} a = 1${rules && ` [(buf.validate.field) = { ${rules} }]`};`);
const tightened = async (before, after) =>
  (await check("protobuf", [before, after], { level: "NONE" })).findings.filter(({ rule }) => rule === RULE);
const paths = async (before, after) => (await tightened(before, after)).map(({ path }) => path);

describe("a field's constraint", () => {
  it.each([
    ["string", "", "required: true"],
    ["string", "required: false", "required: true"],
    ["string", "", "string { email: true }"],
    ["string", "string { min_len: 1 }", "string { min_len: 2 }"],
    ["string", "string { max_len: 10 }", "string { max_len: 9 }"],
    ["string", "string { min_len: 2 max_len: 4 }", "string { len: 3 }"],
    ["string", "string { ip: true }", "string { ipv4: true }"],
    ["string", 'string { in: ["a", "b"] }', 'string { in: ["a"] }'],
    ["string", 'string { in: ["a", "b"] }', 'string { const: "a" }'],
    ["string", 'string { not_in: "a" }', 'string { not_in: ["a", "b"] }'],
    ["string", 'string { prefix: "a" }', 'string { prefix: "ab" }'],
    ["string", 'string { not_contains: "ab" }', 'string { not_contains: "a" }'],
    ["string", "", 'string { pattern: "^[a-z]{2}$" }'],
    ["string", "", 'cel { id: "a" expression: "this != \'\'" }'],
    ["string", "ignore: IGNORE_ALWAYS string { max_len: 1 }", "string { max_len: 1 }"],
    ["string", "ignore: IGNORE_IF_ZERO_VALUE string { uuid: true }", "string { uuid: true }"],
    ["bool", "", "bool { const: false }"],
    ["int32", "int32 { gte: 0 }", "int32 { gt: 0 }"],
    ["int32", "int32 { lt: -1 }", "int32 { lt: -2 }"],
    ["int32", "int32 { gt: 0 }", "int32 { gt: 0 lt: 9 }"],
    ["int32", "int32 { gt: 9 lt: 0 }", "int32 { gt: 9 }"],
    ["uint32", "", "uint32 { gt: 0 }"],
    ["int64", "int64 { lte: 9007199254740993 }", "int64 { lte: 9007199254740992 }"],
    ["double", "double { gt: 0 }", "double { gte: 1 }"],
    ["repeated string", "repeated { max_items: 3 }", "repeated { max_items: 3 items { string { max_len: 3 } } }"],
    ["map<string, int32>", "map { keys { string { min_len: 1 } } }", "map { keys { string { min_len: 2 } } }"],
    ["google.protobuf.Duration", "duration { lt { seconds: 1 nanos: 5 } }", "duration { lt { seconds: 1 } }"],
  ])("on %s is stricter from { %s } to { %s }, and not the other way", async (type, looser, stricter) => {
    expect(await paths(withRules(type, looser), withRules(type, stricter))).toEqual(["Kite.a"]);
    expect(await paths(withRules(type, stricter), withRules(type, looser))).toEqual([]);
  });

  it.each([
    ["int32", "int32 { gt: 0 }", "int32 { gte: 1 }"],
    ["uint32", "", "uint32 { gte: 0 }"],
    ["string", "", "string { min_len: 0 email: false }"],
    ["string", "", 'string { example: "a" }'],
    ["string", 'string { in: ["a", "b"] }', 'string { in: "b" in: "a" }'],
    ["string", 'cel { id: "a" expression: "true" }', 'cel { id: "b" message: "b" expression: "true" }'],
    ["string", "ignore: IGNORE_IF_ZERO_VALUE string { max_len: 9 }", "string { max_len: 9 }"],
  ])("on %s is the same as { %s } and as { %s }", async (type, ...rules) => {
    const [one, other] = rules.map((each) => withRules(type, each));
    expect([...(await paths(one, other)), ...(await paths(other, one))]).toEqual([]);
  });

  it("is the same in every spelling, under another name, and on a wider type", async () => {
    const before = kite("int32 a = 1 [(validate.rules).int32.gt = 0, (validate.rules).message.required = true];");
    const after = kite("int64 b = 1 [(buf.validate.field).int64 = { gt: 0 }, (buf.validate.field).required = true];");
    expect(await paths(before, after)).toEqual([]);
  });

  it("is quoted, with the others of its field", async () => {
    const after = kite("string a = 1 [(validate.rules).string = { min_len: 1, max_len: 8 }];");
    expect(await tightened(withRules("string", ""), after)).toMatchObject([
      { severity: "info", message: expect.stringContaining("string.min_len = 1 and string.max_len = 8") },
    ]);
  });

  it.each([
    ["string", "required: true", ["Kite.a"]],
    ["string", "string { min_len: 1 }", ["Kite.a"]],
    ["repeated string", "repeated { min_items: 1 }", ["Kite.a"]],
    ["string", "string { max_len: 1 }", []],
    ["optional string", "string { min_len: 1 }", []],
    ["repeated string", "repeated { items { string { min_len: 1 } } }", []],
    ["string", "ignore: IGNORE_IF_ZERO_VALUE string { min_len: 1 }", []],
  ])("on a new %s, { %s }, counts if messages without it fail", async (type, rules, expected) => {
    expect(await paths(kite(""), withRules(type, rules))).toEqual(expected);
  });
});

describe("a constraint on several fields", () => {
  const oneof = (option) => kite(`oneof by { ${option} string a = 1; }`);
  const message = (option) =>
    kite(`${option && `option (buf.validate.message)${option};`} string a = 1; string b = 2;`);

  it.each([
    [oneof(""), oneof("option (buf.validate.oneof).required = true;"), "Kite.by"],
    [oneof(""), oneof("option (validate.required) = true;"), "Kite.by"],
    [message(""), message('.cel = { id: "x", expression: "this.a != this.b" }'), "Kite"],
    [message(""), message('.oneof = { fields: ["a", "b"] }'), "Kite"],
    [message('.oneof = { fields: ["a", "b"] }'), message(' = { oneof { fields: ["a", "b"] required: true } }'), "Kite"],
    [message(' = { disabled: true cel { expression: "x" } }'), message('.cel = { expression: "x" }'), "Kite"],
  ])("is stricter from %s to %s, and not the other way", async (looser, stricter, path) => {
    expect([await paths(looser, stricter), await paths(stricter, looser)]).toEqual([[path], []]);
  });
});

it("needs no file for protovalidate's import", async () => {
  const file = (length) => ({
    "kite.proto": `${withRules("string", `string { max_len: ${length} }`)} import "buf/validate/validate.proto";`,
  });
  const [{ verdict, findings }] = (await Folder.repository(file(9)).write(file(8)).check()).results;
  expect([verdict, findings.map(({ rule }) => rule)]).toEqual(["compatible", expect.arrayContaining([RULE])]);
});
