import { describe, expect, it } from "vitest";
import { causes, check, risks } from "../support/schemas.js";

const [STRING, INTEGER] = [{ type: "string" }, { type: "integer" }];
const DRAFT_4 = "http://json-schema.org/draft-04/schema#";
const MODERN = "https://json-schema.org/draft/2020-12/schema";
const closed = (properties, more = {}) => ({ type: "object", properties, additionalProperties: false, ...more });
const holding = (schema) => closed({ value: schema });
const text = (more) => ({ type: "string", ...more });
const chained = (end) => ({ $ref: "#/definitions/a", definitions: { a: { $ref: "#/definitions/b" }, b: end } });
const tagged = (tag) => ({ type: "object", properties: { kind: { const: tag } }, required: ["kind"] });
const keyed = (pattern, schema = STRING) => closed({}, { patternProperties: { [pattern]: schema } });
const when = (kind, then) => closed({ kind: STRING, a: STRING, b: STRING }, { if: tagged(kind), then });
const list = (more) => ({ type: "array", ...more });
const tree = (format) => closed({ day: text({ format }), children: list({ items: { $ref: "#" } }) });

describe("a change that the registry accepts", () => {
  it.each([
    [
      "a first format, deep down",
      holding(list({ items: { anyOf: [INTEGER, STRING] } })),
      holding(list({ items: { anyOf: [INTEGER, text({ format: "uuid" })] } })),
      "format-changed value[]",
    ],
    ["a format in a recursive schema", tree("date"), tree("date-time"), "format-changed day"],
    [
      "a format in 2020-12",
      { $schema: MODERN, ...STRING },
      { $schema: MODERN, ...text({ format: "email" }) },
      "format-changed (root)",
    ],
    [
      "a narrower pattern for names",
      ...["^[a-z_]+$", "^[a-z]+$"].map((pattern) => ({ type: "object", propertyNames: { pattern } })),
      "property-names-restricted (names)",
    ],
    ["a narrower pattern of a closed object", keyed("^x"), keyed("^x-"), "pattern-properties-restricted /^x/"],
    ["another contains", list({ contains: STRING }), list({ contains: INTEGER }), "contains-restricted []"],
    ["another condition", when("gift", { required: ["a"] }), when("sale", { required: ["a"] }), "condition-stricter a"],
    [
      "a required name without a schema",
      { type: "object" },
      { type: "object", required: ["bay"] },
      "required-unchecked bay",
    ],
    [
      "number beside integer in oneOf",
      holding(INTEGER),
      holding({ oneOf: [INTEGER, { type: "number" }] }),
      "one-of-overlap value",
    ],
    ["a type behind a $ref to a $ref", chained(STRING), chained(INTEGER), "constraint-unchecked (root)"],
    [
      "an exclusive bound under a high maximum",
      ...[10, 5].map((exclusiveMaximum) => ({ type: "number", maximum: 100, exclusiveMaximum })),
      "constraint-unchecked (root)",
    ],
    [
      "draft 4's exclusive flag",
      { $schema: DRAFT_4, type: "number", minimum: 0 },
      { $schema: DRAFT_4, type: "number", minimum: 0, exclusiveMinimum: true },
      "constraint-unchecked (root)",
    ],
    [
      "a property of an object that is open beside its patterns",
      { patternProperties: { "^x-": STRING } },
      { patternProperties: { "^x-": STRING }, properties: { bay: INTEGER } },
      "constraint-unchecked bay",
    ],
    [
      "a keyword that the loader loses",
      { $schema: MODERN, type: "object" },
      { $schema: MODERN, type: "object", $comment: "", unevaluatedProperties: false },
      "constraint-unchecked *",
    ],
  ])("is risky for %s", async (_, before, after, expected) => {
    const result = await check("json", [before, after]);
    expect([result.verdict, ...causes(result)]).toEqual(["compatible", `json/${expected}`]);
  });

  it.each([
    ["a wider format", text({ format: "uri" }), text({ format: "uri-reference" })],
    ["a format that no validator knows", STRING, text({ format: "colour" })],
    ["a format on a new property of a closed object", closed({}), closed({ day: text({ format: "date" }) })],
    [
      "rules for names that a closed object meets",
      closed({ sku: STRING }),
      closed({ sku: STRING }, { propertyNames: { maxLength: 3 } }),
    ],
    ["a wider pattern of a closed object", keyed("^x-[a-z]+$"), keyed("^x-[a-z0-9]+$")],
    ["a looser schema under a pattern", keyed("^x", INTEGER), keyed("^x", { type: ["number", "null"] })],
    ["a looser contains", list({ contains: INTEGER }), list({ contains: { type: "number" } })],
    ["a looser then", when("gift", { required: ["a", "b"] }), when("gift", { required: ["a"] })],
    ["a new branch with a tag of its own", { oneOf: [tagged("a")] }, { oneOf: [tagged("a"), tagged("b")] }],
    [
      "a new branch that requires a new property",
      { oneOf: [tagged("a")] },
      { oneOf: [tagged("a"), { type: "object", required: ["iban"] }] },
    ],
    [
      "a new branch outside the old range",
      { oneOf: [text({ maxLength: 3 })] },
      { oneOf: [text({ maxLength: 3 }), text({ minLength: 4 })] },
    ],
    [
      "a new branch beside two that overlapped",
      { oneOf: [STRING, text({ maxLength: 3 })] },
      { oneOf: [STRING, text({ maxLength: 3 }), INTEGER] },
    ],
    ["a list of types spelt as branches", { type: ["string", "null"] }, { anyOf: [{ type: "null" }, STRING] }],
    [
      "a subschema moved behind a $ref",
      holding(text({ format: "date" })),
      { ...holding({ $ref: "#/definitions/day" }), definitions: { day: text({ format: "date" }) } },
    ],
  ])("is not for %s", async (_, before, after) => {
    const result = await check("json", [before, after]);
    expect([result.verdict, ...causes(result)]).toEqual(["compatible"]);
  });

  it("is only worth knowing where the lenient policy allows it", async () => {
    const result = await check("json", [closed({ a: STRING, b: STRING }), closed({ a: STRING })], {
      policy: "LENIENT",
    });
    expect(result.findings).toMatchObject([{ rule: "json/allowed-by-lenient", severity: "info", path: "b" }]);
  });
});

