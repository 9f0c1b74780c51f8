import { describe, expect, it } from "vitest";
import { Folder } from "../support/folder.js";
import { proto3 } from "../support/schemas.js";
import { findingsOf, HARMLESS, shown } from "./support.js";

const proto2 = (...bodies) => bodies.map((body) => `package farm; message Crate { ${body} }`);
const crates = (...bodies) => proto2(...bodies).map(proto3);

describe("the smallest message that shows a break", () => {
  it.each([
    [
      "a number becomes text",
      crates("int64 id = 1;", "string id = 1;"),
      '{"id":"1"}',
      "0801",
      "take Crate.id, 1, for an unknown field, and drop it",
    ],
    ["a number becomes zigzag", crates("int32 n = 1;", "sint32 n = 1;"), '{"n":1}', "0801", "read Crate.n, 1, as -1"],
    [
      "text becomes a message",
      crates("string s = 1;", "Crate s = 1;"),
      '{"s":"a"}',
      "0a0161",
      "fail at Crate.s: its bytes are not valid for the reader's type",
    ],
    [
      "a list becomes one value",
      proto2("repeated int32 n = 1;", "optional int32 n = 1;"),
      '{"n":[1,2]}',
      "08010802",
      "read Crate.n, [1,2], as 2",
    ],
    [
      "a required field is added",
      proto2("", "required int32 n = 1;"),
      "{}",
      "",
      "fail at Crate.n: it is required, and the message lacks it",
    ],
    [
      "a oneof loses a member",
      crates("oneof o { bool a = 1; bool b = 2; }", "oneof o { bool a = 1; } reserved 2;"),
      '{"b":true}',
      "1001",
      "have no field 2, and drop Crate.b, true",
    ],
    [
      "fields join a oneof",
      crates("bool a = 1; bool b = 2;", "oneof o { bool a = 1; bool b = 2; }"),
      '{"a":true,"b":true}',
      "08011001",
      "keep only b, and drop Crate.a, true",
    ],
    [
      "a map's values change",
      crates("map<string, int32> m = 1;", "map<string, sint32> m = 1;"),
      '{"m":{"a":1}}',
      "0a050a01611001",
      "read Crate.m.value, 1, as -1",
    ],
  ])("%s", async (_, versions, json, hex, outcome) => {
    const examples = (await findingsOf("protobuf", versions)).map(({ example }) => example);
    expect(examples).toEqual([{ json, hex, type: "farm.Crate", outcome: `New consumers ${outcome}.` }]);
  });

  it("is of the message that is gone", async () => {
    const [{ example }] = await findingsOf("protobuf", proto2("message Lid { required bool open = 1; }", ""));
    expect(example).toMatchObject({ type: "farm.Crate.Lid", json: '{"open":true}', hex: "0801" });
  });

  it("is a whole record, with its required fields, where the break is in an import", async () => {
    const money = (type) => proto3(`message Money { ${type} cents = 1; }`);
    const order = 'import "money.proto"; message Order { required string id = 1; repeated Money prices = 2; }';
    const repository = Folder.repository({ "order.proto": order, "money.proto": money("int32") });
    const { results } = await repository.write({ "money.proto": money("sint32") }).check();
    expect(results.map(({ findings }) => findings[0].example.json)).toEqual([
      '{"cents":1}',
      '{"id":"a","prices":[{"cents":1}]}',
    ]);
  });
});

describe("a field that holds a message of another name", () => {
  const switched = (second) =>
    ["A", "B"].map((type) =>
      proto3(`message Crate { ${type} x = 1; } message A { int64 n = 1; } message B { ${second} }`),
    );

  it("harms no value if the fields are the same", async () => {
    expect(await shown("protobuf", switched("int64 n = 1; string more = 2;"))).toEqual([
      expect.stringMatching(HARMLESS),
    ]);
  });

  it("shows the value that the other message cannot hold", async () => {
    expect(await shown("protobuf", switched("int32 n = 1;"))).toEqual(['{"x":{"n":"4294967297"}}']);
  });

  it("is not called harmless if the bytes arrive in a field that means something else", async () => {
    expect(await shown("protobuf", switched("int64 shelf = 1;"))).toEqual(["none found"]);
  });
});

it.each([
  ["the package changes", ["package a; message M {}", "package b; message M {}"]],
  ["a number becomes a list", proto2("optional int32 n = 1;", "repeated int32 n = 1;")],
])("no value is harmed where %s", async (_, versions) => {
  expect(await shown("protobuf", versions)).toEqual([expect.stringMatching(HARMLESS)]);
});

it("gives up on a message that requires itself", async () => {
  const versions = proto2("required Crate self = 1;", "required Crate self = 1; required bool b = 2;");
  expect(await shown("protobuf", versions)).toEqual(["none found; required fields are nested without end"]);
});
