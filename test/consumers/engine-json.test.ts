import { describe, expect, it } from "vitest";
import { findings, outcomes, testCases } from "./engine-support.js";

const [STRING, INTEGER] = [{ type: "string" }, { type: "integer" }];
const CLOSED = { additionalProperties: false };
const object = (properties, more = {}) => ({ type: "object", properties, ...more });
const values = (reader, writer) => ({ reader: object({ value: reader }), writer: object({ value: writer }) });
const ORDER = object({ id: INTEGER, email: STRING });

describe("properties", () => {
  const byKind = {
    oneOf: ["a", "b"].map((kind) => object({ kind: { const: kind }, [kind]: INTEGER }, { required: ["kind"] })),
  };
  testCases("json", [
    ["an open consumer may lack one", { reader: object({ id: INTEGER }), writer: ORDER }, []],
    [
      "a consumer may be ahead",
      { reader: ORDER, writer: object({ id: INTEGER }), former: object({ id: INTEGER }) },
      [],
    ],
    [
      "a lost property falls back",
      { reader: ORDER, writer: object({ id: INTEGER }), former: ORDER },
      ["fallback email"],
    ],
    [
      "a closed consumer may have all",
      { reader: { ...ORDER, ...CLOSED }, writer: { ...ORDER, additionalProperties: true } },
      [],
    ],
    [
      "a closed consumer fails on each that it lacks",
      { reader: object({}, CLOSED), writer: ORDER },
      ["property-unknown-to-closed-reader id", "property-unknown-to-closed-reader email"],
    ],
    [
      "a required one may be left out",
      { reader: { ...ORDER, required: ["id"] }, writer: ORDER },
      ["property-required id"],
    ],
    [
      "a required one is lost",
      { reader: { ...ORDER, required: ["email"] }, writer: object({ id: INTEGER }), former: ORDER },
      ["property-required email"],
    ],
    [
      "one that a branch declares is read",
      { reader: object({ a: INTEGER }), writer: byKind, former: object({ a: INTEGER }) },
      [],
    ],
    ["one that a branch declares is compared", { reader: object({ a: STRING }), writer: byKind }, ["type-changed a"]],
    [
      "one that a clause declares is compared",
      { reader: object({ a: STRING }), writer: object({}, { if: { required: ["id"] }, else: object({ a: INTEGER }) }) },
      ["type-changed a"],
    ],
    [
      "a map declares every name",
      { reader: object({ a: STRING }), writer: { type: "object", additionalProperties: INTEGER } },
      ["type-changed a"],
    ],
    [
      "a free-form object holds anything",
      { reader: { type: "object", additionalProperties: STRING }, writer: { type: "object" } },
      ["constraint-unchecked *"],
    ],
    ["an empty object holds nothing", { reader: object({}, CLOSED), writer: { type: "object", maxProperties: 0 } }, []],
    ["only declared names count", { reader: { maxProperties: 2, propertyNames: { maxLength: 5 } }, writer: ORDER }, []],
    ["an undeclared one triggers nothing", { reader: { dependencies: { card: ["expiry"] } }, writer: ORDER }, []],
    [
      "a dependency is unmet",
      { reader: { dependencies: { id: ["email"] } }, writer: ORDER },
      ["dependency-stricter (root)"],
    ],
  ]);

  it("counts the names in a condition as declared, although they have no schema", async () => {
    const writer = { if: { required: ["gift"] }, else: { required: ["id"] } };
    expect(await outcomes("json", { reader: { ...writer, ...CLOSED }, writer })).toEqual([
      "property-unknown-to-closed-reader gift",
      "property-unknown-to-closed-reader id",
    ]);
  });

  it("holds only declared properties in an example", async () => {
    const branch = (kind) => object({ extra: STRING, kind: { const: kind } });
    const writer = object({ kind: { enum: ["a", "b", "c"] } });
    const [{ example }] = await findings("json", { reader: { anyOf: [branch("a"), branch("b")] }, writer });
    expect(Object.keys(JSON.parse(example.json))).toEqual(["kind"]);
  });
});

describe("values", () => {
  testCases("json", [
    ["a wider type reads", values({ type: ["number", "null"] }, INTEGER), []],
    [
      "another spelling reads",
      values({ anyOf: [{ type: "null" }, { allOf: [STRING] }] }, { type: ["string", "null"] }),
      [],
    ],
    ["a narrower type fails", values(INTEGER, { type: "number" }), ["type-changed value"]],
    ["a wrong type is one finding", values({ ...INTEGER, enum: [1] }, STRING), ["type-changed value"]],
    ["a value is unknown", values({ enum: ["a"] }, { enum: ["a", "b"] }), ["enum-value-missing value"]],
    ["a bound is tighter", values({ ...INTEGER, maximum: 9 }, INTEGER), ["bound-tighter value"]],
    ["a format bounds the length", values({ maxLength: 36 }, { ...STRING, format: "uuid" }), []],
    ["a format is stricter", values({ ...STRING, format: "email" }, STRING), ["format-changed value"]],
    ["a wider pattern reads", values({ pattern: "^[a-z]+$" }, { pattern: "^[a-c]+$" }), []],
    ["a listed value misses a pattern", values({ pattern: "^a" }, { enum: ["a", "b"] }), ["pattern-changed value"]],
    ["branches overlap", values({ oneOf: [STRING, { maxLength: 4 }] }, STRING), ["one-of-overlap value"]],
    ["an ignored keyword harms nothing", values({ dependentRequired: { id: ["email"] } }, ORDER), []],
  ]);

  it("names the values that are refused", async () => {
    expect(await findings("json", values({ enum: ["a"] }, { enum: ["a", "b"] }))).toMatchObject([
      {
        message: 'billing fails on value: its enum is ["a"], and this version can write "b".',
        example: { json: '{"value":"b"}', outcome: 'Instances of billing reject it: value must be "a".' },
      },
    ]);
  });
});

describe("what the search cannot decide", () => {
  it.each([
    ["two patterns", values({ not: { pattern: "^a" } }, { ...STRING, pattern: "b$" })],
    ["listed values and a format", values({ format: "uuid" }, { enum: ["a"] })],
  ])("is reported for %s", async (_, question) => {
    expect(await outcomes("json", question)).toEqual(["limit value"]);
    expect(await findings("json", question)).toMatchObject([
      { severity: "risky", consumer: "billing", message: expect.stringMatching(/^billing was not checked in full/) },
    ]);
  });
});
