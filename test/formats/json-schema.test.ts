import { describe, expect, it } from "vitest";
import { findJavaPatternError } from "../../src/formats/json-schema/schema/java-pattern.js";
import { causes, check, marked, validate } from "../support/schemas.js";

const MODERN = "https://json-schema.org/draft/2020-12/schema";
const object = (properties, rest = {}) => ({ type: "object", properties, ...rest });
const verdictOf = async (versions, options) => (await check("json", versions, options)).verdict;

describe("an optional property added to an open object", () => {
  const sku = { type: "string" };
  const versions = [object({ sku }), object({ sku, bay: { type: "integer" } })];

  it("fails under STRICT, with a word on closed objects and the lenient policy", async () => {
    expect((await check("json", versions)).findings).toMatchObject([
      { path: "bay", fix: { description: expect.stringMatching(/LENIENT.*closed object/) } },
    ]);
  });

  it("passes under LENIENT", async () => {
    expect(await verdictOf(versions, { policy: "LENIENT" })).toBe("compatible");
  });
});

it.each([
  [{ type: "array" }, { type: "array", uniqueItems: true }, "UNIQUE_ITEMS_ADDED"],
  [{ type: "integer", multipleOf: 5 }, { type: "integer", multipleOf: 10 }, "MULTIPLE_OF_EXPANDED"],
  [{ enum: [10, 20, null] }, { enum: [10, 20] }, "ENUM_ARRAY_NARROWED"],
])("refuses %j tightened to %j, and accepts the reverse", async (before, after, code) => {
  expect((await check("json", [before, after])).findings).toMatchObject([{ registryCodes: [code] }]);
  expect(await verdictOf([after, before])).toBe("compatible");
});

it.each([
  ["ADDED", (listed, unlisted) => [unlisted, listed]],
  ["REMOVED", (listed, unlisted) => [listed, unlisted]],
])(
  "gives both of the registry's codes for a property %s that additionalProperties does not cover",
  async (event, order) => {
    const unlisted = object({}, { additionalProperties: { type: "string" } });
    const { findings } = await check(
      "json",
      order({ ...unlisted, properties: { bay: { type: "integer" } } }, unlisted),
    );
    expect(findings.map(({ registryCodes }) => registryCodes)).toEqual([
      ["TYPE_CHANGED", `PROPERTY_${event}_NOT_COVERED_BY_PARTIALLY_OPEN_CONTENT_MODEL`],
    ]);
  },
);

it("accepts oneOf to anyOf, and refuses the reverse", async () => {
  const branches = [
    { type: "string", minLength: 2 },
    { type: "string", maxLength: 5 },
  ];
  expect(await verdictOf([{ oneOf: branches }, { anyOf: branches }])).toBe("compatible");
  expect(causes(await check("json", [{ anyOf: branches }, { oneOf: branches }]))).toEqual([
    "json/combinator-changed (root)",
  ]);
});

describe("the cause of a break", () => {
  it("is the constraint inside the right branch of a oneOf, under the registry's code", async () => {
    const branch = (kind, maxLength) => object({ kind: { const: kind }, ref: { type: "string", maxLength } });
    const paid = (...oneOf) => object({ method: { oneOf } });
    const result = await check("json", [
      paid(branch("card", 20), branch("iban", 34)),
      paid(branch("iban", 30), branch("card", 20)),
    ]);
    expect(causes(result)).toEqual(["json/bound-tighter method.ref"]);
    expect(marked(result)).toEqual(['"maxLength": 30']);
    expect(result.findings[0].registryCodes).toEqual(["COMBINED_TYPE_SUBSCHEMAS_CHANGED"]);
  });

  it("is the type, where a bound of the old type stays behind", async () => {
    const { findings } = await check("json", [
      { type: "integer", minimum: 0 },
      { type: "string", minimum: 0 },
    ]);
    expect(findings).toMatchObject([
      { rule: "json/type-changed", message: expect.stringContaining("from integer to string") },
    ]);
  });

  it("is the lost value of a typed enum", async () => {
    const { findings } = await check("json", [
      { type: "string", enum: ["a", "b"] },
      { type: "string", enum: ["a"] },
    ]);
    expect(findings).toMatchObject([{ rule: "json/enum-value-missing", message: expect.stringContaining('"b"') }]);
  });

  it("is told once in a recursive definition that is used twice", async () => {
    const use = { $ref: "#/definitions/Node" };
    const tree = (type) =>
      object(
        { left: use, right: use },
        { definitions: { Node: object({ next: { oneOf: [{ type: "null" }, use] }, size: { type } }) } },
      );
    expect(causes(await check("json", [tree("number"), tree("integer")]))).toEqual(["json/integer-required left.size"]);
  });
});

