import { describe, expect, it } from "vitest";
import { loadValidator } from "../../src/formats/json-schema/codec/validator.js";
import { checkWithReplay, validate } from "../../src/index.js";
import { parseJson } from "../../src/text/json-parse.js";
import { ENV, Folder } from "../support/folder.js";
import { check } from "../support/schemas.js";
import { lines, validated } from "./support.js";

const D4 = { $schema: "http://json-schema.org/draft-04/schema#" };
const D7 = { $schema: "http://json-schema.org/draft-07/schema#" };
const D2019 = { $schema: "https://json-schema.org/draft/2019-09/schema" };
const D2020 = { $schema: "https://json-schema.org/draft/2020-12/schema" };
const [STRING, INTEGER] = [{ type: "string" }, { type: "integer" }];

/** A string is JSON text, which can spell what a JavaScript value cannot. */
const asText = (value) => (typeof value === "string" ? value : JSON.stringify(value, null, 1));
const toSource = (value) => ({ path: "main.schema.json", text: asText(value), quirks: [] });
const validatorOf = (schema) => loadValidator([{ source: toSource(schema), imports: new Map() }]);

function errorsOf(validator, value) {
  const source = toSource(value);
  const errors = validator.findErrors(parseJson(source, { comments: false, textAfterRoot: false }));
  // The fast test may leave a valid value to the slow one, but must never pass an invalid one.
  if (validator.accepts(JSON.parse(source.text), source.text)) expect(errors).toEqual([]);
  return errors.map(({ message }) => message);
}

function expectToSeparate(_, schema, valid, invalid) {
  const validator = validatorOf(schema);
  expect(valid.filter((value) => errorsOf(validator, value).length > 0)).toEqual([]);
  expect(invalid.filter((value) => errorsOf(validator, value).length === 0)).toEqual([]);
}

describe("format", () => {
  it.each([
    ["is asserted without $schema", { format: "date" }, ['"2026-02-28"', 5], ['"2026-02-30"']],
    ["is asserted in draft 4", { ...D4, format: "email" }, ['"a@example.com"'], ['"a"']],
    ["is asserted in draft 7, even if a later draft defines it", { ...D7, format: "uuid" }, [], ['"a"']],
    ["is an annotation in 2019-09", { ...D2019, format: "date" }, ['"soon"'], []],
    ["is an annotation in 2020-12", { ...D2020, format: "email" }, ['"a"'], []],
    [
      "takes only the times of RFC 3339",
      { format: "date-time" },
      ['"2026-01-31T13:05:00+01:00"'],
      ['"2026-01-31 13:05:00Z"', '"2026-01-31T13:05:00+0100"'],
    ],
  ])("%s", expectToSeparate);

  const day = (draft, format) => ({ ...draft, type: "object", properties: { day: { ...STRING, format } } });

  it.each([
    [D7, "validators check them", { total: 1, failed: 1, changed: 0 }],
    [D2020, "validate and Confluent's Java serializer do not check them", undefined],
  ])("that changes under %j is a risk, in words and counts that agree with validate", async (draft, words, count) => {
    const folder = Folder.repository({ "day.schema.json": day(draft, "date") });
    folder.write({ "day.schema.json": day(draft, "date-time"), dump: lines([{ day: "2026-01-31" }]) });
    const options = { cwd: folder.path, env: ENV, paths: ["day.schema.json"], replay: ["dump"] };
    const [finding] = (await checkWithReplay(options)).results[0].findings;
    expect(finding).toMatchObject({ rule: "json/format-changed", severity: "risky" });
    expect([finding.message, finding.replay]).toEqual([expect.stringContaining(words), count]);
  });
});

