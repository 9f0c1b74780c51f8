import { describe, expect, it } from "vitest";
import { field, record } from "../support/schemas.js";
import { findingsOf, HARMLESS, shown } from "./support.js";

const crate = (...fields) => record("Crate", ...fields);
const holding = (...types) => types.map((type) => crate(field("x", type)));
const grade = (symbols, more = {}) => ({ type: "enum", name: "Grade", symbols, ...more });
const fixed = (size) => ({ type: "fixed", name: "Hash", size });

describe("the smallest message that shows a break", () => {
  it("has its JSON, its bytes and what the reader made of it", async () => {
    const id = field("order_id", "string");
    const versions = [
      record("Order", id, field("customer_email", "string")),
      record("Order", id, field("email", "string")),
    ];
    expect((await findingsOf("avro", versions))[0].example).toEqual({
      json: '{"order_id":"a","customer_email":"a"}',
      hex: "02610261",
      outcome: expect.stringMatching(/^New consumers fail at Order: the message has no field email/),
    });
  });

  it("holds the new symbol that a field's default does not excuse", async () => {
    const versions = [
      ["LOW", "HIGH"],
      ["LOW", "HIGH", "PRIME"],
    ].map((symbols) => crate(field("grade", grade(symbols), { default: "LOW" })));
    expect(await shown("avro", versions, { level: "FULL" })).toEqual(['{"grade":"PRIME"}']);
  });

  it.each([
    ["a long is narrowed", holding("long", "int"), '{"x":1}', "02"],
    ["a union loses a branch", holding(["null", "string", "long"], ["null", "string"]), '{"x":1}', "0402"],
    ["a field is no longer optional", holding(["string", "null"], "string"), '{"x":null}', "02"],
    ["a fixed grows", holding(fixed(2), fixed(4)), '{"x":"YWE="}', "6161"],
    [
      "a map's lists are retyped",
      holding(...["int", "boolean"].map((items) => ({ type: "map", values: { type: "array", items } }))),
      '{"x":{"a":[1]}}',
      "02026102020000",
    ],
  ])("%s", async (_, versions, json, hex) => {
    expect(await findingsOf("avro", versions)).toMatchObject([{ example: { json, hex } }]);
  });

  it("reaches a shared type where the reader still reads it, and ends a recursion", async () => {
    const next = field("next", ["Crate", "null"]);
    const before = crate(field("old", ["null", grade(["A", "B"])]), next, field("kept", ["null", "Grade"]));
    const after = crate(next, field("kept", ["null", grade(["A"])]));
    expect(await shown("avro", [before, after])).toEqual(['{"old":null,"next":null,"kept":"B"}']);
  });

  it("tells each finding's own failure, though the reader stops at the first", async () => {
    const findings = await findingsOf("avro", [
      crate(field("a", "long")),
      crate(field("b", "boolean"), field("a", "int")),
    ]);
    expect(findings.map(({ example }) => example.outcome)).toEqual([
      expect.stringContaining("no field b"),
      expect.stringContaining("Crate.a: the message holds long, which cannot be read as int"),
    ]);
  });

  it("is found for an earlier version whose names avsc would refuse", async () => {
    const before = { ...crate(field("größe", "int")), namespace: "cold-store.v1" };
    expect(await shown("avro", [before, crate(field("n", "boolean"))])).toEqual(['{"größe":1}']);
  });
});

describe("a break without an example", () => {
  it("harms no value where a field is its own alias", async () => {
    const versions = [crate(field("n", "int")), crate(field("n", "int", { aliases: ["n"] }))];
    expect(await shown("avro", versions)).toEqual([expect.stringMatching(HARMLESS)]);
  });

  it("has none where the writer's record must hold itself", async () => {
    const self = field("self", "Crate");
    expect(await shown("avro", [crate(self), crate(self, field("n", "int"))])).toEqual(["none found"]);
  });

  it("has none where the smallest message is vast", async () => {
    const versions = [crate(field("x", fixed(2 ** 30))), crate(field("n", "int"))];
    expect(await shown("avro", versions)).toEqual(["none found; the search reached its limit"]);
  });

  it("says why for a schema that is not valid", async () => {
    expect(await shown("avro", ['"int"', '"innt"'])).toEqual([expect.stringContaining("about the schema itself")]);
  });
});

it("thousands of findings get examples until their pair's budget is spent, the same ones each time", async () => {
  const wide = (type) => crate(...Array.from({ length: 3000 }, (_, at) => field(`f${at}`, type)));
  const texts = await shown("avro", [wide("long"), wide("int")]);
  expect(texts).toHaveLength(3000);
  expect([texts[0], texts.at(-1)]).toEqual([
    expect.stringMatching(/^\{"f0":1,/),
    "none found; the search reached its limit",
  ]);
  expect(await shown("avro", [wide("long"), wide("int")])).toEqual(texts);
});
