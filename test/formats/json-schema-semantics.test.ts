import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseBundle } from "../../src/compat/bundle.js";
import { findDialect } from "../../src/formats/dialects/index.js";
import { createValidator } from "../../src/formats/json-schema/codec/validator.js";
import { format } from "../../src/formats/json-schema/index.js";
import { KEYWORDS } from "../../src/formats/json-schema/schema/semantics/keywords.js";
import { compareSchemas } from "../../src/index.js";

const DRAFTS = {
  none: {},
  4: { $schema: "http://json-schema.org/draft-04/schema#" },
  6: { $schema: "http://json-schema.org/draft-06/schema#" },
  7: { $schema: "http://json-schema.org/draft-07/schema#" },
  2019: { $schema: "https://json-schema.org/draft/2019-09/schema" },
  2020: { $schema: "https://json-schema.org/draft/2020-12/schema" },
};
const ALL = Object.keys(DRAFTS);
const [CLASSIC, MODERN] = [
  ["none", "4", "6", "7"],
  ["2019", "2020"],
];
const SINCE_7 = ["none", "7", ...MODERN];
const SINCE_6 = ["6", ...SINCE_7];
const [STRING, INTEGER, ARRAY, OBJECT] = ["string", "integer", "array", "object"].map((type) => ({ type }));
const NO_EFFECT = "json/keyword-without-effect";

/** A root file, and perhaps one more that it imports as `other.json`. */
function build(root, other) {
  const file = (path, schema, imports = []) => ({
    source: { path, text: JSON.stringify(schema), quirks: [] },
    imports: new Map(imports),
  });
  const bundle = other
    ? [file("other.json", other), file("root.json", root, [["other.json", 0]])]
    : [file("root.json", root)];
  return format.build(parseBundle(format, bundle), "new").schema;
}

/** What `validate`, `encode` and `replay` say of a value. */
const accepts = (schema, value, other) => createValidator(build(schema, other)).accepts(value);

const compare = (before, after) =>
  compareSchemas({ format: "json", before: JSON.stringify(before), after: JSON.stringify(after), level: "BACKWARD" });

/** The registry compares nothing behind a `$ref` to a `$ref`, which leaves every change there to the risks search. */
const unseenByRegistry = (draft, schema) => ({
  ...DRAFTS[draft],
  $ref: "#/definitions/first",
  definitions: {
    first: { $ref: "#/definitions/second" },
    second: { $ref: "#/definitions/schema" },
    schema,
    any: {},
    text: STRING,
  },
});

const isRisky = ({ severity }) => severity === "risky";

function expectTrueExamples(findings, writer, reader) {
  for (const { example } of findings.filter((finding) => finding.example)) {
    const value = JSON.parse(example.json);
    expect([accepts(writer, value), accepts(reader, value)], example.json).toEqual([true, false]);
  }
}

// biome-ignore lint/suspicious/noThenProperty: it is JSON Schema's keyword
const then = (schema) => ({ then: schema });