describe("an unevaluated keyword", () => {
  const closed = { ...D2020, unevaluatedProperties: false };
  const tagged = { contains: STRING, unevaluatedItems: INTEGER };
  it.each([
    ["sees a lone if that holds", { ...closed, if: { properties: { bay: INTEGER } } }, [{ bay: 1 }], [{ bay: "a" }]],
    [
      "sees every branch that holds, and no other",
      { ...closed, anyOf: [{ properties: { bay: INTEGER } }, { properties: { dock: INTEGER } }] },
      [{ bay: 1, dock: 2 }],
      [{ bay: 1, dock: "a" }],
    ],
    ["does not see into a not", { ...closed, not: { not: { properties: { bay: true } } } }, [{}], [{ bay: 1 }]],
    [
      "does not see the schemas around it",
      {
        ...D2020,
        $ref: "#/$defs/a",
        allOf: [{ unevaluatedProperties: false }],
        $defs: { a: { properties: { bay: true } } },
      },
      [{}],
      [{ bay: 1 }],
    ],
    ["sees what contains matches in 2020-12", { ...D2020, ...tagged }, [[1, "a", 2]], [["a", null]]],
    ["does not see contains in 2019-09", { ...D2019, ...tagged }, [], [[1, "a"]]],
  ])("%s", expectToSeparate);
});

describe("a reference", () => {
  const page = { $id: "page", items: { $dynamicRef: "#row" }, $defs: { row: { $dynamicAnchor: "row" } } };
  const pageOf = ($id, row) => ({ $id, $ref: "page", $defs: { row: { $dynamicAnchor: "row", ...row } } });
  const folder = (more) => ({ $id: "folder", properties: { sub: { $recursiveRef: "#" } }, ...more });
  const named = {
    ...D2019,
    $id: "https://example.com/named",
    $recursiveAnchor: true,
    required: ["name"],
    $ref: "folder",
  };
  it.each([
    [
      "that is dynamic leads where each route to it says",
      {
        ...D2020,
        properties: { names: { $ref: "names" }, counts: { $ref: "counts" }, any: { $ref: "page" } },
        $defs: { page, names: pageOf("names", STRING), counts: pageOf("counts", INTEGER) },
      },
      [{ names: ["a"], counts: [1], any: [null] }],
      [{ names: [1] }, { counts: ["a"] }],
    ],
    [
      "that is dynamic may lead to a schema around it",
      { ...D2020, $dynamicAnchor: "part", type: "array", items: { $dynamicRef: "#part" } },
      [[[[]]]],
      [[[1]]],
    ],
    [
      "that is recursive leads to the outermost anchor",
      { ...named, $defs: { folder: folder({ $recursiveAnchor: true }) } },
      [{ name: 1, sub: { name: 2 } }],
      [{ name: 1, sub: {} }],
    ],
    [
      "that is recursive stays in a resource without one",
      { ...named, $defs: { folder: folder() } },
      [{ name: 1, sub: {} }],
      [{}],
    ],
    ["hides its siblings in draft 7", { $ref: "#/definitions/n", maximum: 1, definitions: { n: INTEGER } }, [2], [0.5]],
    [
      "keeps its siblings in 2020-12",
      { ...D2020, $ref: "#/$defs/n", maximum: 1, $defs: { n: INTEGER } },
      [1],
      [2, 0.5],
    ],
    [
      "hides an id beside it in draft 7",
      {
        $id: "https://example.com/a/",
        items: { $id: "https://example.com/b/", $ref: "n" },
        definitions: { a: { $id: "n", ...INTEGER }, b: { $id: "https://example.com/b/n", ...STRING } },
      },
      [[1]],
      [["a"]],
    ],
    [
      "prefers a subschema's id to one in unknown data",
      {
        sample: { $id: "urn:shop:n", ...STRING },
        items: { $ref: "urn:shop:n" },
        definitions: { n: { $id: "urn:shop:n", ...INTEGER } },
      },
      [[1]],
      [["a"]],
    ],
    ...[D4, D7, D2019, D2020].map(({ $schema }) => [
      `leads into the meta-schema ${$schema}`,
      { ...D2020, $ref: $schema },
      [{ properties: { n: { minLength: 1 } } }],
      [{ properties: { n: { minLength: -1 } } }, { type: "text" }],
    ]),
    ["leads to a part of a meta-schema", { $ref: `${D7.$schema}/definitions/simpleTypes` }, ['"null"'], ['"text"', {}]],
  ])("%s", expectToSeparate);

  it("that loops fails the messages that reach it, and names its line", async () => {
    const schema = {
      properties: { bay: { $ref: "#/definitions/a" } },
      definitions: { a: { allOf: [{ $ref: "#/definitions/a" }] } },
    };
    const { failures, passed } = await validated(schema, [{ bay: 1 }, { dock: 1 }]);
    expect([failures, passed]).toEqual([[expect.stringMatching(/main.schema.json:\d+ leads back to itself/)], 1]);
  });

  it("is not followed 2^60 times where references fan out", () => {
    const next = (level) => ({ $ref: `#/definitions/${level + 1}` });
    const levels = Array.from({ length: 60 }, (_, level) => ({ allOf: [next(level), { anyOf: [next(level)] }] }));
    const validator = validatorOf({ items: next(-1), definitions: { ...[...levels, INTEGER] } });
    expect(errorsOf(validator, [1, 1])).toEqual([]);
    expect(new Set(errorsOf(validator, [1, "a"]))).toEqual(new Set(['Expected an integer, but found "a".']));
  });

  it("tells equal values at different paths apart, however many it has followed", () => {
    const validator = validatorOf({ items: { $ref: "#/definitions/n" }, definitions: { n: INTEGER } });
    const value = parseJson(toSource(Array(500).fill("a")), { comments: false, textAfterRoot: false });
    expect(validator.findErrors(value).map(({ steps }) => steps[0])).toEqual([...Array(500).keys()]);
  });
});

