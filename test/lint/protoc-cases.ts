// Schemas that a registry accepts, with protoc's verdict on each. protobuf-refused.test.ts holds the lint rule to these
// tables, and interop/protoc.test.ts holds protoc to them.
import { proto3 } from "../support/schemas.js";

const proto2 = (body) => `syntax = "proto2";\n${body}\n`;
const in3 = (body, rest = "") => proto3(`message A { ${body} } ${rest}`);
const in2 = (body, rest = "") => proto2(`message A { ${body} } ${rest}`);
const nest = (depth) => proto3(`${"message N { ".repeat(depth)}${"}".repeat(depth)}`);
const LITE = "option optimize_for = LITE_RUNTIME;";
const TIMESTAMP = 'import "google/protobuf/timestamp.proto";';
const DESCRIPTOR = 'import "google/protobuf/descriptor.proto";';

/** A field with these options, where `(rule)`, `(rules)`, `(size)` and others are defined. */
const custom = (options) => ({
  "main.proto": proto3(`import "rule.proto"; message A { string a = 1 [${options}]; }`),
  "rule.proto": proto2(`${DESCRIPTOR}
    enum Mode { ON = 1; }
    message Key { required string id = 1; }
    message Rule {
      optional uint32 min = 1; repeated string in = 2; optional Rule not = 3; optional Mode mode = 4; optional bool on = 5;
      optional double rate = 6; map<string, int32> sizes = 7; optional Key key = 8;
      oneof kind { string x = 9; string y = 10; }
      optional group Part = 11 { optional int32 n = 1; }
      reserved "old"; extensions 100 to 199;
    }
    extend Rule { optional int32 more = 100; }
    extend google.protobuf.FieldOptions {
      optional Rule rule = 5000; repeated Rule rules = 5001; optional int32 size = 5002; optional float rate = 5003;
      repeated string tag = 5004;
    }
    extend google.protobuf.FileOptions { optional string owner = 5000; }`),
});

/** A case is the text of main.proto, or several files. */
export const toFiles = (schema) => (typeof schema === "string" ? { "main.proto": schema } : schema);

