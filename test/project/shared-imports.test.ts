import { describe, expect, it } from "vitest";
import { format } from "../../src/formats/json-schema/index.js";
import { Folder } from "../support/folder.js";
import { causes } from "../support/schemas.js";

const object = (properties, more = {}) => ({ type: "object", properties, ...more });
const to = (name, fragment = "") => ({ $ref: `${name}.schema.json${fragment}` });
const named = (schemas) =>
  Object.fromEntries(Object.entries(schemas).map(([name, schema]) => [`${name}.schema.json`, schema]));

/** The results of `a` and then `b`, which import `leaf` through `middle`, after an edit of `leaf`. */
async function checkImporters(before, after, { importers = {}, config = {} } = {}) {
  const schemas = {
    a: object({ first: to("middle") }),
    b: object({ second: to("middle") }),
    middle: object({ leaf: to("leaf") }),
    ...importers,
  };
  const folder = Folder.repository({ ...named({ ...schemas, leaf: before }), "schemas.config.json": config });
  const { results } = await folder.write(named({ leaf: after })).check({ against: ["git:HEAD"] });
  return results.slice(0, 2);
}

describe("two schemas with the same imports", () => {
  it.each([
    ["a break", { type: "number" }, { type: "integer" }],
    ["a risk", { type: "string" }, { type: "string", format: "date" }],
    ["a fault", { type: "string" }, { type: "text" }],
  ])("each report %s under their own path", async (_, before, after) => {
    const results = await checkImporters(object({ n: before }), object({ n: after }));
    expect(results.map(({ findings }) => findings.map(({ path }) => path))).toEqual([
      ["first.leaf.n"],
      ["second.leaf.n"],
    ]);
  });

  it.each([
    ["policy", { policy: "LENIENT" }, object({}), object({ n: { type: "string" } })],
    ["level", { compatibility: "FORWARD" }, object({ n: { type: "number" } }), object({ n: { type: "integer" } })],
  ])("are each judged under their own %s", async (_, setting, before, after) => {
    const config = { schemas: [{ files: "a.schema.json", ...setting }, { files: "b.schema.json" }] };
    const results = await checkImporters(before, after, { config });
    expect(results.map(({ verdict }) => verdict)).toEqual(["compatible", "incompatible"]);
  });

  it("are both refused for a change that only the later release refuses", async () => {
    const results = await checkImporters({ type: "number", multipleOf: 4 }, { type: "number", multipleOf: 2.5 });
    expect(results.map(({ verdict }) => verdict)).toEqual(["incompatible", "incompatible"]);
  });

  it("each read an import in the drafts that their own root picks", async () => {
    const b = { $schema: "https://json-schema.org/draft/2020-12/schema", ...object({ second: to("middle") }) };
    const tuple = (type) => ({ type: "array", prefixItems: [{ type }] });
    const results = await checkImporters(tuple("number"), tuple("integer"), { importers: { b } });
    expect(results.map(({ verdict }) => verdict)).toEqual(["compatible", "incompatible"]);
  });

  it("each keep a default beside a $ref only if it is recursive from where they enter the cycle", async () => {
    const cycle = (required) => ({
      definitions: {
        tree: object({ branch: { $ref: "#/definitions/branch" } }),
        branch: object({ tree: { $ref: "#/definitions/tree", default: {} } }, { required }),
      },
    });
    const importers = {
      a: object({ first: to("leaf", "#/definitions/tree") }),
      b: object({ second: to("leaf", "#/definitions/branch") }),
    };
    const results = await checkImporters(cycle([]), cycle(["tree"]), { importers });
    expect(results.map(({ verdict }) => verdict)).toEqual(["compatible", "incompatible"]);
  });

  it("do not share a pass that rested on a cycle which then failed", async () => {
    const cycle = (type) => ({
      definitions: {
        tree: object({ branch: { $ref: "#/definitions/branch" }, height: { type } }),
        branch: object({ tree: { $ref: "#/definitions/tree" } }),
      },
    });
    const importers = {
      a: object({ first: { anyOf: [to("leaf", "#/definitions/tree"), { type: "object" }] } }),
      b: object({ second: to("leaf", "#/definitions/branch") }),
    };
    const [, second] = await checkImporters(cycle("number"), cycle("integer"), { importers });
    expect(second.verdict).toBe("incompatible");
    expect(second.findings.map(({ path }) => path)).toEqual(["second.tree.height"]);
  });

  it("each find a property that has returned in an import", async () => {
    const closed = (properties) => named({ leaf: object(properties, { additionalProperties: false }) });
    const importers = named({ a: object({ first: to("leaf") }), b: object({ second: to("leaf") }) });
    const folder = Folder.repository({ ...importers, ...closed({ n: { type: "integer" } }) }).commit(closed({}));
    const { results } = await folder.write(closed({ n: { type: "string" } })).check({ against: ["git:HEAD"] });
    expect(results.slice(0, 2).flatMap(causes)).toEqual([
      "json/property-returned first.n",
      "json/property-returned second.n",
    ]);
  });
});

describe("the nodes of an import", () => {
  const parse = (name, schema) =>
    format.parse({ path: `/${name}.schema.json`, text: JSON.stringify(schema), quirks: [] });
  const middle = parse("middle", object({ leaf: to("leaf") }));
  const loadMiddle = (leaf) => {
    const root = parse("root", to("middle"));
    const imported = (from) => (from === root ? middle : leaf);
    const { schema } = format.build({ root, documents: [leaf, middle, root], imported, namesNearby: () => [] }, "new");
    return schema.root.target();
  };

  it("are loaded once for all its importers, and again where a file that it imports is another", () => {
    const [leaf, edited] = ["integer", "number"].map((type) => parse("leaf", { type }));
    expect(loadMiddle(leaf)).toBe(loadMiddle(leaf));
    expect(loadMiddle(edited)).not.toBe(loadMiddle(leaf));
  });
});
