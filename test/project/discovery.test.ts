import { describe, expect, it } from "vitest";
import { Folder } from "../support/folder.js";
import { field, ORDER, ORDER_BROKEN, proto3, record } from "../support/schemas.js";

const $schema = "http://json-schema.org/draft-07/schema#";
const resultsOf = async (files, options) => (await Folder.repository().write(files).check(options)).results;

describe("with no config", () => {
  it("finds what is plainly a schema, and nothing else", async () => {
    const results = await resultsOf({
      "a.AVSC": ORDER,
      "b.proto": proto3(""),
      "c.schema.json": {},
      "d.json": { $schema },
      "e.yaml": `$schema: "${$schema}"`,
      "f.json": `{\n  "$schema": "${$schema}",,\n}`,
      "message.json": { id: 1, nested: { $schema } },
      "tool.json": { $schema: "https://example.com/tool.schema.json" },
      "package.json": { $schema },
      "node_modules/x/x.avsc": ORDER,
      ".gitignore": "build",
      "build/generated.avsc": ORDER,
    });
    expect(results.map(({ file, format, subject }) => `${file} ${format} ${subject}`)).toEqual([
      "a.AVSC avro a",
      "b.proto protobuf b",
      "c.schema.json json c",
      "d.json json d",
      "e.yaml json e",
      "f.json json f",
    ]);
  });

  it("takes any file that is named, and tells Avro from JSON Schema by its root", async () => {
    const files = { "a.json": ORDER, "1-0-0": { type: "object" }, ".gitignore": "build", "build/c.avsc": ORDER };
    const results = await resultsOf(files, { paths: ["a.json", "1-0-0", "build/c.avsc"] });
    expect(results.map(({ file, format }) => `${file} ${format}`)).toEqual([
      "1-0-0 json",
      "a.json avro",
      "build/c.avsc avro",
    ]);
  });

  it("still checks a schema that has lost its $schema", async () => {
    const repository = Folder.repository({ "a.json": { $schema, type: "string" } }).write({
      "a.json": { type: "null" },
    });
    expect(await repository.verdicts()).toEqual({ "a.json": "incompatible" });
  });

  it("is an error where there is no schema", async () => {
    await expect(resultsOf({ "readme.md": "" })).rejects.toThrow("No schema was found");
    await expect(resultsOf({ "a.avsc": ORDER, "docs/a.md": "" }, { paths: ["a.avsc", "docs"] })).rejects.toThrow(
      "in docs",
    );
  });
});

it("applies the first entry that matches, with its subject and level", async () => {
  const schemas = [
    { files: "a/*", subject: "{dir}-{name}", compatibility: "full-transitive" },
    { files: ["**/*.avsc", "!skip/*"], subject: "{record}@{path}" },
    { files: "generated/*.proto" },
  ];
  const results = await resultsOf({
    "schemas.config.json": { schemas, compatibility: "FORWARD", ignore: ["testdata"] },
    "a/x.avsc": ORDER,
    "b/y.AVSC": record("shop.Refund"),
    "skip/z.avsc": ORDER,
    "testdata/z.avsc": ORDER,
    "unlisted.proto": proto3(""),
    ".gitignore": "generated",
    "generated/g.proto": proto3(""),
  });
  expect(results.map(({ subject, level }) => `${subject} ${level}`)).toEqual([
    "a-x FULL_TRANSITIVE",
    "shop.Refund@b/y.AVSC FORWARD",
    "g FORWARD",
  ]);
});

it("does not judge an old broken file, and calls its repair new", async () => {
  const repository = Folder.repository({ "a.avsc": "{ oops", "b.avsc": "{ oops" }).write({ "b.avsc": ORDER });
  expect(await repository.check()).toMatchObject({
    outcome: "pass",
    results: [{ verdict: "unchanged" }, { verdict: "new", findings: [{ rule: "schema/earlier-version-unreadable" }] }],
  });
});

describe("one schema that cannot be judged hides no other", () => {
  const chain = Array.from({ length: 20_000 }, (_, n) => [`n${n}`, { items: { $ref: `#/definitions/n${n + 1}` } }]);

  it.each([
    ["deep nesting", "x.avsc", "[".repeat(100_000)],
    ["a huge file", "x.proto", " ".repeat(17 * 2 ** 20)],
    [
      "YAML that expands",
      "x.schema.yaml",
      [..."abcdefghi"].map((name, n) => `${name}: &n${n} [${Array(9).fill(n ? `*n${n - 1}` : 1)}]`).join("\n"),
    ],
    [
      "an endless chain",
      "x.schema.json",
      { $ref: "#/definitions/n0", definitions: { ...Object.fromEntries(chain), n20000: {} } },
    ],
  ])("%s", async (_, name, contents) => {
    const repository = Folder.repository({
      "a.avsc": ORDER,
      "x.schema.json": name === "x.schema.json" ? { ...contents, title: "Old" } : {},
    });
    repository.write({ "a.avsc": ORDER_BROKEN, [name]: contents });
    const { outcome, results } = await repository.check();
    const verdicts = Object.fromEntries(results.map(({ file, verdict }) => [file, verdict]));
    expect([outcome, verdicts["a.avsc"], verdicts[name]]).toEqual(["unknown", "incompatible", "unknown"]);
  });
});

it("checks what is named, with what imports it, and no more", async () => {
  const money = (type) => record("Money", field("cents", type));
  const repository = Folder.repository({
    "money.avsc": money("long"),
    "bill.avsc": record("Bill", field("total", "Money")),
    "order.avsc": ORDER,
  });
  repository.write({ "money.avsc": money("int"), "order.avsc": ORDER_BROKEN });
  expect(await repository.verdicts({ paths: ["money.avsc"] })).toEqual({
    "bill.avsc": "incompatible",
    "money.avsc": "incompatible",
  });
  expect(await repository.verdicts({ paths: ["bill.avsc"] })).toEqual({ "bill.avsc": "incompatible" });
});