/** Each row: the schema, the path of its only finding, and a part of that finding's message. */
export const REFUSED = {
  grammar: [
    [proto3("package a; package b; message A {}"), "package", "only one package"],
    [proto3("reserved 1; message A {}"), "(root)", "reserved only in a message"],
    [in3('reserved 1, "a";'), "A", "numbers and names in one"],
    [in3("int32 a = 08;"), "A.a", "octal, which 08 is not"],
    [in3('string a = 1 [json_name = "\\d"];'), "A.a", "the escape \\d"],
    [in3('string a = 1 [json_name = "\\u12"];'), "A.a", "the escape \\u"],
    [in3('string a = 1 [json_name = "a\nb"];'), "A.a", "over the end of a line"],
    [in3("/* see api/*.proto */ string a = 1;"), "A.a", "no /* inside"],
    [`${in3("")}/* /* */`, "(root)", "no /* inside"],
    [in2("extensions 1 to 9;", "extend A { /* none */ }"), "A", "extends A is empty"],
    [in2("extensions 1 to 9;", "extend A { optional int32 b = 1;; }"), "A", "no extra semicolon"],
    [in2("extensions 1 to 9;", "extend A { reserved 2; optional int32 b = 1; }"), "A", "and not reserved"],
    [custom('(rule) = { in: ["a",] }'), "A.a", "no comma at the end"],
    [nest(32), Array(32).fill("N").join("."), "at most 31 deep"],
  ],
  imports: [
    [proto3(`${TIMESTAMP} ${TIMESTAMP} message A {}`), "import google/protobuf/timestamp.proto", "imported twice"],
    [
      in3("google.protobuf.Timestamp a = 1; google.protobuf.Timestamp b = 2;"),
      "import google/protobuf/timestamp.proto",
      "needs this file to import",
    ],
    [
      { "main.proto": proto3('import "./b.proto"; message A { B b = 1; }'), "b.proto": proto3("message B {}") },
      "import ./b.proto",
      "takes no path",
    ],
    [
      {
        "main.proto": proto3('import "b.proto"; message A { C c = 1; }'),
        "b.proto": proto3('import "c.proto";'),
        "c.proto": proto3("message C {}"),
      },
      "import c.proto",
      "C is in c.proto",
    ],
    [
      { "main.proto": proto3('import "b.proto"; message A {}'), "b.proto": proto3('import "main.proto";') },
      "import b.proto",
      "no cycle",
    ],
    [
      { "main.proto": proto3('import "b.proto"; message A {}'), "b.proto": proto3(LITE) },
      "import b.proto",
      "LITE_RUNTIME",
    ],
    [proto2(`${LITE} option java_generic_services = true; message A {} service S {}`), "(root)", "no service"],
  ],
  names: [
    [in3("string a = 1; int32 a = 2;"), "A.a", "field A.a, which is already defined"],
    [in3("message B {} enum B { X = 0; }"), "A.B", "the message A.B has the same name"],
    [in3("string b = 1; message b {}"), "A.b", "the field A.b has the same name"],
    [in3("oneof a { string a = 1; }"), "A.a", "the oneof A.a has the same name"],
    [in3("oneof k { string a = 1; } oneof k { string b = 2; }"), "A.k", "already defined"],
    [proto3("enum E { UNKNOWN = 0; } enum F { UNKNOWN = 0; }"), "F.UNKNOWN", "the scope around its enum"],
    [proto3("enum E { X = 0; X = 1; }"), "E.X", "already defined"],
    [proto3("enum E { E = 0; }"), "E.E", "the enum E has the same name"],
    [in3("map<string, string> tags = 1; message TagsEntry {}"), "A.TagsEntry", "makes for the map A.tags"],
    [in3("", "service A {}"), "A", "the message A has the same name"],
    [in3("", "service S { rpc Get(A) returns (A); rpc Get(A) returns (A); }"), "S.Get", "already defined"],
    [in2("optional group Line = 1 {} optional int32 line = 2;"), "A.line", "the field A.Line has the same name"],
    [
      { "main.proto": proto3('import "b.proto"; message A { string a = 1; }'), "b.proto": in3("string a = 1;") },
      "A",
      "already defined in b.proto",
    ],
    [
      { "main.proto": proto3('package A.v1; import "b.proto"; message B {}'), "b.proto": in3("") },
      "package",
      "the message A in b.proto",
    ],
    [in3("string order-id = 1;"), "A.order-id", "cannot read the name order-id"],
    [proto3("message 3D {}"), "3D", "cannot read the name 3D"],
    [proto3("package my-shop.v1; message A {}"), "package", "cannot read the name my-shop.v1"],
    [proto3("package .shop; message A {}"), "package", "cannot read the name .shop"],
    [proto3(`package ${"a.".repeat(101)}a; message A {}`), "package", "101 parts"],
    [in2("optional group _line = 1 {}"), "A._line", "a capital letter"],
  ],
  numbers: [
    [in3("string a = 0;"), "A.a", "only 1 to 536870911"],
    [in3("string a = -1;"), "A.a", "only 1 to 536870911"],
    [in3("string a = 536870912;"), "A.a", "only 1 to 536870911"],
    [in3("string a = 19000;"), "A.a", "19000 to 19999"],
    [in2("optional group G = 1 { optional string a = 19999; }"), "A.G.a", "19000 to 19999"],
    [in3("reserved 1, 5 to max; string a = 7;"), "A.a", "its number, 7, is reserved"],
    [in3('reserved "a"; string a = 1;'), "A.a", "its name is reserved"],
    [proto3("enum E { reserved -3 to -1; X = 0; Y = -2; }"), "E.Y", "its number, -2, is reserved"],
    [proto3('enum E { reserved "X"; X = 0; }'), "E.X", "its name is reserved"],
    [in3('reserved "a", "a";'), "A", 'reserves "a" twice'],
    [in3("reserved 1 to 5; reserved 5 to 9;"), "A", "overlaps reserved 1 to 5"],
    [proto3("enum E { reserved 2, 2; X = 0; }"), "E", "overlaps reserved 2"],
    [in3("reserved 5 to 2;"), "A", "ends before it starts"],
    [in3("reserved 0;"), "A", "run from 1"],
    [in3("reserved 2147483647;"), "A", "run from 1"],
    [in2("extensions 1 to 536870912;"), "A", "run from 1"],
    [in2("extensions 1 to 9, 9 to max;"), "A", "overlaps extensions 1 to 9"],
    [in2("extensions 1 to 9; reserved 3;"), "A", "overlaps extensions 1 to 9"],
    [in2("extensions 1 to 9; optional string a = 9;"), "A.a", "kept for extensions"],
  ],
  references: [
    [in3("map<string, Lin> a = 1;", "message Line {}"), "A.a", "nothing named Lin for A.a. Did you mean Line?"],
    [in3("message B {} B.C c = 1;", "message B { message C {} }"), "A.c", "takes B for the message A.B"],
    [
      proto3(`package shop.google; ${TIMESTAMP} message A { google.protobuf.Timestamp a = 1; }`),
      "A.a",
      "the package shop.google",
    ],
    [in3("map<string, TagsEntry> tags = 1;", "message TagsEntry {}"), "A.tags", "makes for the map"],
    [proto3("package group.v1; message A { group.v1.A a = 1; }"), "A.a", "the keyword group"],
    [proto3("package message; message A { message.A a = 1; }"), "A.a", "the keyword message"],
    [
      proto3("package stream; message A {} service S { rpc Get(stream.A) returns (A); }"),
      "S.Get",
      "the keyword stream",
    ],
    [in3("", "service S { rpc Get(string) returns (A); }"), "S.Get", "which string is not"],
    [in3("", "enum E { X = 0; } service S { rpc Get(A) returns (E); }"), "S.Get", "the enum E"],
    [in3("", "service S { rpc A(A) returns (.A); }"), "S.A", "the method S.A"],
    [proto2("enum E { X = 0; } extend E { optional int32 a = 1; }"), "E", "the enum E"],
  ],
  messages: [
    [in3("oneof k {}"), "A.k", "has no field"],
    [in3("extensions 1 to 9;"), "A", "extension range"],
    [in3("option map_entry = true; string key = 1; string value = 2;"), "A", "map_entry"],
    [in2("option message_set_wire_format = true; optional int32 a = 1;"), "A", "without fields"],
    [in3("string order_id = 1; string orderId = 2;"), "A.orderId", "both orderId in camel case"],
    [in3('string a_b = 1; string aB = 2 [json_name = "c"];'), "A.aB", "both aB in camel case"],
    [in3('string a = 1; string b = 2 [json_name = "a"];'), "A.b", "the same JSON name, a"],
    [
      in2('optional string a = 1 [json_name = "c"]; optional string b = 2 [json_name = "c"];'),
      "A.b",
      "the same JSON name, c",
    ],
    [in3('string a = 1 [json_name = "[a]"];'), "A.a", "in brackets"],
  ],
  fields: [
    [in3("optional group G = 1 {}"), "A.G", "is a group"],
    [
      { "main.proto": proto3('import "b.proto"; message A { E e = 1; }'), "b.proto": proto2("enum E { X = 0; }") },
      "A.e",
      "the proto2 enum E",
    ],
    [in3("oneof k { map<string, string> a = 1; }"), "A.a", "a map in a oneof"],
    [in3("map<string, map<string, string>> a = 1;"), "A.a", "a map in a map"],
    [in2("extensions 1;", "extend A { map<string, string> a = 1; }"), "A.a", "a map in an extension"],
    [in2("map<string, E> a = 1;", "enum E { X = 1; }"), "A.a", "first constant to be 0"],
    [in3("int32 a = 1 [default = 1];"), "A.a", "not allow in proto3"],
    [in2("repeated int32 a = 1 [default = 1];"), "A.a", "for a list"],
    [in2("optional A a = 1 [default = X];"), "A.a", "for a message"],
    [in2("optional int32 a = 1 [default = 2147483648];"), "A.a", "from -2147483648 to 2147483647"],
    [in2("optional uint64 a = 1 [default = -0];"), "A.a", "from 0 to 18446744073709551615"],
    [in2("optional int32 a = 1 [default = 1.0];"), "A.a", "an integer"],
    [in2("optional float a = 1 [default = 1.5f];"), "A.a", "a number"],
    [in2("optional bool a = 1 [default = 1];"), "A.a", "true or false"],
    [in2("optional string a = 1 [default = x];"), "A.a", "a string in quotes"],
    [in2('optional E a = 1 [default = "X"];', "enum E { X = 0; Y = 1; }"), "A.a", "X or Y, without quotes"],
    [in3("repeated string a = 1 [packed = true];"), "A.a", "has packed"],
    [in3("int32 a = 1 [packed = true];"), "A.a", "has packed"],
    [in3("repeated A a = 1 [packed = true];"), "A.a", "has packed"],
    [in3("string a = 1 [lazy = true];"), "A.a", "has lazy"],
    [in3("int32 a = 1 [jstype = JS_STRING];"), "A.a", "has jstype"],
  ],
  enums: [
    [proto3("enum E {}"), "E", "no constant"],
    [proto3("enum E { X = 1; Y = 0; }"), "E", "first constant of E to be 0"],
    [proto3("enum E { X = 0; Y = 0; }"), "E.Y", "X has the same number"],
    [proto3("enum E { option allow_alias = true; X = 0; }"), "E", "no two constants"],
    [proto3("enum E { option allow_alias = false; X = 0; }"), "E", "no two constants"],
    [proto3("enum PayKind { PAY_KIND_CARD = 0; card = 1; }"), "PayKind.card", "become Card"],
    [proto2("enum E { open = 0; OPEN = 1; }"), "E.OPEN", "become Open"],
  ],
  extensions: [
    [in2("extensions 5 to 9;", "extend A { optional int32 b = 1; }"), "A.b", "does not keep 1"],
    [in2("", "extend A { optional group G = 1 {} }"), "A.G", "does not keep 1"],
    [in2("extensions 5 to max;", "extend A { optional int32 b = 536870912; }"), "A.b", "does not keep"],
    [in2("extensions 1;", "extend A { optional int32 b = 1; optional int32 c = 1; }"), "A.c", "b has the same number"],
    [in2("extensions 1;", "extend A { required int32 b = 1; }"), "A.b", "to be required"],
    [in2("extensions 1;", 'extend A { optional int32 b = 1 [json_name = "c"]; }'), "A.b", "json_name"],
    [in3("", "extend A { int32 b = 1; }"), "A.b", "only to define options"],
    [
      in2("option message_set_wire_format = true; extensions 4 to max;", "extend A { optional int32 b = 4; }"),
      "A.b",
      "an optional message",
    ],
    [
      proto2(`${DESCRIPTOR} ${LITE} extend google.protobuf.FileOptions { optional int32 b = 5000; }`),
      "google.protobuf.FileOptions.b",
      "LITE_RUNTIME",
    ],
    [
      proto3("extend google.protobuf.FileOptions { int32 b = 5000; }"),
      "import google/protobuf/descriptor.proto",
      "needs this file to import",
    ],
  ],
  options: [
    [in3("", 'option java_pakage = "a";'), "option java_pakage", "Did you mean java_package?"],
    [in3("", "option java_package = shop;"), "option java_package", "a string in quotes"],
    [in3("", 'option go_package = "a"; option go_package = "b";'), "option go_package", "already set"],
    [in3("", "option optimize_for = FAST;"), "option optimize_for", "SPEED, CODE_SIZE or LITE_RUNTIME"],
    [in3("", "option features.field_presence = EXPLICIT;"), "option features.field_presence", "only for editions"],
    [in3("option packed = true;"), "A", "no message option has that name"],
    [in3("option [deprecated] = true;"), "A", "cannot read that name"],
    [in3("oneof k { option deprecated = true; string a = 1; }"), "A.k", "no oneof option"],
    [proto3('enum E { X = 0 [deprecated = "true"]; }'), "E.X", "true or false"],
    [in3("", "service S { rpc Get(A) returns (A) { option idempotency_level = 1; } }"), "S.Get", "IDEMPOTENT"],
    [in3("string a = 1 [json_name = b];"), "A.a", "a string in quotes"],
    [in3('string a = 1 [json_name = "b\\0"];'), "A.a", "without \\0"],
    [in2("optional int32 a = 1 [default = 1, default = 1];"), "A.a", "already set"],
    [in3("string a = 1 [(size) = 1];"), "A.a", "nothing named size"],
    [
      in3('string a = 1 [(confluent.field_meta).doc = "b"];'),
      "import confluent/meta.proto",
      "confluent.field_meta is in",
    ],
    [in2("extensions 1 to 9 [deprecated = true];"), "A", "no extension range option"],
    [custom("(rule) = { [less]: 1 }"), "A.a", "Rule has no field [less]"],
    [custom('(rule) = { [more]: "a" }'), "A.a", "more must be an integer"],
    [custom("(rule) = { min: 1 }, (rule).min = 2"), "A.a", "already set"],
    [custom("size = 1"), "A.a", "written in parentheses"],
    [custom('(owner) = "b"'), "A.a", "does not extend FieldOptions"],
    [custom("(Rule) = 1"), "A.a", "names the message Rule"],
    [custom('(size) = "1"'), "A.a", "size must be an integer"],
    [custom("(size).a = 1"), "A.a", "(size) is not a message"],
    [custom("(size) = {}"), "A.a", "size must be an integer"],
    [custom('(tag) = ["a"]'), "A.a", "only within braces"],
    [custom("(rule) = 1"), "A.a", "a message in braces"],
    [custom("(rules).min = 1"), "A.a", "(rules) is repeated"],
    [custom("(rule).mim = 1"), "A.a", "Rule has no field mim. Did you mean min?"],
    [custom("(rule).min = 1, (.rule).min = 2"), "A.a", "already set"],
    [custom("(rule).min = 1, (rule) = {}"), "A.a", "already set"],
    [custom("(rule) = { not { max: 1 } }"), "A.a", "Rule has no field max"],
    [custom("(rule) = { min: -1 }"), "A.a", "min must be an integer from 0"],
    [custom("(rule) = { min: 1 min: 2 }"), "A.a", "min is set twice"],
    [custom("(rule) = { min: [1] }"), "A.a", "min cannot be a list"],
    [custom('(rule) = { in: [["a"]] }'), "A.a", "a list of lists"],
    [custom('(rule) = { x: "a" y: "b" }'), "A.a", "x and y are in one oneof"],
    [custom("(rule) = { mode: 2 }"), "A.a", "mode must be ON"],
    [custom("(rule) = { key {} }"), "A.a", "Key requires id"],
    [custom('(rule) = { sizes { key: "a" value: "b" } }'), "A.a", "value must be an integer"],
    [custom('(rule) = { sizes: "a" }'), "A.a", "sizes must be a message"],
  ],
};

