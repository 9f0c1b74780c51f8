import { describe, expect, it } from "vitest";
import { field, record } from "../support/schemas.js";
import { diagnose, findings, outcomes, testCases } from "./engine-support.js";

const order = (...fields) => record("Order", ...fields);
const of = (type) => order(field("value", type));
const types = (reader, writer) => ({ reader: of(reader), writer: of(writer) });
const ID = field("id", "long");
const text = (name, more = {}) => field(name, "string", more);
const optional = (name, more = {}) => text(name, { default: "", ...more });
const status = (symbols, more = {}) => ({ type: "enum", name: "Status", symbols, ...more });
const fixed = (name, size, more = {}) => ({ type: "fixed", name, size, ...more });
const logical = (type, logicalType, more = {}) => ({ type, logicalType, ...more });
const decimal = (precision, scale) => logical("bytes", "decimal", { precision, scale });

describe("fields", () => {
  const former = order(ID, text("email"));
  testCases("avro", [
    ["a projection reads", { reader: order(ID), writer: order(text("email"), ID) }, []],
    ["a needed field is missing", { reader: former, writer: order(ID) }, ["field-removed-without-default Order.email"]],
    ["a consumer may be ahead", { reader: order(ID, optional("email")), writer: order(ID), former: order(ID) }, []],
    [
      "a lost field falls back",
      { reader: order(optional("email")), writer: order(ID), former },
      ["fallback Order.email"],
    ],
    [
      "a renamed field is misread",
      { reader: order(optional("email")), writer: order(ID, text("contact")), former },
      ["field-renamed-without-alias Order.email"],
    ],
    [
      "a field of the producer's in the same place is no rename",
      { reader: order(ID, optional("email_address")), writer: former, former },
      [],
    ],
    [
      "a field that was there before is no successor",
      { reader: order(optional("email")), writer: order(text("email2")), former: order(text("email"), text("email2")) },
      ["fallback Order.email"],
    ],
    [
      "a consumer may read both names",
      { reader: order(optional("email"), optional("contact")), writer: order(ID, text("contact")), former },
      ["fallback Order.email"],
    ],
    [
      "the writer's alias shows a rename",
      { reader: order(optional("email")), writer: order(text("contact", { aliases: ["email"] })) },
      ["field-renamed-without-alias Order.email"],
    ],
    [
      "another spelling shows a rename",
      { reader: order(optional("user_id")), writer: order(text("userId")) },
      ["field-renamed-without-alias Order.user_id"],
    ],
    ["its own alias follows a rename", { reader: order(text("contact", { aliases: ["email"] })), writer: former }, []],
    [
      "its own name as an alias is harmless",
      { reader: order(text("email", { aliases: ["email"] })), writer: former },
      [],
    ],
    [
      "an alias makes two fields one",
      { reader: order(text("a", { aliases: ["b"] })), writer: order(text("a"), text("b")) },
      ["field-alias-ambiguous Order.a"],
    ],
    [
      "an alias takes another field's value",
      { reader: order(optional("email"), text("contact", { aliases: ["email"] })), writer: former },
      ["field-unfilled Order.email"],
    ],
    [
      "an alias is ignored in another namespace",
      {
        reader: { ...order(text("contact", { aliases: ["email"] })), namespace: "a" },
        writer: { ...former, namespace: "b" },
      },
      ["field-unfilled Order.contact"],
    ],
    [
      "a default is unusable",
      { reader: order(field("code", fixed("Code", 3), { default: "" })), writer: order(ID) },
      ["default-unusable Order.code"],
    ],
  ]);
});

