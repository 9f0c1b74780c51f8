import { expect, it } from "vitest";
import { proto3 } from "../support/schemas.js";
import { bodyOf, decoded, H, hex, stored } from "./support.js";

const root = (fields, rest = "") => proto3(`message Root { ${fields} } ${rest}`);
const text = (words) => Buffer.from(words).toString("hex");
const ANY = root("google.protobuf.Any any = 1; int32 n = 2;");

it.each([
  ["leaves out a default that was written", root("int32 a = 1; string b = 2;"), "08 00 12 00", "{}"],
  ["lets a later default win", root("Root r = 1; int32 a = 2;"), "0a 04 10 01 10 00", '{"r":{}}'],
  ["joins the parts of a list", root("repeated int32 a = 1; int32 b = 2;"), "08 01 10 02 08 03", '{"a":[1,3],"b":2}'],
  ["reads a map's entry in any order", root("map<int32, bool> m = 1;"), "0a 04 10 01 08 02", '{"m":{"2":true}}'],
  [
    "gives an entry without a value the default",
    root("map<bool, google.protobuf.Timestamp> m = 1;"),
    "0a 00",
    '{"m":{"false":"1970-01-01T00:00:00Z"}}',
  ],
  ["leaves out an empty packed list", root("repeated int32 a = 1;"), "0a 00", "{}"],
  [
    "prints the first name of an alias",
    root("E e = 1;", "enum E { option allow_alias = true; Z = 0; A = 1; B = 1; }"),
    "08 01",
    '{"e":"A"}',
  ],
  [
    "prints an extension",
    "package p; message Root { extensions 9; } extend Root { optional int32 more = 9; }",
    "48 00",
    '{"[p.more]":0}',
  ],
  ["merges inside an Any", ANY, `0a 0d 0a 05 ${text("/Root")} 12 04 10 01 10 02`, '{"any":{"@type":"/Root","n":2}}'],
  ["prints an Any of an empty message", ANY, `0a 07 0a 05 ${text("/Root")}`, '{"any":{"@type":"/Root"}}'],
])("%s", async (_, schema, bytes, json) => {
  expect(await decoded(hex(`${H}00${bytes}`), { schemas: [stored(schema)] })).toMatchObject({
    lines: [json],
    reasons: [],
    notes: [],
  });
});

it.each([
  [
    "an Any of an unknown type",
    ANY,
    `0a 07 0a 02 ${text("/X")} 12 01 ff`,
    '{"any":{"@type":"/X","value":"/w=="}}',
    "/X",
  ],
  ["a field of another wire type", root("int32 a = 1;"), "0d 00 00 00 00", "{}", "field 1 of Root"],
  ["an unknown group", root("int32 a = 1;"), "13 08 05 14 08 01", '{"a":1}', "field 2 of Root"],
  [
    "messages in a row",
    root("int32 a = 1; int32 b = 2;"),
    "08 01 10 02 08 03",
    '{"a":3,"b":2}',
    "field Root.a occurs more than once",
  ],
  [
    "a second member of a oneof",
    root("oneof o { int32 a = 1; int32 b = 2; }"),
    "08 01 10 02",
    '{"b":2}',
    "oneof Root.o",
  ],
  [
    "a number that a closed enum lacks",
    "message Root { optional E e = 1; } enum E { A = 1; }",
    "08 05",
    '{"e":5}',
    "closed",
  ],
  ["a missing required field", "message Root { required int32 a = 1; }", "", "{}", "Root.a"],
])("tells of %s", async (_, schema, bytes, json, note) => {
  const result = await decoded(hex(`${H}00${bytes}`), { schemas: [stored(schema)] });
  expect(result).toMatchObject({ lines: [json], reasons: [], notes: [expect.stringContaining(note)] });
});

it.each([
  ["groups without end", root(""), "0b".repeat(1e5), "Root", "nested"],
  [
    "a length that the bytes cannot back",
    root("repeated Root r = 1;"),
    "0a 00 0a ff ff ff ff 0f",
    "Root.r[1]",
    "needs 4294967295 bytes",
  ],
  [
    "a timestamp out of range",
    root("google.protobuf.Timestamp at = 1;"),
    "0a 07 08 ff ff ff ff ff 7f",
    "Root.at",
    "out of the range",
  ],
  ["zero padding", root("int32 a = 1;"), "08 01 00 00 00", "Root", "ends in 3 zero bytes"],
  ["a second framed message", root("int32 a = 1;"), `08 01 ${H} 00 08 02`, "Root", "number 0"],
  ["a type that the schema lacks", root("map<string, Lost> m = 1;"), "0a 02 12 00", "Root.m[0].value", "Lost"],
])("refuses %s", async (_, schema, bytes, path, reason) => {
  expect((await bodyOf("protobuf", schema)).read(hex(bytes)).fault).toMatchObject({
    path,
    reason: expect.stringContaining(reason),
  });
});

it("encodes either name of a field, and takes null for an absent one", async () => {
  const { write } = await bodyOf("protobuf", root("int64 first_one = 1; int64 second_one = 2; string s = 3;"));
  expect(write('{"secondOne":"2","first_one":1,"s":null}')).toEqual(hex("08 01 10 02"));
});

it.each([
  [root("int32 count = 1;"), '{"cuont":1}', "no field cuont. Did you mean count?"],
  [root("uint32 a = 1;"), '{"a":-1}', "out of its range"],
  [root("oneof o { int32 a = 1; int32 b = 2; }"), '{"a":1,"b":2}', "oneof o"],
  [root("int32 a_b = 1;"), '{"aB":1,"a_b":2}', "same field"],
  ["message Root { required int32 a = 1; }", "{}", "required field a"],
  [ANY, '{"any":{"@type":"/X","n":1}}', "does not define"],
])("does not encode for %s the value %s", async (schema, value, reason) => {
  const { write } = await bodyOf("protobuf", schema);
  expect(() => write(value)).toThrow(reason);
});
