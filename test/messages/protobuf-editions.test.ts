import { describe, expect, it } from "vitest";
import { checkCompat, replay, validate } from "../../src/index.js";
import { ENV, Folder } from "../support/folder.js";
import { bodyOf, decoded, encoded, H, hex, stored } from "./support.js";

const edition = (fields, rest = "", year = 2023) => `edition = "${year}"; message Root { ${fields} } ${rest}`;
const option = (feature) => `option features.${feature};`;
const DELIMITED = option("message_encoding = DELIMITED");

it.each([
  ["presence is explicit", edition("int32 a = 1;"), "08 00", '{"a":0}'],
  ["lists are packed", edition("repeated int32 a = 1;"), "0a 02 01 02", '{"a":[1,2]}'],
  [
    "a field overrides its file",
    edition(
      "repeated int32 a = 1; repeated int32 b = 2 [features = { repeated_field_encoding: PACKED }];",
      option("repeated_field_encoding = EXPANDED"),
    ),
    "08 01 12 01 02",
    '{"a":[1],"b":[2]}',
  ],
  [
    "a field inherits from its oneof and from the messages around it",
    edition(
      `${DELIMITED} In a = 1; message In { In b = 1; oneof o { ${option("message_encoding = LENGTH_PREFIXED")} In c = 2; } }`,
    ),
    "0b 0b 0c 12 00 0c",
    '{"a":{"b":{},"c":{}}}',
  ],
  [
    "one type is delimited under two numbers",
    edition("Root a = 1; Root b = 2;", DELIMITED),
    "0b 13 14 0c",
    '{"a":{"b":{}}}',
  ],
  ["a map is never delimited", edition("map<int32, Root> m = 1;", DELIMITED), "0a 04 08 01 12 00", '{"m":{"1":{}}}'],
  [
    "a well-known type is delimited",
    edition("google.protobuf.Duration d = 1; int32 n = 2;", DELIMITED),
    "0b 08 02 0c 10 01",
    '{"d":"2s","n":1}',
  ],
  [
    "fields share a JSON name",
    edition(`${option("json_format = LEGACY_BEST_EFFORT")} int32 a_b = 1; int32 aB = 2;`),
    "08 01 10 02",
    '{"a_b":1,"aB":2}',
  ],
  [
    "2024 has visibility, imports for options, and reserved identifiers",
    edition(
      "reserved gone; export enum E { Z = 0; } E e = 010;",
      'import option "opt.proto"; local message Other {}',
      2024,
    ),
    "40 00",
    '{"e":"Z"}',
  ],
  [
    "a proto2 group extends a message",
    "message Root { extensions 2; } extend Root { optional group Tag = 2 { optional int32 n = 1; } }",
    "13 08 01 14",
    '{"[tag]":{"n":1}}',
  ],
  [
    "a proto2 group holds declarations",
    "message Root { optional group Line = 1 { option deprecated = true; enum U { KG = 1; } oneof o { U u = 1; group Size = 2 {} } } optional Line last = 2; }",
    "0b 08 01 0c 12 02 13 14",
    '{"line":{"u":"KG"},"last":{"size":{}}}',
  ],
])("%s", async (_, schema, bytes, json) => {
  const { read, write } = await bodyOf("protobuf", schema);
  expect(read(hex(bytes))).toEqual({ json, leftover: 0 });
  expect(write(json)).toEqual(hex(bytes));
});

it("leaves out a default under implicit presence, and demands a required field", async () => {
  const fields = "int32 a = 1; int32 b = 2 [features.field_presence = LEGACY_REQUIRED];";
  const { write } = await bodyOf("protobuf", edition(fields, option("field_presence = IMPLICIT")));
  expect(write('{"a":0,"b":0}')).toEqual(hex("10 00"));
  expect(() => write('{"a":1}')).toThrow("The required field b is missing.");
});

it.each([
  [edition("", "", 2031), 'The edition "2031" is unknown.'],
  [edition("", option("field_presence = IMPLIED")), "The feature field_presence cannot be IMPLIED."],
  [edition("optional int32 a = 1;"), "An edition has no label optional."],
  [edition("group G = 1 {}"), "An edition has no groups."],
])("refuses %s", async (schema, message) => {
  await expect(bodyOf("protobuf", schema)).rejects.toThrow(message);
});

it("gives a group no message index", async () => {
  const schema = "message Root { optional group G = 1 { optional int32 a = 1; } message In { optional int32 b = 1; } }";
  expect((await decoded(hex(`${H} 04 00 00 08 01`), { schemas: [stored(schema)] })).lines).toEqual(['{"b":1}']);
});

describe("an edition that imports another", () => {
  const box = `edition = "2024"; ${option("field_presence = IMPLICIT")} message Box { int32 kg = 1; }`;
  const main = edition("Box box = 1; int32 n = 2;", 'import "box.proto"; import "google/protobuf/go_features.proto";');
  const files = { "main.proto": main, "box.proto": box };

  it("is read from files, each with its own features", async () => {
    const options = { files, schema: "main.proto", framing: "none" };
    expect((await encoded('{"box":{"kg":0},"n":0}', options)).bytes).toEqual(hex("0a 00 10 00"));
  });

  it("is read from a registry", async () => {
    const references = [{ name: "box.proto", subject: "box", version: 1 }];
    const schemas = [stored(main, { references }), stored(box, { id: 8, subject: "box" })];
    expect((await decoded(hex(`${H} 00 0a 02 08 00 10 00`), { schemas })).lines).toEqual(['{"box":{},"n":0}']);
  });

  it("validates values", async () => {
    const options = { cwd: Folder.with(files).path, env: ENV, schema: "main.proto" };
    expect(await validate({ ...options, stdin: [Buffer.from('{"n":1}\n{"m":1}\n')] })).toMatchObject({
      total: 2,
      failed: 1,
    });
  });

  it("is still refused by the check", async () => {
    const report = await checkCompat({
      cwd: Folder.with(files).path,
      env: ENV,
      paths: ["main.proto"],
      against: ["box.proto"],
    });
    expect(report.results[0].findings[0].message).toBe("The registry does not read Protobuf editions.");
  });
});

it.each([
  ["VERIFY", { failed: 1, changed: 0 }],
  ["NONE", { failed: 0, changed: 1 }],
])("replays bytes as a string with the UTF-8 validation %s", async (value, counts) => {
  const files = {
    "old.proto": edition("bytes s = 1;"),
    "new.proto": edition(`string s = 1 [features.utf8_validation = ${value}];`),
  };
  const options = { cwd: Folder.with(files).path, env: ENV, schema: "new.proto", writerSchema: "old.proto" };
  expect(await replay({ ...options, framing: "none", input: "hex", stdin: [Buffer.from("0a01ff\n")] })).toMatchObject(
    counts,
  );
});