describe("beside a refusal", () => {
  it("what follows from the refused change is not told again", async () => {
    const address = { type: "object", properties: { site: text({ format: "uri" }) }, required: ["site"] };
    const result = await check("json", [{ type: "object" }, { type: "object", properties: { address } }]);
    expect(causes(result)).toEqual(["json/property-unknown-to-open-writer address"]);
  });

  it("a risk elsewhere still is", async () => {
    const result = await check("json", [
      closed({ a: STRING, b: STRING }),
      closed({ a: INTEGER, b: text({ format: "date" }) }),
    ]);
    expect([result.verdict, ...risks(result)]).toEqual(["incompatible", "json/format-changed b"]);
  });
});

describe("the search ends", () => {
  const dated = (schema) =>
    [holding(STRING), holding(text({ format: "date" }))].map((each) => ({ ...each, ...schema }));

  it("where lists of alternatives multiply", async () => {
    const either = (_, index) => ({ anyOf: [{ minProperties: index }, { maxProperties: index }] });
    const result = await check("json", dated({ allOf: Array.from({ length: 40 }, either) }), { examples: false });
    expect(risks(result)).toEqual(["json/format-changed value"]);
  });

  it("where a pattern would backtrack for ever over a property's name", async () => {
    const named = (format) => ({ ...keyed("^(a+)+$"), properties: { [`${"a".repeat(60)}!`]: text({ format }) } });
    expect(risks(await check("json", [named("date"), named("time")], { examples: false }))).toHaveLength(1);
  });
});