// The writer, what the reader adds, a value that this rejects, the drafts in which it does, and those that can load it.
const ADDITIONS = [
  [{}, STRING, 1, ALL],
  [STRING, { enum: ["a"] }, "b", ALL],
  [STRING, { const: "a" }, "b", SINCE_6],
  [INTEGER, { minimum: 5 }, 4, ALL],
  [INTEGER, { maximum: 5 }, 6, ALL],
  [INTEGER, { exclusiveMinimum: 5 }, 5, ALL, SINCE_6],
  [INTEGER, { exclusiveMaximum: 5 }, 5, ALL, SINCE_6],
  [{ ...INTEGER, minimum: 5 }, { exclusiveMinimum: true }, 5, ALL, ["4"]],
  [{ ...INTEGER, maximum: 5 }, { exclusiveMaximum: true }, 5, ALL, ["4"]],
  [INTEGER, { multipleOf: 2 }, 3, ALL],
  [STRING, { minLength: 2 }, "a", ALL],
  [STRING, { maxLength: 2 }, "abc", ALL],
  [STRING, { pattern: "^x" }, "a", ALL],
  [STRING, { format: "uuid" }, "a", ALL, CLASSIC],
  [STRING, { format: "iri" }, "not an iri", []],
  [ARRAY, { items: STRING }, [1], ALL],
  [ARRAY, { items: [STRING] }, [1], ALL, CLASSIC],
  [ARRAY, { prefixItems: [STRING] }, [1], MODERN],
  [{ ...ARRAY, items: [STRING] }, { additionalItems: false }, ["a", "b"], ALL, CLASSIC],
  [ARRAY, { unevaluatedItems: false }, [1], MODERN],
  [ARRAY, { contains: STRING }, [1], SINCE_6],
  [{ ...ARRAY, contains: STRING }, { minContains: 2 }, ["a"], MODERN],
  [{ ...ARRAY, contains: STRING }, { maxContains: 1 }, ["a", "b"], MODERN],
  [ARRAY, { minItems: 1 }, [], ALL],
  [ARRAY, { maxItems: 1 }, [1, 2], ALL],
  [ARRAY, { uniqueItems: true }, [1, 1], ALL],
  [OBJECT, { properties: { a: STRING } }, { a: 1 }, ALL],
  [OBJECT, { patternProperties: { "^a": STRING } }, { a: 1 }, ALL],
  [OBJECT, { additionalProperties: false }, { a: 1 }, ALL],
  [OBJECT, { unevaluatedProperties: false }, { a: 1 }, MODERN],
  [OBJECT, { propertyNames: { maxLength: 1 } }, { ab: 1 }, SINCE_6],
  [OBJECT, { required: ["a"] }, {}, ALL],
  [OBJECT, { dependencies: { a: ["b"] } }, { a: 1 }, CLASSIC],
  [OBJECT, { dependencies: { a: { required: ["b"] } } }, { a: 1 }, CLASSIC],
  [OBJECT, { dependentRequired: { a: ["b"] } }, { a: 1 }, MODERN],
  [OBJECT, { dependentSchemas: { a: { required: ["b"] } } }, { a: 1 }, MODERN],
  [OBJECT, { minProperties: 1 }, {}, ALL],
  [OBJECT, { maxProperties: 0 }, { a: 1 }, ALL],
  [{}, { allOf: [STRING] }, 1, ALL],
  [{}, { anyOf: [STRING, ARRAY] }, 1, ALL],
  [{}, { oneOf: [STRING, ARRAY] }, 1, ALL],
  [{}, { not: INTEGER }, 1, ALL],
  [then({ minimum: 5 }), { if: INTEGER }, 1, SINCE_7],
  [{ if: INTEGER }, then({ minimum: 5 }), 1, SINCE_7],
  [{ if: STRING }, { else: { minimum: 5 } }, 1, SINCE_7],
  [{}, { $ref: "#/definitions/text" }, 1, ALL],
  [{}, { $dynamicRef: "#/definitions/text" }, 1, MODERN],
  [{}, { $recursiveRef: "#/definitions/text" }, 1, ["2019"]],
  [{ $ref: "#/definitions/text" }, { maxLength: 1 }, "ab", MODERN],
];

it("the table below covers every keyword", () => {
  const added = new Set(ADDITIONS.flatMap(([, addition]) => Object.keys(addition)));
  expect(KEYWORDS.filter((keyword) => !added.has(keyword))).toEqual([]);
});

describe.each(ALL)("in draft %s, the check and the validator agree", (draft) => {
  const rows = ADDITIONS.filter(([, , , , loadable = ALL]) => loadable.includes(draft));

  it.each(rows)("on %j gaining %j", async (schema, addition, value, inForce) => {
    const [writer, reader] = [schema, { ...schema, ...addition }].map((each) => unseenByRegistry(draft, each));
    const { verdict, findings } = await compare(writer, reader);
    expect([verdict, accepts(writer, value), accepts(reader, value)]).toEqual([
      "compatible",
      true,
      !inForce.includes(draft),
    ]);
    if (!inForce.includes(draft)) return expect(findings).toMatchObject([{ rule: NO_EFFECT, severity: "info" }]);

    expect(findings).toMatchObject([{ severity: "risky" }]);
    if (draft === "2019" && addition.prefixItems) expect(findings[0].noExample).toMatch(/validators disagree/);
    else expect(findings[0]).toHaveProperty("example");
    expectTrueExamples(findings, writer, reader);
  });

  it.each([
    [{ additionalItems: false }, [1]],
    [{ items: {}, additionalItems: false }, [1]],
    [{ minContains: 2 }, [1]],
    [then(false), 1],
    [{ format: "colour" }, "a"],
  ])("that %j means nothing", async (schema, value) => {
    const reader = unseenByRegistry(draft, schema);
    const { findings } = await compare(unseenByRegistry(draft, {}), reader);
    expect([findings, accepts(reader, value)]).toEqual([[], true]);
  });
});

