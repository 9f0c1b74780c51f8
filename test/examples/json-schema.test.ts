import { describe, expect, it } from "vitest";
import { Folder } from "../support/folder.js";
import { findingsOf, HARMLESS, shown } from "./support.js";

const [STRING, INTEGER, NUMBER] = [{ type: "string" }, { type: "integer" }, { type: "number" }];
const MODERN = { $schema: "https://json-schema.org/draft/2020-12/schema" };
const DRAFT_4 = { $schema: "http://json-schema.org/draft-04/schema#" };
const object = (properties, more = {}) => ({ type: "object", properties, ...more });
const closed = (properties, required = []) => object(properties, { required, additionalProperties: false });
const gains = (schema, more) => [schema, { ...schema, ...more }];
const OVERLAPPING = [
  { ...STRING, minLength: 2 },
  { ...STRING, maxLength: 5 },
];

describe("the smallest message that shows a break", () => {
  it.each([
    [
      "a property is added to an open object",
      [object({ sku: STRING }), object({ sku: STRING, bay: INTEGER })],
      { bay: "a" },
    ],
    ["items must be unique", gains({ type: "array" }, { uniqueItems: true }), ["a", "a"]],
    ["multipleOf doubles", gains({ ...INTEGER, multipleOf: 5 }, { multipleOf: 10 }), 5],
    ["an enum loses null", [{ enum: [10, 20, null] }, { enum: [10, 20] }], null],
    ["anyOf becomes oneOf", [{ anyOf: OVERLAPPING }, { oneOf: OVERLAPPING }], "aa"],
    ["a number must be whole", [NUMBER, INTEGER], 1.5],
    ["null is dropped", [{ type: ["string", "null"] }, STRING], null],
    [
      "a closed object loses a property",
      [closed({ id: INTEGER, bay: INTEGER }, ["id"]), closed({ id: INTEGER }, ["id"])],
      { id: 1, bay: 1 },
    ],
    ["an object is closed", gains(object({ a: STRING }), { additionalProperties: false }), { b: "a" }],
    ["a dependency is added", gains(object({ card: STRING }), { dependencies: { card: ["expiry"] } }), { card: "a" }],
    ["a tuple gains an item", gains({ type: "array", items: [INTEGER] }, { items: [INTEGER, INTEGER] }), [1, "a"]],
    ["a not excludes more", [{ not: { enum: ["a"] } }, { not: { enum: ["a", "z"] } }], "z"],
    ["a pattern meets a length", gains({ ...STRING, pattern: "^SKU-\\d+$" }, { maxLength: 6 }), "SKU-111"],
    ["a format meets a length", gains({ ...STRING, format: "date" }, { maxLength: 6 }), "2026-01-01"],
    [
      "draft 4's bound is exclusive",
      gains({ ...DRAFT_4, ...INTEGER, minimum: 5, exclusiveMinimum: true }, { minimum: 9 }),
      6,
    ],
    ["unique items are many", gains({ type: "array", items: INTEGER, uniqueItems: true }, { maxItems: 2 }), [1, 2, 0]],
    ["more items must match", gains({ ...MODERN, type: "array", contains: { const: 7 } }, { minContains: 2 }), [7]],
    ["a property's name is an object's own", gains(object({ constructor: STRING }), { required: ["constructor"] }), {}],
  ])("%s", async (_, versions, message) => {
    expect(await shown("json", versions)).toEqual([JSON.stringify(message)]);
  });

  it("is read the other way under FORWARD", async () => {
    const [finding] = await findingsOf("json", [{ enum: ["a"] }, { enum: ["a", "b"] }], { level: "FORWARD" });
    expect(finding.example).toEqual({ json: '"b"', outcome: 'Existing consumers reject it: the message must be "a".' });
  });

  it("is each finding's own, though one message could fail for all", async () => {
    const before = object({ a: STRING, b: STRING, c: NUMBER });
    const findings = await findingsOf(
      "json",
      gains(before, { properties: { ...before.properties, c: INTEGER }, required: ["a", "b"] }),
    );
    expect(Object.fromEntries(findings.map(({ path, example }) => [path, example.outcome]))).toEqual({
      a: "New consumers reject it: the message must have the property a.",
      b: "New consumers reject it: the message must have the property b.",
      c: "New consumers reject it: c must be integer.",
    });
  });

  it("takes the branch that leads to the place, through recursion and an import", async () => {
    const payment = (kind, more) => closed({ kind: { const: kind }, ...more }, ["kind"]);
    const order = object(
      {
        parent: { $ref: "#" },
        payments: {
          type: "array",
          items: { oneOf: [payment("cash"), payment("card", { card: { $ref: "card.schema.json" } })] },
        },
        id: { ...STRING, format: "uuid" },
      },
      { required: ["id"] },
    );
    const repository = Folder.repository({ "order.schema.json": order, "card.schema.json": object({ cvc: INTEGER }) });
    repository.write({ "card.schema.json": object({ cvc: { ...INTEGER, maximum: 999 } }) });
    const { results } = await repository.check();
    expect(JSON.parse(results[1].findings[0].example.json)).toEqual({
      id: "00000000-0000-4000-a000-000000000001",
      payments: [{ kind: "card", card: { cvc: 1000 } }],
    });
  });
});