/** Only Karapace accepts these. */
export const REFUSED_AFTER_KARAPACE = [
  [in3("map<double, string> a = 1;"), "A.a", "double as the key"],
  [in3("Line a = 1;", "message B { message Line {} }"), "A.a", "Did you mean B.Line?"],
  [in3("", "service S { rpc Get(A) returns (Reply); }"), "S.Get", "nothing named Reply"],
  [proto2("message A {} extend B { optional int32 b = 1; }"), "B", "nothing named B"],
];

/** Each is close to a cause above. */
export const COMPILED = [
  nest(31),
  proto3(`package ${"a.".repeat(100)}a; message A {}`),
  in3('; string a = 1 [json_name = "\\x41\\101\\u0041\\U0001F600\\?\\\\d" "b"]; // /* /*\n/** a // b */'),
  in3("string a = 536870911; string b = 18999; string c = 20000; string d = 07; string e = 0x10;"),
  in3('reserved 1 to 4, 5, 19000 to 19999, 536870912; reserved "A", "not a name"; string a = 6;'),
  in3("string message = 1; string package = 2; string reserved = 3; string extend = 4;"),
  in3("B B = 1; string C = 2; C.D d = 3;", "message B {} message C { message D {} }"),
  in3("enum E { UNKNOWN = 0; }", "enum F { UNKNOWN = 0; }"),
  in3("string id = 1; string Id = 2; string order_id = 3; string orderid = 4;"),
  in3('string a = 1 [json_name = "b"]; string b = 2 [json_name = "a"];'),
  in3("option deprecated_legacy_json_field_conflicts = true; string a_b = 1; string aB = 2;"),
  in2('optional string a_b = 1; optional string aB = 2; optional string c = 3 [json_name = "aB"];'),
  in3("repeated E a = 1 [packed = true]; string b = 2 [packed = false]; A c = 3 [lazy = true];", "enum E { X = 0; }"),
  in3("sfixed64 a = 1 [jstype = JS_STRING]; string b = 2 [jstype = JS_NORMAL]; map<bool, A> c = 3;"),
  in2("optional int32 a = 1 [default = -0x80000000]; optional uint32 b = 2 [default = 037777777777];"),
  in2(
    "optional float a = 1 [default = -inf]; optional double b = 2 [default = .5e-3]; optional float c = 3 [default = 0x1];",
  ),
  in2("optional group G = 1 { optional A a = 1; } map<string, G> b = 2; oneof k { group H = 3 {} }"),
  in2("extensions 1 to max; extend A { optional group G = 1 {} repeated int32 b = 2 [packed = true]; }"),
  in2("option message_set_wire_format = true; extensions 4 to max;", "extend A { optional A b = 536870912; }"),
  in2("extensions 1 to 9 [verification = UNVERIFIED]; extensions 10 [verification = UNVERIFIED];"),
  custom("(rule) = { not { min: 1 } }, (rule).min = 2, (rule).not.on = true"),
  proto3("enum E { extend = 0; }"),
  proto2("enum E { X = 1; Y = -1; reserved 2 to max; }"),
  proto2("enum E { option deprecated_legacy_json_field_conflicts = true; open = 0; OPEN = 1; }"),
  proto3("enum E { option allow_alias = true; E_X = 0; x = 0; A_B = 1; AB = 2; }"),
  proto3("package message; message A { repeated message.A a = 1; .message.A b = 2; map<string, message.A> c = 3; }"),
  proto3(`${DESCRIPTOR} extend google.protobuf.EnumOptions { int32 b = 5000; } enum E { option (b) = -1; X = 0; }`),
  {
    "main.proto": proto3('import "b.proto"; message A { C c = 1; google.protobuf.Timestamp t = 2; }'),
    "b.proto": proto3('import public "c.proto";'),
    "c.proto": proto3(`import public "google/protobuf/timestamp.proto"; message C {}`),
  },
  {
    "main.proto": proto3('package a.b; import "b.proto"; message A { c.C c = 1; }'),
    "b.proto": proto3('package a.c; import "c.proto"; message C {}'),
    "c.proto": proto3("package a.b.c;"),
  },
  {
    "main.proto": proto3('import "b.proto"; message A { B b = 1; }'),
    "b.proto": proto2("message B { optional E e = 1; } enum E { X = 1; }"),
  },
  { "main.proto": proto3(`import "b.proto"; ${LITE} message A {}`), "b.proto": proto3(LITE) },
  custom('(rule).min = 1, (rule).not.min = 2, (rule).in = "a", (rule).in = "b", (rule).(more) = 1, (rate) = -inf'),
  custom('(rules) = {}, (rules) = { in: ["a: b", "]"] in: [] in: "c" }, (tag) = "a", (tag) = "a"'),
  custom("(rule) = { on: t, mode: 1; rate: 1. not: { on: True rate: -Infinity } old: 1 [more]: 2 Part { n: 1 } }"),
  custom('(rule) = { sizes: [{ key: "a" value: 1 }, { key: "b" }] key { id: "a" } }'),
];