describe("where the registry crashes, varies or depends on a hash order", () => {
  it.each([
    ["a lowered exclusiveMaximum", { exclusiveMaximum: 10 }, { exclusiveMaximum: 5 }, "incompatible"],
    ["a kept const null", { const: null }, { const: null, title: "None" }, "compatible"],
    ["a finer fractional multipleOf", { multipleOf: 0.5 }, { multipleOf: 0.25 }, "compatible"],
    ["a coarser fractional multipleOf", { multipleOf: 0.25 }, { multipleOf: 0.5 }, "incompatible"],
    [
      "reordered keywords beside a type list",
      { $schema: MODERN, type: ["string", "null"], maxLength: 3, format: "email" },
      { $schema: MODERN, format: "email", maxLength: 3, type: ["string", "null"] },
      "compatible",
    ],
    [
      "a property that two patterns cover, one of them too narrowly",
      object({ x_id: { type: "string" } }),
      object({}, { patternProperties: { "^x": { type: "string" }, id$: { type: "integer" } } }),
      "incompatible",
    ],
  ])("judges %s sensibly", async (_, before, after, verdict) => {
    expect(await verdictOf([before, after])).toBe(verdict);
  });
});

it("tells 1 from 1.0 in an enum, as the registry does", async () => {
  expect(await verdictOf(['{ "enum": [1] }', '{ "enum": [1.0] }'])).toBe("incompatible");
  expect(await verdictOf(['{ "enum": [1.5] }', '{ "enum": [15e-1] }'])).toBe("compatible");
});

it("revises a pass that leant on a wrong assumption", async () => {
  // B is first compared inside the failing try of A, where it passes only by assuming that A does.
  const [a, b] = [{ $ref: "#/definitions/A" }, { $ref: "#/definitions/B" }];
  const schema = (type, first) => ({
    ...object({ first: { anyOf: first }, second: b }),
    definitions: { A: object({ b, size: { type } }), B: object({ a }) },
  });
  expect(await verdictOf([schema("number", [a]), schema("integer", [a, {}])])).toBe("incompatible");
});

describe("validity", () => {
  it.each([
    [{ type: "strng" }, "Did you mean string?"],
    [object({ a: { type: "string", required: true } }), "list of property names"],
    [object({ a: "string" }), "is not a schema"],
    [{ $ref: "#/definitions/Adress", definitions: { Address: {} } }, "Did you mean Address?"],
    [{ $ref: "missing.json" }, "no file is at missing.json"],
    [{ $schema: MODERN, items: [{}] }, "cannot be a list"],
    [{ $schema: "http://json-schema.org/draft-04/schema#", exclusiveMinimum: 1 }, "draft 4"],
    [{ pattern: "^{id}$" }, "Java"],
    ["// note\n{}", "Comments are not allowed"],
  ])("refuses %j", async (schema, words) => {
    const findings = [{ message: expect.stringContaining(words) }];
    expect(await validate("json", schema)).toMatchObject({ verdict: "invalid", findings });
  });

  it.each([
    [{ minLength: -1, colour: "blue" }],
    [{ definitions: { Unused: { type: "strng" } } }],
    [{ $ref: "http://json-schema.org/draft-07/schema#" }],
    [{ $schema: MODERN, $ref: "#id", $defs: { a: { $anchor: "id" } } }],
    [{ $ref: "#/definitions/a~1b%20c", definitions: { "a/b c": {} } }],
  ])("allows %j", async (schema) => {
    expect((await validate("json", schema)).verdict).toBe("compatible");
  });

  it("does not judge a $ref to the web", async () => {
    expect((await validate("json", { $ref: "https://example.com/money.json" })).verdict).toBe("unknown");
  });
});

describe("Java's patterns", () => {
  it.each(["a*+", "(?i)abc", "(?>a)", "[]a]", "[\\w-.]", "\\p{Alpha}", "\\Q(\\E", "[a-z&&[^e]]", "a{2,}"])(
    "take %s",
    (pattern) => {
      expect(findJavaPatternError(pattern)).toBeUndefined();
    },
  );

  it.each(["(", "a)", "[^]", "*a", "a{,2}", "\\y", "[z-a]", "(?<my_name>a)", "(?P<n>a)", "\\p{Letter}"])(
    "refuse %s",
    (pattern) => {
      expect(findJavaPatternError(pattern)).toEqual(expect.any(String));
    },
  );
});