describe("a break without an example", () => {
  it.each([
    ["a const becomes an enum that holds it", [{ const: "a" }, { enum: ["a", "b"] }]],
    [
      "a bound is spelt another way",
      [
        { ...NUMBER, exclusiveMinimum: 0 },
        { ...NUMBER, minimum: 0 },
      ],
    ],
    ["disjoint branches move to oneOf", [{ anyOf: [STRING, INTEGER] }, { oneOf: [STRING, INTEGER] }]],
    ["the draft does not have the keyword", gains({ type: "array", contains: STRING }, { minContains: 2 })],
  ])("harms no value where %s", async (_, versions) => {
    expect(await shown("json", versions)).toEqual([expect.stringMatching(HARMLESS)]);
  });

  it.each([
    ["a pattern is wider", gains({ ...STRING, pattern: "^[a-c]$" }, { pattern: "^[a-z]$" })],
    ["only digits past 2^53 differ", ['{"enum":[9007199254740993,1]}', '{"enum":[9007199254740992,1]}']],
  ])("claims nothing where %s", async (_, versions) => {
    expect(await shown("json", versions)).toEqual(["none found"]);
  });

  it("says so where the writer could write nothing", async () => {
    const before = object({ id: false, n: NUMBER }, { required: ["id"] });
    const [reason] = await shown("json", gains(before, { properties: { id: false, n: INTEGER } }));
    expect(reason).toMatch(/^none exists; the writer's schema contradicts itself/);
  });
});

describe("a hostile schema", () => {
  it("cannot stall the search with a pattern that backtracks", async () => {
    const versions = gains({ ...STRING, minLength: 200 }, { pattern: "^(a+)+b$" });
    expect(await shown("json", versions)).toEqual([`"${"a".repeat(200)}"`]);
  });

  it.each(["^(?=(a*)*b)", "^(a*)*\\1b$", "((a{1000}){1000}){1000}"])("is given up on for %s", async (pattern) => {
    const versions = gains({ ...STRING, minLength: 200 }, { pattern });
    expect(await shown("json", versions)).toEqual(["none found; a pattern cannot be matched in bounded time"]);
  });

  const doubling = (link) => {
    const level = (at) => (at === 60 ? {} : link({ $ref: `#/definitions/${at + 1}` }));
    const definitions = Object.fromEntries(Array.from({ length: 61 }, (_, at) => [at, level(at)]));
    return [NUMBER, INTEGER].map((n) =>
      object({ n, big: { $ref: "#/definitions/0" } }, { required: ["big"], definitions }),
    );
  };
  it.each([
    ["a message of 2^60 values", doubling((next) => closed({ a: next, b: next }, ["a", "b"]))],
    ["2^60 references to follow", doubling((next) => ({ anyOf: [{ allOf: [next, { ...next, title: "" }] }] }))],
    ["a string of two gigabytes", gains(STRING, { maxLength: 2 ** 31 - 1 })],
    ["a list of a billion items", gains({ type: "array" }, { maxItems: 1e9 })],
  ])("ends the search where it asks for %s", async (_, versions) => {
    expect(await shown("json", versions)).toEqual(["none found; the search reached its limit"]);
  });
});
