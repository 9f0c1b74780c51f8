import { describe, expect, it } from "vitest";
import { causes, check, field, marked, record, validate } from "../support/schemas.js";

const crate = (...fields) => record("Crate", ...fields);

describe("a symbol added to an enum whose field has a default", () => {
  const graded = (...symbols) => crate(field("grade", { type: "enum", name: "Grade", symbols }, { default: "LOW" }));
  const versions = [graded("LOW", "HIGH"), graded("LOW", "HIGH", "PRIME")];

  it("passes BACKWARD", async () => {
    expect((await check("avro", versions)).verdict).toBe("compatible");
  });

  it.each(["FORWARD", "FULL"])("fails %s, and says that the old enum needs a default of its own", async (level) => {
    const result = await check("avro", versions, { level });
    expect(marked(result)).toEqual(['"PRIME"']);
    expect(result.findings[0]).toMatchObject({
      path: "Crate.grade",
      direction: "forward",
      registryCodes: ["MISSING_ENUM_SYMBOLS"],
      fix: { description: expect.stringMatching(/old enum needs a "default" of its own.*Release that first/) },
    });
  });
});

it("accepts a changed decimal scale, as the registry does", async () => {
  const priced = (scale) => crate(field("price", { type: "bytes", logicalType: "decimal", precision: 9, scale }));
  expect((await check("avro", [priced(2), priced(4)], { level: "FULL" })).verdict).toBe("compatible");
});

it("accepts a moved namespace, and mentions generated classes once", async () => {
  const inFarm = (namespace) => ({ ...crate(field("id", "int")), namespace });
  const { verdict, findings } = await check("avro", [inFarm("farm.north"), inFarm("farm.south")], { level: "FULL" });
  expect(verdict).toBe("compatible");
  expect(findings).toMatchObject([{ severity: "info", message: expect.stringContaining("generated classes") }]);
});

describe("a union's default", () => {
  const noted = (value) => crate(field("note", ["null", "string"], { default: value }));

  it("may fit a later branch, with a remark on older libraries", async () => {
    const result = await validate("avro", noted("none"));
    expect([result.verdict, ...causes(result)]).toEqual(["compatible", "avro/default-not-first-branch Crate.note"]);
  });

  it("must fit some branch in a new schema, but not in a stored one", async () => {
    expect(marked(await validate("avro", noted(5)))).toEqual(['"default": 5']);
    expect((await check("avro", [noted(5), noted(null)])).verdict).toBe("compatible");
  });
});

describe("a hyphen in a namespace", () => {
  const stored = { ...crate(field("n", "int")), namespace: "cold-store.v1" };

  it("works as a baseline", async () => {
    const result = await check("avro", [stored, crate(field("n", "string"))]);
    expect(causes(result)).toContain("avro/type-changed Crate.n");
  });

  it("is a located error in a new schema", async () => {
    const result = await validate("avro", stored);
    expect([result.verdict, ...marked(result)]).toEqual(["invalid", '"cold-store.v1"']);
  });
});

describe("the cause of a break", () => {
  const address = (...fields) => record("Address", field("city", "string"), ...fields);

  it("is the field inside a union's branch, under the registry's code", async () => {
    const shipped = (to) => crate(field("to", ["null", to]));
    const result = await check("avro", [shipped(address()), shipped(address(field("zip", "int")))]);
    expect(causes(result)).toEqual(["avro/field-added-without-default Address.zip"]);
    expect(marked(result)).toEqual(['"name": "zip"']);
    expect(result.findings[0].registryCodes).toEqual(["MISSING_UNION_BRANCH"]);
  });

  it("is told once for a record that several fields use", async () => {
    const shipped = (to) => crate(field("from", to), field("to", ["null", "Address"]), field("via", "Address"));
    const result = await check("avro", [shipped(address()), shipped(address(field("zip", "int")))]);
    expect(result.findings.map((finding) => finding.registryCodes)).toEqual([
      ["READER_FIELD_MISSING_DEFAULT_VALUE", "MISSING_UNION_BRANCH"],
    ]);
  });

  it("is one changed type where an unrelated record takes another's place", async () => {
    const card = record("Card", field("number", "string"), field("expiry", "string"));
    const result = await check("avro", [crate(field("to", address())), crate(field("to", card))]);
    expect(causes(result)).toEqual(["avro/type-changed Crate.to"]);
  });

  it("is each of several", async () => {
    const before = crate(field("a", "long"), field("b", "long"));
    const after = crate(field("a", "int"), field("b", "int"), field("c", "int"));
    expect(causes(await check("avro", [before, after]))).toEqual([
      "avro/type-changed Crate.a",
      "avro/type-changed Crate.b",
      "avro/field-added-without-default Crate.c",
    ]);
  });

  it("is the former parent for a field that was removed", async () => {
    const result = await check("avro", [crate(field("a", "int")), crate()], { level: "FORWARD" });
    expect(marked(result)).toEqual(['"name": "Crate"']);
  });
});

it("is refused for an ambiguous alias in a branch that was only tried, as in the registry", async () => {
  const written = record("Paid", field("a", "int"), field("b", "int"));
  const other = (aliases) => record("Other", field("a", "int", { aliases }));
  expect((await check("avro", [written, [other([]), written]])).verdict).toBe("compatible");
  expect(causes(await check("avro", [written, [other(["b"]), written]]))).toEqual([
    "avro/field-alias-ambiguous Other.a",
  ]);
});

describe("validity", () => {
  const later = { type: "enum", name: "Later", symbols: ["A"] };
  const fixed = (size) => ({ type: "fixed", name: "Hash", size });

  it.each([
    ["a use before the definition", crate(field("a", "Later"), field("b", later))],
    ["an equal second definition", crate(field("a", later), field("b", { ...later, doc: "again" }))],
    ["a null default for a recursive field", crate(field("next", ["null", "Crate"], { default: null }))],
    ["NaN as the default of a double", crate(field("a", "double", { default: "NaN" }))],
    ["a list of types", [later, crate(field("a", "Later"))]],
    ["comments", '// The root\n{ "type": /* plain */ "int" }'],
    ["a field named __proto__", crate(field("__proto__", "int"))],
  ])("allows %s", async (_, schema) => {
    expect(await validate("avro", schema)).toMatchObject({ verdict: "compatible", findings: [] });
  });

  it.each([
    [crate(field("a", "strng")), "No type is named strng. Did you mean string?"],
    [crate(field("a", "integer")), "Did you mean int?"],
    [crate(field("a", "array", { items: "int" })), "is not a type by itself"],
    [{ type: "record", name: "Crate", feilds: [] }, "Did you mean fields?"],
    [crate(field("a", "Later", { default: "A" }), field("b", later)), "not defined before it"],
    [crate(field("a", fixed(1)), field("b", fixed(2))), "defined twice"],
    [crate(field("a", "int"), field("a", "int")), "declared twice"],
    [["int", { type: "int", logicalType: "date" }], "cannot hold int twice"],
    [fixed("2"), "whole number"],
    [crate(field("a", "int", { default: 2 ** 31 })), "does not fit"],
    ['"int" "long"', "follows the end"],
  ])("refuses %j", async (schema, words) => {
    const findings = [{ severity: "breaking", message: expect.stringContaining(words) }];
    expect(await validate("avro", schema)).toMatchObject({ verdict: "invalid", findings });
  });
});