describe("a value", () => {
  it("keeps its digits in validate", async () => {
    const { failures } = await validated({ maximum: 2 ** 53 }, ["9007199254740992", "9007199254740993"]);
    expect(failures).toEqual(["2 (root): 9007199254740993 must be <= 9007199254740992."]);
  });

  it.each([
    [
      "meets a bound past 2^53 exactly",
      '{"maximum":9223372036854775807}',
      ["9223372036854775807"],
      ["9223372036854775808"],
    ],
    [
      "meets a bound to its last digit",
      { exclusiveMinimum: 0, maximum: 1 },
      ["1e-400"],
      ["1.00000000000000000001", "-1e-400"],
    ],
    ["is an integer by its digits", INTEGER, ["1.0", "1e400", "12345678901234567890"], ["12345678901234567890.5"]],
    ["is an integer by its spelling in draft 4", { ...D4, ...INTEGER, enum: [10] }, ["10"], ["10.0", "1e1"]],
    ["is divided in decimal", { multipleOf: 0.01 }, ["19.99", "1e308"], ["0.001", "0.010000000000000000001"]],
    ["is divided past 2^53", { multipleOf: 2 }, ["9007199254740994"], ["9007199254740993"]],
    [
      "equals a listed number exactly",
      '{"enum":[[9007199254740993]]}',
      ["[9007199254740993.0]"],
      ["[9007199254740992]"],
    ],
    [
      "is unique by value",
      { uniqueItems: true },
      ["[9007199254740992,9007199254740993]", [1, "1", true, [1], 0, false]],
      ["[1,1.0]", "[0,-0]", '[{"a":1,"b":2},{"b":2,"a":1}]'],
    ],
    ["is as long as its code points", { minLength: 2, maxLength: 2 }, ['"😀😀"'], ['"😀"']],
    [
      "has only its own properties",
      '{"properties":{"__proto__":{"type":"integer"},"toString":false},"required":["constructor"]}',
      ['{"constructor":1,"__proto__":1}'],
      ["{}", '{"constructor":1,"__proto__":"a"}'],
    ],
    ["is in no empty enum", { enum: [] }, [], [null, 1]],
    ["never fits false", false, [], [{}]],
  ])("%s", expectToSeparate);

  it.each([
    [{ propertyNames: { maxLength: 3 } }, { dock: 1 }, 'The name "dock" must NOT have more than 3 characters.'],
    [{ contains: STRING }, [1], "[1] must contain at least 1 valid item(s)."],
    [{ dependencies: { card: ["expiry"] } }, { card: 1 }, "With this property, expiry is required too."],
    ['{"const":9007199254740993}', 1, "1 must be 9007199254740993."],
    [{ ...D2020, unevaluatedProperties: false }, { bay: 1 }, "The schema allows no property bay."],
  ])("that breaks %j is told why", (schema, value, message) => {
    expect(errorsOf(validatorOf(schema), value)).toEqual([message]);
  });
});

