import { describe, expect, it } from "vitest";
import { proto3 } from "../support/schemas.js";
import { findings, outcomes, testCases } from "./engine-support.js";

const order = (members, more = "") => proto3(`message Order { ${members} } ${more}`);
const order2 = (members, more = "") => `syntax = "proto2"; message Order { ${members} } ${more}`;
const pair = (reader, writer, make = order) => ({ reader: make(reader), writer: make(writer) });
const removed = (member) => ({ reader: order(member), former: order(member), writer: order("") });

describe("messages", () => {
  const shop = proto3("message Line { int64 count = 1; } message Order { repeated Line lines = 1; string id = 2; }");
  testCases("protobuf", [
    [
      "names, packages and order harm nothing",
      { reader: proto3("package billing; message View { string key = 2; }"), writer: shop, former: shop },
      [],
    ],
    [
      "messages of other names are compared",
      { reader: proto3("message View { repeated Item items = 1; } message Item { int32 n = 1; }"), writer: shop },
      ["number-narrowed Item.n"],
    ],
    [
      "a namesake does not stand in for the main message",
      { reader: proto3("message Line {} message View { repeated Line lines = 1; int64 id = 2; }"), writer: shop },
      ["type-changed View.id"],
    ],
    [
      "a consumer may read one of several messages",
      {
        reader: proto3("message Refund { int64 id = 1; }"),
        writer: order("string id = 1;", "message Refund { int64 id = 1; }"),
      },
      [],
    ],
    ["a file without messages reads nothing", { reader: proto3(""), writer: order("") }, ["message-missing Order"]],
    [
      "a field holds an unrelated message",
      {
        reader: order("Street to = 1;", "message Street { string name = 1; }"),
        former: order("Street to = 1;", "message Street { string name = 1; }"),
        writer: order("Mail to = 1;", "message Mail { string address = 1; }"),
      },
      ["message-replaced Order.to"],
    ],
  ]);

  const holding = (type, file) =>
    proto3(`import "google/protobuf/${file}.proto"; message Order { google.protobuf.${type} at = 1; }`);
  const TIMESTAMP = holding("Timestamp", "timestamp");
  testCases("protobuf", [
    [
      "a Duration is no Timestamp",
      { reader: holding("Duration", "duration"), writer: TIMESTAMP },
      ["message-replaced Order.at"],
    ],
    [
      "a copy of a Timestamp reads",
      { reader: order("Time at = 1;", "message Time { int64 s = 1; }"), writer: TIMESTAMP },
      [],
    ],
    [
      "a wider wrapper reads",
      { reader: holding("Int64Value", "wrappers"), writer: holding("Int32Value", "wrappers") },
      [],
    ],
    [
      "a narrower wrapper is reported at the field",
      { reader: holding("Int32Value", "wrappers"), writer: holding("Int64Value", "wrappers") },
      ["message-replaced Order.at"],
    ],
  ]);
});

