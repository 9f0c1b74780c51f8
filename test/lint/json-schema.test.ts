import { describe, expect, it } from "vitest";
import { lintWith, paths } from "../support/lint-schema.js";
import { check } from "../support/schemas.js";

const TEXT = { type: "string" };
const MODERN = { $schema: "https://json-schema.org/draft/2020-12/schema" };
const open = (properties = { sku: TEXT }, more = {}) => ({ type: "object", properties, ...more });
const closed = (properties, more) => open(properties, { additionalProperties: false, ...more });
const ref = (name) => ({ $ref: `#/definitions/${name}` });
const lint = (schema, settings) => lintWith("open-object", "json", schema, settings);

describe("lint/open-object agrees with the verdict on an added property", () => {
  const objects = [
    {},
    { additionalProperties: true },
    { additionalProperties: {} },
    { patternProperties: { "^x-": TEXT } },
    { unevaluatedProperties: false },
    { ...MODERN, unevaluatedProperties: false, $defs: { Unused: TEXT } },
  ];
  const settings = ["confluent", "karapace"].flatMap((dialect) =>
    ["STRICT", "LENIENT"].flatMap((policy) =>
      ["NONE", "BACKWARD", "FORWARD", "FULL"].map((level) => ({ dialect, policy, level })),
    ),
  );

  it.each(settings)("$dialect $policy $level", async (options) => {
    for (const more of objects.filter((each) => options.level === "BACKWARD" || !each.patternProperties)) {
      const { verdict } = await check("json", [open(undefined, more), open({ sku: TEXT, bay: TEXT }, more)], options);
      expect([more, lint(open(undefined, more), options).length]).toEqual([more, Number(verdict === "incompatible")]);
    }
  });
});

describe("lint/open-object", () => {
  it.each([
    ["a closed object", closed(), []],
    ["a map", { type: "object" }, []],
    ["a typed rest", open(undefined, { additionalProperties: TEXT }), []],
    ["unevaluatedProperties that count", open(undefined, { ...MODERN, unevaluatedProperties: false }), []],
    ["an object without a type", { properties: { sku: TEXT } }, ["(root)"]],
    ["open objects in a closed one", closed({ a: open(), b: { type: "array", items: open() } }), ["a", "b[]"]],
    ["a nullable object", closed({ a: open(undefined, { type: ["object", "null"] }) }), ["a"]],
    ["a map's values", { type: "object", additionalProperties: open() }, ["*"]],
    ["a definition, once", closed({ a: ref("A"), b: ref("A") }, { definitions: { A: open() } }), ["$defs.A"]],
    ["a target outside the definitions", closed({ a: { $ref: "#/parts/A" } }, { parts: { A: open() } }), ["parts.A"]],
    ["an unused definition", closed({}, { definitions: { A: open() } }), []],
    ["a recursive object", open({ next: { $ref: "#" } }), ["(root)"]],
    ["each branch of a choice", { oneOf: [open({ a: TEXT }), open({ b: TEXT })] }, ["(root)", "(root)#2"]],
    ["branches that only narrow", closed(undefined, { oneOf: [{ properties: { sku: { const: "a" } } }] }), []],
    ["conditions", closed(undefined, { not: open(), if: open(), else: open() }), []],
    ["what the registry does not compare", closed({}, { patternProperties: { "^x": open() } }), []],
    ["an allOf with a part that can grow", { ...MODERN, allOf: [open()], unevaluatedProperties: false }, []],
  ])("%s", (_, schema, expected) => expect(paths(lint(schema))).toEqual(expected));

  it("reports the outermost open object, and names those in it", () => {
    const found = lint(open({ a: open({ b: open() }) }));
    expect(found).toMatchObject([{ path: "(root)", message: expect.stringMatching(/Also open: a and a\.b\.$/) }]);
  });

  it("does not advise closing one part of an allOf", () => {
    const found = lint({ allOf: [ref("A"), open({ bay: TEXT })], definitions: { A: open() } });
    expect(found).toMatchObject([{ path: "(root)", fix: expect.stringContaining("merge the parts of its allOf") }]);
  });

  it("leaves an imported object to its own file", () => {
    const references = { "a.json": JSON.stringify(open()) };
    expect(lint(closed({ a: { $ref: "a.json" } }), { references })).toEqual([]);
  });

  it("says where unevaluatedProperties is ignored", () => {
    expect(lint(open(undefined, { unevaluatedProperties: false }))[0].message).toMatch(/ignores its unevaluated/);
  });

  it.each([
    [{}, /"additionalProperties": false .*, or use the LENIENT policy/],
    [{ level: "FULL" }, /^To let it grow, use the LENIENT policy.* closed object cannot gain/],
    [{ dialect: "karapace" }, /is registered\.$/],
    [{ dialect: "karapace", level: "FULL" }, /use the level BACKWARD/],
  ])("gives a way out that works under %j", (settings, fix) => expect(lint(open(), settings)[0].fix).toMatch(fix));

  it("sums up definitions that extend one another, or each other", () => {
    const extend = (name) => ({ allOf: [ref(name), open()] });
    const definitions = {
      A: extend("B"),
      B: extend("A"),
      C: extend("D"),
      D: open(undefined, { additionalProperties: TEXT }),
    };
    expect(paths(lint(closed({ a: ref("A"), c: ref("C") }, { definitions })))).toEqual(["$defs.A"]);
  });

  it("follows a long chain of definitions", () => {
    const links = Array.from({ length: 5000 }, (_, index) => [`D${index}`, closed({ next: ref(`D${index + 1}`) })]);
    const definitions = { ...Object.fromEntries(links), D5000: open() };
    expect(paths(lint({ ...ref("D0"), definitions }))).toEqual(["$defs.D5000"]);
  });
});