describe("a keyword that is not in force", () => {
  const DEPENDENT = { ...OBJECT, dependentRequired: { card: ["expiry"] } };

  it.each([
    [
      "guarantees nothing for the writer",
      unseenByRegistry("7", { $ref: "#/definitions/text", format: "date" }),
      unseenByRegistry("7", { ...STRING, format: "date" }),
    ],
    [
      "comes into force with a new $schema alone",
      unseenByRegistry("7", DEPENDENT),
      unseenByRegistry("2020", DEPENDENT),
    ],
    [
      "does not shorten the reach of items",
      unseenByRegistry("7", { ...ARRAY, maxItems: 1 }),
      unseenByRegistry("7", { ...ARRAY, maxItems: 1, prefixItems: [{}], items: STRING }),
    ],
    [
      "does not switch contains off",
      unseenByRegistry("7", ARRAY),
      unseenByRegistry("7", { ...ARRAY, contains: STRING, minContains: 0 }),
    ],
  ])("%s", async (_, writer, reader) => {
    const { findings } = await compare(writer, reader);
    expect(findings).toMatchObject([{ severity: "risky", example: {} }]);
    expectTrueExamples(findings, writer, reader);
  });

  it.each([
    ["7", "2020", "info"],
    ["2020", "7", "risky"],
  ])("is decided by the root's draft %s, in an import of draft %s", (rootDraft, importDraft, severity) => {
    const root = { ...DRAFTS[rootDraft], $ref: "other.json" };
    const [before, after] = [OBJECT, DEPENDENT].map((schema) => unseenByRegistry(importDraft, schema));
    const context = { direction: "backward", policy: "STRICT", dialect: findDialect() };
    const risks = format.risks({ writer: build(root, before), reader: build(root, after) }, context);
    expect(risks).toMatchObject([{ rule: { severity } }]);
    expect(accepts(root, { card: 1 }, after)).toBe(severity === "info");
  });
});

it.each([
  ["types", { type: ["string", "array"] }, [STRING, ARRAY]],
  ["values", { enum: ["a", "b"] }, [{ const: "a" }, { const: "b" }]],
  ["ranges", { ...INTEGER, minimum: 0 }, [{ maximum: 5 }, { minimum: 6 }]],
])("branches of oneOf that divide the writer's %s among them do not overlap", async (_, schema, oneOf) => {
  const { findings } = await compare(unseenByRegistry("7", schema), unseenByRegistry("7", { oneOf }));
  expect(findings.map(({ rule }) => rule)).not.toContain("json/one-of-overlap");
});

describe("a pattern in Java's syntax", () => {
  it.each([
    ["(?i)^sku$", "SKU", "sky"],
    ["\\Aa++\\z", "aa", "Aaz"],
    ["^[\\p{Alnum}\\_]+$", "a_1", "{}"],
    ["\\A[*+]\\z", "+", "-"],
  ])("%s is matched as Java matches it", (pattern, matching, other) => {
    expect([matching, other].map((text) => accepts({ pattern }, text))).toEqual([true, false]);
  });

  it("covers a property for the check as it does for the validator", async () => {
    const writer = unseenByRegistry("7", { patternProperties: { "^(?!x-)": STRING } });
    const reader = unseenByRegistry("7", { properties: { name: STRING } });
    expect([(await compare(writer, reader)).findings, accepts(writer, { name: 1 })]).toEqual([[], false]);
  });
});

it.each([
  [{ contains: STRING }, []],
  [{ uniqueItems: true }, [1, 1]],
])("the validator applies %j to an array that is shorter than its tuple", (keywords, value) => {
  expect(accepts({ items: [{}, {}, STRING], ...keywords }, value)).toBe(false);
});

describe("for random pairs of schemas", () => {
  const RUNS = { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: 100 * Number(process.env.FUZZ_SCALE ?? 1) };
  const inEveryDraft = ADDITIONS.filter((row) => row.length === 4);

  /** A writer and a reader that have some of the rows in common, and some each of their own. */
  function pairsFrom(rows) {
    const some = fc.array(fc.constantFrom(...rows), { maxLength: 3 });
    const merge = (chosen) => Object.assign({}, ...chosen.flatMap((row) => row.slice(0, 2)));
    return fc
      .tuple(fc.constantFrom(...ALL), some, some, some)
      .map(([draft, common, ...own]) => own.map((each) => unseenByRegistry(draft, merge([...common, ...each]))));
  }

  it("the validator confirms the example of every risky finding", async () => {
    let examples = 0;
    const property = fc.asyncProperty(pairsFrom(inEveryDraft), async ([writer, reader]) => {
      const risks = (await compare(writer, reader)).findings.filter(isRisky);
      examples += risks.filter(({ example }) => example).length;
      expectTrueExamples(risks, writer, reader);
    });
    await fc.assert(property, RUNS);
    expect(examples).toBeGreaterThan(RUNS.numRuns / 3);
  });

  it("a value that only the writer accepts has a risky finding", async () => {
    // The search trusts listed values to match a pattern or a format beside them.
    const rows = inEveryDraft.filter(([, addition]) => !addition.pattern && !addition.format);
    let losses = 0;
    const property = fc.asyncProperty(pairsFrom(rows), async ([writer, reader]) => {
      const [written, read] = [writer, reader].map((schema) => createValidator(build(schema)));
      if (!rows.some(([, , value]) => written.accepts(value) && !read.accepts(value))) return;
      losses++;
      expect((await compare(writer, reader)).findings.some(isRisky)).toBe(true);
    });
    await fc.assert(property, RUNS);
    expect(losses).toBeGreaterThan(RUNS.numRuns / 5);
  });
});