describe("types", () => {
  const array = (items) => ({ type: "array", items });
  testCases("avro", [
    ["a promotion reads", types("long", "int"), []],
    ["a narrower type fails", types("int", "long"), ["type-changed Order.value"]],
    ["null is not expected", types("string", ["null", "string"]), ["type-changed Order.value"]],
    [
      "several branches are one finding",
      types(["null", "string"], ["int", "boolean"]),
      ["union-branch-missing Order.value"],
    ],
    [
      "items are compared",
      types(array("int"), ["null", array("long")]),
      ["type-changed Order.value", "type-changed Order.value"],
    ],
    ["a namespace is ignored", { reader: { ...order(ID), namespace: "billing" }, writer: order(ID, text("a")) }, []],
    ["another name fails", { reader: record("View", ID), writer: order(ID) }, ["name-changed View"]],
    ["an alias mends the name", { reader: { ...record("View", ID), aliases: ["Order"] }, writer: order(ID) }, []],
    [
      "an optional record has another name",
      types(["null", record("Place")], ["null", record("Address", ID)]),
      ["name-changed Order.value"],
    ],
    ["a size differs", types(fixed("Hash", 4), fixed("Hash", 8)), ["fixed-size-changed Order.value"]],
    [
      "an alias picks the wrong branch",
      types([fixed("Hash", 8), fixed("Long", 16, { aliases: ["Hash"] })], fixed("Hash", 8)),
      ["fixed-size-changed Order.value"],
    ],
    [
      "a union goes by full names",
      types(["null", fixed("a.Hash", 8)], fixed("b.Hash", 8)),
      ["union-branch-moved Order.value"],
    ],
    ["a symbol is unknown", types(status(["A"]), status(["A", "B"])), ["enum-symbol-missing Order.value"]],
    [
      "a default absorbs a symbol",
      types(status(["A"], { default: "A" }), status(["A", "B"])),
      ["fallback Order.value"],
    ],
    [
      "a unit differs",
      types(logical("long", "timestamp-millis"), logical("long", "timestamp-micros")),
      ["logical-type-changed Order.value"],
    ],
    ["a scale differs", types(decimal(9, 4), decimal(9, 2)), ["decimal-changed Order.value"]],
    ["a precision is lower", types(decimal(4, 2), decimal(9, 2)), ["decimal-changed Order.value"]],
    ["a precision is higher", types(decimal(18, 2), decimal(9, 2)), []],
    ["a string reads UUIDs", types("string", logical("string", "uuid")), []],
    ["only UUIDs are read", types(logical("string", "uuid"), "string"), ["logical-type-changed Order.value"]],
    ["a float rounds", types("float", "int"), ["precision-lost Order.value"]],
    ["bytes are read as text", types("string", "bytes"), ["bytes-read-as-text Order.value"]],
  ]);

  it("lets a consumer choose a double for a long, but not a producer", async () => {
    expect(await outcomes("avro", types("double", "long"))).toEqual(["precision-lost Order.value"]);
    expect(await outcomes("avro", { ...types("double", "long"), asker: "consumer" })).toEqual(["fallback Order.value"]);
  });
});

describe("a finding", () => {
  const question = { reader: order(text("email")), writer: order(ID) };

  it("tells a producer whom to deploy first", async () => {
    expect(await findings("avro", question)).toMatchObject([
      {
        ...{ rule: "consumer/cannot-read", severity: "risky", consumer: "billing", direction: "forward" },
        registryCodes: [],
        message: "billing fails on Order.email: it needs the field, and this version does not write it.",
        fix: {
          description: "In the schema of billing, give email a default, and deploy it first. Or else write email.",
        },
        example: { json: '{"id":1}', hex: "02", outcome: expect.stringMatching(/^Instances of billing fail at Order/) },
      },
    ]);
  });

  it("tells a consumer how to change its own schema", async () => {
    expect(await findings("avro", { ...question, asker: "consumer" })).toMatchObject([
      {
        direction: "backward",
        message: "billing fails on Order.email: it needs the field, and the producer does not write it.",
        fix: { description: "In this schema, give email a default." },
        example: { outcome: expect.stringMatching(/^Consumers with billing fail/) },
      },
    ]);
  });

  it("has no repair and no refusal", async () => {
    const [diagnostic] = await diagnose("avro", question);
    expect([diagnostic.repair, diagnostic.refusal]).toEqual([undefined, undefined]);
  });
});

it("follows a record that holds itself", async () => {
  const list = (type) => order(field("value", type), field("next", ["null", "Order"]));
  expect(await outcomes("avro", { reader: list("int"), writer: list("long") })).toEqual(["type-changed Order.value"]);
});
