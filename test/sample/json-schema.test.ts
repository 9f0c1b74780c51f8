import { Ajv2020 } from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { expect, it } from "vitest";
import { between, distinct, json, misfits, run } from "./support.js";

const $schema = "https://json-schema.org/draft/2020-12/schema";
const string = (more) => ({ type: "string", ...more });
const integer = (more) => ({ type: "integer", ...more });
const object = (properties, more) => ({ type: "object", properties, ...more });
const FORMATS = "date-time date time duration email hostname ipv4 ipv6 uri uri-template uuid json-pointer regex";

it.each([
  ...FORMATS.split(" ").map((format) => string({ format })),
  string({ format: "email", minLength: 60 }),
  string({ format: "uri", maxLength: 24 }),
  string({ pattern: "^[a-f0-9]+$", minLength: 64, maxLength: 64 }),
  string({ pattern: "^[A-Z]{2,}-\\d+$", minLength: 12, maxLength: 12 }),
  string({ pattern: "^(?=.*[A-Z])(?=.*\\d)(?=.*\\W).{8,}$" }),
  string({ pattern: "^\\p{Script=Greek}{3}(\\d)\\1$" }),
  string({ pattern: "^s3://", minLength: 20, not: { pattern: "a$" } }),
  string({ allOf: [{ pattern: "^a" }, { pattern: "z$" }] }),
  integer({ exclusiveMinimum: -50, exclusiveMaximum: -10 }),
  integer({ allOf: [{ multipleOf: 3 }, { multipleOf: 5 }], minimum: 5000 }),
  { type: "number", multipleOf: 0.01, exclusiveMinimum: 0, maximum: 1 },
  { type: "number", exclusiveMinimum: 1e-9, exclusiveMaximum: 2e-9 },
  { type: "array", prefixItems: [string(), integer()], items: false, minItems: 2 },
  { type: "array", items: { enum: [1, 2, 3, 4, 5] }, uniqueItems: true, minItems: 5 },
  { type: "array", items: integer(), contains: { const: 7 }, minContains: 2, maxContains: 2, minItems: 4 },
  { type: "object", patternProperties: { "^x-[a-z]+$": integer() }, additionalProperties: false, minProperties: 2 },
  { type: "object", propertyNames: { format: "uuid" }, additionalProperties: { type: "boolean" } },
  object({ a: integer(), b: integer(), c: integer() }, { maxProperties: 1, minProperties: 1 }),
  object({ a: integer(), b: integer() }, { dependentRequired: { a: ["c"] }, not: { required: ["a", "b"] } }),
  object({ a: integer(), b: integer() }, { oneOf: [{ required: ["a"] }, { required: ["b"] }] }),
  { allOf: [object({ a: integer() }, { unevaluatedProperties: false }), object({ b: integer() })] },
  { oneOf: [integer({ multipleOf: 2 }), integer({ multipleOf: 3 })] },
  object({ children: { type: "array", items: { $ref: "#" } }, n: integer() }, { required: ["children", "n"] }),
  { anyOf: [object({ l: { $ref: "#" }, r: { $ref: "#" } }, { required: ["l", "r"] }), integer()] },
])("makes varied values that ajv takes for %j", async (schema) => {
  const values = await json({ $schema, ...schema });
  expect(misfits(values, addFormats(new Ajv2020({ strict: false })).compile(schema))).toEqual([]);
  expect(distinct(values.map((value) => JSON.stringify(value))).length).toBeGreaterThan(15);
});

it("follows each of many conditions", async () => {
  const kinds = [..."abcdef"];
  // biome-ignore lint/suspicious/noThenProperty: it is JSON Schema's keyword
  const allOf = kinds.map((kind) => ({ if: object({ kind: { const: kind } }), then: { required: [kind] } }));
  const values = await json(object({ kind: { enum: kinds } }, { required: ["kind"], allOf }));
  expect(distinct(values.map((value) => Object.keys(value).join()))).toEqual(kinds.map((kind) => `kind,${kind}`));
});

it("reads draft 4, and references to other files", async () => {
  const draft4 = "http://json-schema.org/draft-04/schema#";
  const files = {
    "n.json": JSON.stringify(integer({ $schema: draft4, minimum: 1, exclusiveMinimum: true, maximum: 3 })),
  };
  const values = await json({ $schema: draft4, type: "array", items: [{ $ref: "n.json" }] }, { files });
  expect(distinct(values.flat())).toEqual([2, 3]);
});

it("mixes in the examples that are valid", async () => {
  const values = await json(string({ maxLength: 6, examples: ["EX-1", "EX-too-long"] }));
  expect(values.filter((value) => value === "EX-1").length).toSatisfy(between(15, 45));
  expect(values).not.toContain("EX-too-long");
});

it("falls back on an example where it finds nothing itself", async () => {
  expect(distinct(await json(string({ pattern: "^(?=needle$).*$", examples: ["needle"] })))).toEqual(["needle"]);
});

it("gives up a format that nothing can have, where validate does not check it", async () => {
  expect(distinct(await json(string({ $schema, format: "uuid", enum: ["a", "b"] })))).toEqual(["a", "b"]);
});

it("keeps all the digits of a constant", async () => {
  expect(distinct((await run("a.schema.json", '{"const": [9007199254740993], "type": "array"}')).lines)).toEqual([
    "[9007199254740993]",
  ]);
});

it("prints null at the root only if nothing else is valid", async () => {
  expect(await json({ type: ["null", "string"] })).not.toContain(null);
  expect(distinct(await json({ enum: [null, 1] }))).toEqual([1]);
  expect(distinct(await json({ type: "null" }))).toEqual([null]);
});

it("leaves out an optional property that has no value, and names a required one", async () => {
  const inner = object({ n: integer({ minimum: 2, maximum: 1 }) });
  expect(misfits(await json(inner), (value) => !("n" in value))).toEqual([]);
  const schema = JSON.stringify(object({ inner: { ...inner, required: ["n"] } }, { required: ["inner"] }), null, 1);
  await expect(json(schema)).rejects.toMatchObject({
    message: "No valid value was found for inner.n: nothing was found that meets all of its keywords.",
    place: { file: "a.schema.json", line: 7 },
  });
});

it("draws the lists of a root enum", async () => {
  expect(distinct((await json({ enum: [[1, 2], [3]] })).map(String))).toEqual(["1,2", "3"]);
});

it.each([
  [object({ next: { $ref: "#" } }, { required: ["next"] }), "next: it must contain itself without end"],
  [object({}, { required: ["a"], additionalProperties: false }), "a: its schema allows no value"],
  [{ not: { type: ["string", "number", "boolean", "null", "object"] } }, "take its lists for several messages"],
  [string({ minLength: 1e9 }), "its length is over 1,000,000"],
  [{ type: "array", minItems: 1e9 }, "it takes more than 200,000 parts"],
])("says why %j has no sample", (schema, reason) => expect(json(schema)).rejects.toThrow(reason));