describe("a schema", () => {
  const onlyRegistryRefuses = [
    ["a count with a fraction of zero", '{"maxItems":1.0}', [[1]], [[1, 2]]],
    ["a count past 32 bits", { maxLength: 2 ** 32 }, ['"a"'], []],
    ["a tuple in 2019-09", { ...D2019, items: [STRING], additionalItems: INTEGER }, [["a", 1]], [[1], ["a", "b"]]],
    ["a pattern that Java lacks", { pattern: "^\\p{Letter}+$" }, ['"é"'], ['"1"']],
  ];
  it.each(onlyRegistryRefuses)("is used with %s", expectToSeparate);

  it.each(onlyRegistryRefuses)("is still refused by the check for %s", async (_, schema) => {
    expect((await check("json", [{}, schema])).verdict).toBe("invalid");
  });

  it.each([
    [{ maxLength: 1.5 }, "must be a whole number", 2],
    [{ pattern: "(" }, "not a regular expression", 2],
    [{ pattern: "\\p{InGreek}" }, "only Java can run", 2],
    [{ ...D2020, items: [STRING] }, '"items" cannot be a list', 3],
    [{ ...D2019, items: [], additionalItems: { type: "text" } }, "is not a type", 5],
    [{ ...D2019, $recursiveRef: "#/gone" }, "leads nowhere", 3],
    [{ $ref: "https://example.com/bay.json" }, "nothing is downloaded", 2],
    [{ $ref: `${D7.$schema}/definitions/gone` }, "no meta-schema is at", 2],
  ])("like %j is refused, with its line", async (schema, cause, line) => {
    const folder = Folder.with({ "main.schema.json": asText(schema), "in.jsonl": "{}\n" });
    const { status, stderr } = folder.run(["validate", "in.jsonl", "--schema", "main.schema.json"]);
    expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
    expect(stderr).toContain(`main.schema.json:${line}:`);
  });

  it("is refused if its dynamic anchors combine in too many ways", () => {
    const ids = Array.from({ length: 12 }, (_, index) => `urn:shop:${index}`);
    const properties = { ...ids.map(($ref) => ({ $ref })) };
    const $defs = { ...ids.map(($id, index) => ({ $id, $dynamicAnchor: `a${index}`, properties })) };
    expect(() => validatorOf({ ...D2020, properties, $defs })).toThrow("more than 1000 ways");
  });

  it("without $schema is draft 7 for validate and for the check", async () => {
    const dependent = { type: "object", dependentRequired: { card: ["expiry"] } };
    expect(await validated(dependent, [{ card: 1 }])).toMatchObject({ passed: 1 });
    const { findings } = await check("json", [{ type: "object" }, dependent]);
    expect(findings).toMatchObject([{ rule: "json/keyword-without-effect", severity: "info" }]);
  });

  it.each([
    [
      { dependentRequired: {} },
      '"dependentRequired" (main.schema.json:2) is not checked: a schema without "$schema" is draft 7',
    ],
    [
      { ...D2020, dependencies: {} },
      '"dependencies" (main.schema.json:3) is not checked: draft 2020-12 has no such keyword',
    ],
    [
      { items: { $ref: "#", minItems: 1, maxItems: 2 } },
      '"minItems" and "maxItems" (main.schema.json:4 and 1 other place) are',
    ],
    [{ ...D2020, format: "date" }, '"format": "date" (main.schema.json:3) is not checked'],
  ])("like %j has a warning about what goes unchecked", (schema, start) => {
    expect(validatorOf(schema).warnings).toEqual([expect.stringContaining(start)]);
  });

  it("has no warning for annotations, or for a property that is named like a keyword", () => {
    const schema = {
      title: "Bay",
      format: "int32",
      properties: { prefixItems: { $ref: D2020.$schema, description: "" } },
    };
    expect(validatorOf(schema).warnings).toEqual([]);
  });
});

it("validate names a keyword that the schema's draft does not check", async () => {
  const [cwd, notes] = [Folder.with({ "s.schema.json": { dependentRequired: { a: ["b"] } } }).path, []];
  await validate({
    cwd,
    env: ENV,
    schema: "s.schema.json",
    stdin: '{"a":1}',
    onRemark: ({ text }) => notes.push(text),
  });
  expect(notes).toEqual([expect.stringContaining('"dependentRequired" (s.schema.json:2) is not checked')]);
});
