import { describe, expect, it } from "vitest";
import { lintWith, paths } from "../support/lint-schema.js";
import { proto3 } from "../support/schemas.js";

describe("lint/enum-zero-has-meaning", () => {
  const lint = (schema, references) => lintWith("enum-zero-has-meaning", "protobuf", schema, { references });
  const withZero = (name, zero) => lint(proto3(`enum ${name} { ${zero} = 0; OTHER = 1; }`));

  it.each([
    "ORDER_STATUS_UNSPECIFIED",
    "UNKNOWN",
    "INVALID_ORDER_STATUS",
    "STATUS_NONE",
    "OrderStatusUnset",
    "kUndefined",
    "statusunknown",
    "NOT_SET",
    "DEFAULT",
    "N_A",
    "ORDER_STATUS_DO_NOT_USE",
    "NO_STATUS",
  ])("is quiet on %s", (zero) => {
    expect(withZero("OrderStatus", zero)).toEqual([]);
  });

  it.each([
    ["OrderStatus", "PAID"],
    ["OrderStatus", "ORDER_STATUS_OK"],
    ["OrderStatus", "NO_CHANGE"],
    ["OrderStatus", "INVALIDATED"],
    ["DefaultAction", "DEFAULT_ACTION_DENY"],
    ["UnknownFields", "UNKNOWN_FIELDS_KEEP"],
  ])("reports %s with the zero %s", (name, zero) => {
    expect(paths(withZero(name, zero))).toEqual([name]);
  });

  it("reports an enum that is in a list and in a plain field", () => {
    expect(paths(lint(proto3("enum E { PAID = 0; } message A { repeated E a = 1; E b = 2; }")))).toEqual(["E"]);
  });

  it("points at the constant, and proposes a name", () => {
    expect(lint(proto3("message Order { enum PayKind { CARD = 0; } }"))).toMatchObject([
      {
        path: "Order.PayKind",
        span: { name: "CARD" },
        message: "CARD is the zero of Order.PayKind, so a field that was never set reads as CARD.",
        fix: expect.stringContaining("PAY_KIND_UNSPECIFIED = 0"),
      },
    ]);
  });

  it.each([
    ["a zero with an alias that means no value", "enum E { option allow_alias = true; PLAIN = 0; NONE = 0; }"],
    ["an enum that protoc refuses", "enum E { PAID = 1; } enum F {}"],
    [
      "an enum that is only in lists and maps",
      "enum E { PAID = 0; } message A { repeated E a = 1; map<string, E> b = 2; }",
    ],
    ["an imported enum", 'import "e.proto"; message A { E e = 1; }'],
  ])("is quiet on %s", (_, body) => {
    expect(lint(proto3(body), { "e.proto": proto3("enum E { PAID = 0; }") })).toEqual([]);
  });

  it.each([
    ["optional E a = 1; optional E b = 2;", ["E"]],
    ["optional group G = 1 { optional E a = 1; }", ["E"]],
    ["optional E a = 1 [default = PAID];", []],
    ["required E a = 1; repeated E b = 2; oneof k { E c = 3; }", []],
    ["optional Safe a = 1;", []],
    ["", []],
  ])("in proto2, goes by the fields that rely on the first constant: %s", (fields, expected) => {
    const enums = "enum E { PAID = 1; UNKNOWN = 0; } enum Safe { UNSET = 1; OPEN = 0; }";
    expect(paths(lint(`message A { ${fields} } ${enums}`))).toEqual(expected);
  });

  it("in proto2, reports the field if its enum is imported from proto2", () => {
    const references = { "e.proto": "enum E { PAID = 1; }", "f.proto": proto3("enum F { OPEN = 0; }") };
    const schema = `import "e.proto"; import "f.proto"; import "google/protobuf/descriptor.proto";
      message A { optional E e = 1; optional F f = 2; optional google.protobuf.FieldOptions.CType c = 3; }`;
    expect(paths(lint(schema, references))).toEqual(["A.e"]);
  });
});

describe("lint/required-field", () => {
  const lint = (schema) =>
    lintWith("required-field", "protobuf", schema, {
      references: { "b.proto": "message B { required int32 b = 1; }" },
    });

  it.each([
    ["message A { required int32 a = 1; optional int32 b = 2; repeated int32 c = 3; }", ["A.a"]],
    ["message A { message Line { required int32 a = 1; } }", ["A.Line.a"]],
    ["message A { required group G = 1 { required int32 a = 1; } }", ["A.G", "A.G.a"]],
    ['import "b.proto"; message A { optional B b = 1; }', []],
    ["message A { extensions 1; } extend A { required int32 a = 1; }", []],
  ])("%s", (schema, expected) => {
    expect(paths(lint(schema))).toEqual(expected);
  });
});