describe("fields", () => {
  testCases("protobuf", [
    ["a consumer may be ahead", { ...pair("string note = 2;", ""), former: order("") }, []],
    ["a lost field is taken for zero", removed("int32 kg = 1;"), ["number-not-reserved Order.kg"]],
    ["a lost optional field is unset", removed("optional int32 kg = 1;"), ["fallback Order.kg"]],
    ["a lost list is empty", removed("repeated int32 kg = 1;"), ["fallback Order.kg"]],
    ["a number moved", pair("int32 kg = 1;", "int32 kg = 2;"), ["field-renumbered Order.kg"]],
    [
      "two numbers are swapped",
      pair("int32 a = 1; string b = 2;", "string b = 1; int32 a = 2;"),
      ["field-renumbered Order.a", "field-renumbered Order.b"],
    ],
    ["a rename is harmless", { ...pair("int32 kg = 1;", "int32 mass = 1;"), former: order("int32 kg = 1;") }, []],
    [
      "an old number is used again",
      { ...pair("int32 kg = 1;", "int32 shelf = 1;"), former: order("") },
      ["number-reused Order.kg"],
    ],
    ["an encoding differs", pair("sint32 kg = 1;", "int32 kg = 1;"), ["type-changed Order.kg"]],
    ["a wider integer reads", pair("int64 kg = 1;", "int32 kg = 1;"), []],
    ["a narrower integer is cut", pair("int32 mass = 1;", "int64 kg = 1;"), ["number-narrowed Order.mass"]],
    [
      "a map's value is cut",
      pair("map<string, int32> kg = 1;", "map<string, int64> kg = 1;"),
      ["number-narrowed Order.kg"],
    ],
    [
      "a list of entries reads a map",
      pair("message E { string k = 1; int32 v = 2; } repeated E kg = 1;", "map<string, int32> kg = 1;"),
      [],
    ],
    ["bytes read text", pair("bytes body = 1;", "string body = 1;"), []],
    ["text does not read bytes", pair("string body = 1;", "bytes body = 1;"), ["bytes-read-as-text Order.body"]],
    ["a list reads one value", pair("repeated int32 kg = 1;", "optional int32 kg = 1;"), []],
    ["one value does not read a list", pair("int32 kg = 1;", "repeated int32 kg = 1;"), ["list-read-as-one Order.kg"]],
    ["a required field may go unread", pair("", "required int32 kg = 1;", order2), []],
    [
      "a required field is not written",
      pair("required int32 kg = 1;", "", order2),
      ["required-field-unwritten Order.kg"],
    ],
    [
      "a required field is optional",
      pair("required int32 kg = 1;", "optional int32 kg = 1;", order2),
      ["field-now-required Order.kg"],
    ],
    [
      "a default differs",
      pair("optional int32 kg = 1;", "optional int32 kg = 1 [default = 5];", order2),
      ["default-changed Order.kg"],
    ],
    [
      "a group's field differs",
      pair(
        "optional group Line = 1 { optional string sku = 2; }",
        "optional group Line = 1 { optional int32 sku = 2; }",
        order2,
      ),
      ["type-changed Order.Line.sku"],
    ],
  ]);

  it("shows the value that is cut, whatever the field is called", async () => {
    const [{ message, example }] = await findings("protobuf", pair("int32 mass = 1;", "int64 kg = 1;"));
    expect(message).toBe(
      "billing misreads Order.mass: this version writes int64, and its int32 reads 4294967296 as 0.",
    );
    expect(example.outcome).toBe("Instances of billing read Order.kg, 4294967297, as 1.");
  });
});

describe("oneofs", () => {
  const METHOD = "oneof method { string card = 1; string iban = 2; }";
  testCases("protobuf", [
    ["plain fields read a oneof", pair("string card = 1;", METHOD), []],
    ["a oneof may have any name", pair(METHOD.replace("method", "how"), METHOD), []],
    [
      "a oneof keeps one of two fields",
      pair(METHOD, "string card = 1; string iban = 2;"),
      ["oneof-joins-fields Order.method"],
    ],
    ["a oneof lacks a member", pair("oneof method { string card = 1; }", METHOD), ["oneof-member-missing Order.iban"]],
  ]);
});

describe("enums", () => {
  const open = (constants) => order("State state = 1;", `enum State { NONE = 0; ${constants} }`);
  const closed = (first, label) => (constants) =>
    order2(`${label} State state = 1;`, `enum State { ${first} = 0; ${constants} }`);
  const grown = (make) => pair("", "PAID = 1;", make);
  const colour = order("Colour state = 1;", "enum Colour { RED = 0; }");
  testCases("protobuf", [
    ["an open enum keeps an unknown number", grown(open), ["fallback Order.state"]],
    ["a closed enum reads its default", grown(closed("OPEN", "optional")), ["constant-removed Order.state"]],
    ["that default may stand for the unknown", grown(closed("STATE_UNKNOWN", "optional")), ["fallback Order.state"]],
    ["a closed enum's list drops values", grown(closed("UNKNOWN", "repeated")), ["constant-removed Order.state"]],
    ["a required closed enum fails", grown(closed("UNKNOWN", "required")), ["constant-removed Order.state"]],
    ["a constant may have another name", pair("SETTLED = 1;", "PAID = 1;", open), []],
    ["a constant has another number", pair("PAID = 2;", "PAID = 1;", open), ["constant-renumbered State.PAID"]],
    ["another enum is misread", { reader: open(""), writer: colour, former: open("") }, ["enum-replaced Order.state"]],
    ["a consumer may have its own names", { reader: open(""), writer: colour, former: colour }, []],
    ["an integer reads an enum", { reader: order("int32 state = 1;"), writer: open("PAID = 1;") }, []],
  ]);
});

it("says where a type is not defined", async () => {
  const question = pair("map<string, Money> prices = 1;", "map<string, int64> prices = 1;");
  expect(await outcomes("protobuf", question)).toEqual(["limit Order.prices"]);
});

it("follows a long chain of messages", async () => {
  const chain = (type) =>
    proto3(
      `${Array.from({ length: 5000 }, (_, at) => `message M${at} { M${at + 1} next = 1; }`).join("\n")} message M5000 { ${type} n = 1; }`,
    );
  expect(await outcomes("protobuf", pair("int32", "int64", chain))).toEqual(["number-narrowed M5000.n"]);
});
