// Compares decode and encode with Google's Python library, on random messages of random schemas, each given as text
// and as the descriptor set that protoc makes of it.
import fc from "fast-check";
import { expect, it } from "vitest";
import { decode, encode } from "../../src/index.js";
import { collect, hex, lengthPrefixed } from "../messages/support.js";
import { ENV, Folder } from "../support/folder.js";
import { python } from "./support/python.js";

const SCALARS = ["int32", "sint64", "fixed32", "uint64", "bool", "double", "float", "string", "bytes"];
const MESSAGES = ["Part", "Root.Inner", "other.Box", "google.protobuf.Timestamp", "google.protobuf.Int32Value"];
const maybe = (...options) => fc.constantFrom("", ...options);

const field = fc.record({
  type: fc.oneof(fc.constantFrom(...SCALARS), fc.constantFrom("Open", "Closed"), fc.constantFrom(...MESSAGES)),
  shape: fc.constantFrom("plain", "plain", "repeated", "map", "oneof"),
  presence: maybe("EXPLICIT", "IMPLICIT", "LEGACY_REQUIRED"),
  packing: maybe("PACKED", "EXPANDED"),
  encoding: maybe("DELIMITED", "LENGTH_PREFIXED"),
});

/** Sets only the features that protoc allows for such a field. */
function declare({ type, shape, presence, packing, encoding }, index) {
  const isMessage = MESSAGES.includes(type);
  const ownPresence = type === "Closed" ? "EXPLICIT" : isMessage && presence === "IMPLICIT" ? "" : presence;
  const options = [
    shape !== "map" && encoding && isMessage && `features = { message_encoding: ${encoding} }`,
    shape === "plain" && ownPresence && `features.field_presence = ${ownPresence}`,
    shape === "repeated" &&
      packing &&
      !isMessage &&
      !/string|bytes/.test(type) &&
      `features.repeated_field_encoding = ${packing}`,
    index === 2 && 'json_name = "Third"',
  ].filter(Boolean);
  const start = { repeated: `repeated ${type}`, map: `map<string, ${type.replace("Closed", "Open")}>` }[shape] ?? type;
  const line = `${start} field_n${index} = ${index * 5 + 1}${options.length > 0 ? ` [${options}]` : ""};`;
  return shape === "oneof" ? `oneof choice${index} { ${line} }` : line;
}

const header = fc
  .tuple(
    fc.constantFrom("2023", "2024"),
    maybe("field_presence = IMPLICIT"),
    maybe("repeated_field_encoding = EXPANDED"),
    maybe("message_encoding = DELIMITED"),
    maybe("utf8_validation = NONE"),
    maybe("json_format = LEGACY_BEST_EFFORT"),
  )
  .map(([edition, ...features]) => ({
    edition,
    options: features.map((feature) => feature && `option features.${feature};`).join(" "),
  }));

const edition = fc
  .tuple(header, header, fc.array(field, { minLength: 4, maxLength: 12 }))
  .map(([own, other, fields]) => {
    const is2024 = own.edition === "2024";
    return {
      "other.proto": `edition = "${other.edition}"; package other; ${other.options}
      message Box { int32 size = 1; repeated int32 marks = 2; Box inner = 3; }`,
      "main.proto": `edition = "${own.edition}"; package shop;
      import "other.proto"; import "google/protobuf/timestamp.proto"; import "google/protobuf/wrappers.proto";
      import ${is2024 ? "option" : ""} "google/protobuf/cpp_features.proto";
      option features.(pb.cpp).string_type = VIEW; ${own.options}
      message Root {
        ${fields.map(declare).join("\n")}
        reserved gone, lost; reserved 0x63; extensions 100 to max;
        ${is2024 ? "export" : ""} message Inner { string text = 1; double ratio = 010 [features.field_presence = EXPLICIT, default = 1e+20]; }
      }
      ${is2024 ? "local" : ""} message Part { sint32 count = 1; Part next = 2; map<int32, Part> parts = 3; }
      enum Open { NONE = 0; SOME = 1; }
      enum Closed { option features.enum_type = CLOSED; ONE = 1; TWO = 2; }
      extend Root { int32 extra = 100; Part spare = 101; repeated bool flags = 102; }`,
    };
  });

const GROUPS = `syntax = "proto2"; package shop;
  message Root {
    repeated group Line = 1 {
      option deprecated = true;
      enum Unit { KG = 1; BOX = 2; }
      message Note { optional bytes text = 1 [default = "\\"\\001"]; }
      optional Unit unit = 1;
      oneof detail { Note note = 2; group Size = 3 { required int32 cm = 1; } }
      map<string, Note> notes = 4;
      repeated int32 marks = 5 [packed = true];
      extensions 10 to 20;
      extend Root { optional group Seal = 101 { optional Unit unit = 1; } }
    };
    optional Line last = 2;
    extensions 100 to 200;
  }
  extend Root { repeated group Tag = 100 { optional string name = 1; optional group Deep = 2 { optional bool on = 1; } } }
  extend Root.Line { optional int32 rank = 10; }`;

const PROTO3 = `syntax = "proto3"; package shop;
  message Root { optional int32 a = 1; int32 b = 2 [json_name = "Bee"]; repeated int32 c = 3 [packed = false];
    repeated int32 d = 4; map<bool, Root> e = 5; oneof f { string g = 6; Root h = 7; } }`;

it("reads and writes what Google's library does", async () => {
  const schemas = [
    { "main.proto": GROUPS },
    { "main.proto": PROTO3 },
    ...fc.sample(edition, { numRuns: 100, seed: 1 }),
  ];
  const top = Folder.with();
  const folders = schemas.map((files, index) => ({ folder: top.at(`${index}`).write(files).path }));
  const written = JSON.parse(await python(["protobuf_messages.py", "write"], { input: folders }));

  const [ours, expected] = [[], []];
  for (const [index, { folder }] of folders.entries()) {
    const values = written[index].map(({ json }) => json);
    for (const schema of ["main.proto", "set.pb"]) {
      const options = { cwd: folder, env: ENV, schema, message: "shop.Root", framing: "none" };
      const bytes = lengthPrefixed(...written[index].map((message) => hex(message.hex)));
      const read = await collect(decode({ ...options, input: "length-prefixed", stdin: [bytes] }));
      expect([...read.reasons, ...read.notes]).toEqual([]);
      expect(
        read.lines.map((line) => JSON.parse(line)),
        schemas[index]["main.proto"],
      ).toEqual(values);

      const { lines } = await collect(encode({ ...options, output: "hex", stdin: [read.bytes] }));
      // Libraries differ in where they put extensions. The same bytes in any order still show presence and packing.
      const sorted = (text) => [...hex(text)].sort();
      expect(lines.map(sorted)).toEqual(written[index].map((message) => sorted(message.hex)));
      ours.push({ folder, messages: lines });
      expected.push(values);
    }
  }
  expect(JSON.parse(await python(["protobuf_messages.py", "read"], { input: ours }))).toEqual(expected);
});
