import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { compareSchemas, SchemaproofError } from "../../src/index.js";

const order = (...fields) => JSON.stringify({ type: "record", name: "Order", fields }, undefined, 1);
const ID = { name: "id", type: "long" };
const EMAIL = { name: "email", type: "string" };
const avro = (options) => compareSchemas({ format: "avro", ...options });
const brief = ({ verdict, findings }) => [verdict, ...findings.map(({ rule }) => rule)];

describe("compareSchemas", () => {
  it("gives a break with its place, its fix and a message that fails", async () => {
    expect(await avro({ before: order(ID), after: order(ID, EMAIL) })).toEqual({
      verdict: "incompatible",
      findings: [
        {
          rule: "avro/field-added-without-default",
          severity: "breaking",
          direction: "backward",
          waived: false,
          registryCodes: ["READER_FIELD_MISSING_DEFAULT_VALUE"],
          file: "after",
          line: 10,
          column: 4,
          excerpt: { text: '   "name": "email",', width: 15 },
          path: "Order.email",
          message: expect.stringContaining("Order.email is new"),
          against: "before",
          example: { json: '{"id":1}', hex: "02", outcome: expect.stringContaining("email") },
          fix: { description: expect.stringContaining("default") },
        },
      ],
    });
  });

  it.each([
    ["BACKWARD", "incompatible"],
    ["FORWARD", "compatible"],
    ["full", "incompatible"],
    ["NONE", "compatible"],
  ])("follows the level %s", async (level, verdict) => {
    expect(await avro({ before: order(ID), after: order(ID, EMAIL), level })).toMatchObject({ verdict });
  });

  it("calls a risky change compatible, and names the risk", async () => {
    const at = (logicalType) => order({ name: "at", type: { type: "long", logicalType } });
    const result = await avro({ before: at("timestamp-millis"), after: at("timestamp-micros") });
    expect(result).toMatchObject({ verdict: "compatible", findings: [{ severity: "risky", path: "Order.at" }] });
  });

  it("takes a history oldest first, and holds a schema to all of it only under a transitive level", async () => {
    const versions = { before: [order(ID), order(ID, { ...EMAIL, default: "" })], after: order(ID, EMAIL) };
    expect(await avro(versions)).toMatchObject({ verdict: "compatible" });
    expect(await avro({ ...versions, level: "BACKWARD_TRANSITIVE" })).toMatchObject({
      verdict: "incompatible",
      findings: [{ against: "before[0]" }],
    });
  });

  it("calls an unchanged schema compatible, and a first one new", async () => {
    expect(brief(await avro({ before: order(ID), after: order(ID) }))).toEqual(["compatible"]);
    expect(brief(await avro({ before: [], after: order(ID) }))).toEqual(["new"]);
  });

  it.each([
    ["{", "schema/syntax-error"],
    ["", "schema/syntax-error"],
    [order({ name: "total", type: "shop.Money" }), "schema/undefined-name"],
  ])("calls %j invalid", async (after, rule) => {
    expect(brief(await avro({ before: order(ID), after }))).toEqual(["invalid", rule]);
  });

  it("never passes a change whose earlier version it cannot read", async () => {
    const result = await avro({ before: ["{", order(ID)], after: order(ID), level: "FULL_TRANSITIVE" });
    expect(brief(result)).toEqual(["unknown", "schema/cannot-judge"]);
    expect(result.findings[0].message).toContain("before[0]:1");
    expect(await avro({ before: "{", after: order(ID), level: "NONE" })).toMatchObject({ verdict: "compatible" });
  });

  it.each([
    ["an object", Object.fromEntries],
    ["a Map", (entries) => new Map(entries)],
  ])("finds a break in a reference, at its own line, with the references in %s", async (_, collect) => {
    const text = order({ name: "total", type: "shop.Money" });
    const money = (type) => JSON.stringify({ type: "record", name: "shop.Money", fields: [{ name: "cents", type }] });
    const [before, after] = ["long", "int"].map((type) => ({
      text,
      references: collect([["shop.Money", money(type)]]),
    }));
    expect(await avro({ before, after })).toMatchObject({
      verdict: "incompatible",
      findings: [{ file: "shop.Money", line: 1, path: "Money.cents" }],
    });
  });

  it.each(["before", "after"])("does not take the $ref %s for the text that has that label", async (name) => {
    const text = JSON.stringify({ type: "object", properties: { row: { $ref: name } } });
    const withRow = (type) => ({ text, references: { [name]: JSON.stringify({ type }) } });
    const json = (before, after) => compareSchemas({ format: "json", before, after, level: "FULL" });
    expect(brief(await json(withRow("string"), withRow("string")))).toEqual(["compatible"]);
    expect(await json(withRow("string"), withRow("boolean"))).toMatchObject({
      verdict: "incompatible",
      findings: [{ message: expect.stringContaining("row changed from string to boolean") }, {}],
    });
    expect(brief(await json(withRow("string"), text))).toEqual(["invalid", "schema/undefined-name"]);
  });

  it("reads a text with a byte-order mark and Windows line ends", async () => {
    const after = `\ufeff${order(ID, EMAIL).replaceAll("\n", "\r\n")}`;
    const { findings } = await avro({ before: order(ID), after });
    expect(findings).toMatchObject([{ line: 10, column: 4 }, { rule: "schema/saved-form" }]);
  });

  it("applies a consumer's rules, and skips examples, on request", async () => {
    const removal = { before: order(ID, EMAIL), after: order(ID) };
    expect(brief(await avro({ ...removal, consumers: ["jdbc-sink"] }))).toEqual(["compatible", "sink/column-dropped"]);
    const { findings } = await avro({ ...removal, level: "FORWARD", examples: false });
    expect(findings.map(({ example }) => example)).toEqual([undefined]);
  });

  it.each([
    [{ format: "thrift" }, "format cannot be thrift"],
    [{ format: undefined }, "format is missing"],
    [{ level: "BACKWARDS" }, "level cannot be BACKWARDS"],
    [{ levl: "FULL" }, "there is no option levl. Did you mean level?"],
    [{ compatibility: "FULL" }, "there is no option compatibility."],
    [{ policy: "LAX" }, "policy cannot be LAX"],
    [{ consumers: ["s3"] }, "consumers cannot be s3"],
    [{ registryVersion: "latest" }, "registryVersion is not a release"],
    [{ before: undefined }, "before is missing"],
    [{ before: [order(ID), null] }, "before[1] is not a schema's text"],
    [{ after: { type: "record" } }, "after is not a schema's text"],
    [{ after: { text: "{}", references: [{ name: "a" }] } }, "after.references must map"],
    [{ after: { text: "{}", references: new Set(["a"]) } }, "after.references must map"],
    [{ after: { text: "{}", references: new Map([["a", {}]]) } }, "after.references must map"],
    [{ after: { text: "{}", refrences: {} } }, "there is no option after.refrences. Did you mean references?"],
    [{ examples: "false" }, "examples must be true or false"],
  ])("rejects %j", async (wrong, message) => {
    const error = await avro({ before: order(ID), after: order(ID), ...wrong }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(SchemaproofError);
    expect(error).toMatchObject({ code: "invalid-options", message: expect.stringContaining(message) });
  });

  it("shows how to call it when it is given two texts in place of options", async () => {
    await expect(compareSchemas(order(ID), order(ID))).rejects.toMatchObject({
      code: "invalid-options",
      message: "compareSchemas: the options must be an object, not a string.",
      fix: expect.stringContaining("before: oldText"),
    });
  });
});

it("the library page shows what its compareSchemas example prints", () => {
  const section = readFileSync("docs/library.md", "utf8").split("## Compare two schemas")[1];
  const [, program, output] = /```js\n(.*?)```\s+```text\n(.*?)```/s.exec(section);
  expect(execFileSync(process.execPath, ["--input-type=module"], { input: program, encoding: "utf8" })).toBe(output);
});