const PUBLIC_TIMESTAMP = TIMESTAMP.replace("import", "import public");

/** A schema that protoc refuses, and what `--fix` makes of it. */
export const REPAIRED = [
  [proto3(`${TIMESTAMP}\n${TIMESTAMP}\nmessage A {}`), proto3(`${TIMESTAMP}\nmessage A {}`)],
  [proto3(`${TIMESTAMP} // why\n${PUBLIC_TIMESTAMP}`), proto3(`// why\n${PUBLIC_TIMESTAMP}`)],
  [proto3(`${PUBLIC_TIMESTAMP}\n${PUBLIC_TIMESTAMP}`), proto3(PUBLIC_TIMESTAMP)],
  [in3('reserved 1, "a", "b", 2;'), in3('reserved 1; reserved "a", "b"; reserved 2;')],
  [in3('reserved "a", "b", "a";'), in3('reserved "a", "b";')],
  [in3("reserved 1, 1 to 5; reserved 3 to 4;"), in3("reserved 1 to 5;")],
  [in3("int32 a = 008;"), in3("int32 a = 8;")],
  [in3("string a = 1 [packed = true];"), in3("string a = 1;")],
  [in3("string a = 1 [lazy = true, deprecated = true];"), in3("string a = 1 [deprecated = true];")],
  [in3("string a = 1 [deprecated = true, deprecated = true];"), in3("string a = 1 [deprecated = true];")],
  [proto3("enum E {\n  option allow_alias = true;\n  X = 0;\n}"), proto3("enum E {\n  X = 0;\n}")],
  [
    in3("message B {} B.C c = 1;", "message B { message C {} }"),
    in3("message B {} .B.C c = 1;", "message B { message C {} }"),
  ],
  [in2("extensions 1; extend A { optional int32 b = 1;; }"), in2("extensions 1; extend A { optional int32 b = 1; }")],
];
