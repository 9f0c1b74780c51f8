import { describe, expect, it } from "vitest";
import { TagPatterns } from "../../src/compat/tag-patterns.js";
import { Folder } from "../support/folder.js";
import { changes, check, field, proto3, record } from "../support/schemas.js";

const RULE = "tag/dropped";
const PII = { "confluent:tags": ["PII"] };
const META = '[(confluent.field_meta).tags = "PII"]';
const paths = ({ findings }) => findings.filter(({ rule }) => rule === RULE).map(({ path }) => path);

const kite = (...fields) => ({ ...record("Kite", ...fields), namespace: "acme" });
const owner = (more, name = "owner") => field(name, "string", more);
const message = (members) => proto3(`package acme; message Kite { ${members} }`);
const object = (properties, more = {}) => ({ type: "object", properties, ...more });
const text = (more = {}) => ({ type: "string", ...more });
const card = (kind, more) => object({ kind: { const: kind }, pan: text(more) });

describe.each(["NONE", "FULL"])("an inline tag under %s", (level) => {
  it.each([
    ["avro", "is dropped", kite(owner(PII)), kite(owner()), ["Kite.owner"]],
    ["avro", "changes its case", kite(owner(PII)), kite(owner({ "confluent:tags": ["pii"] })), ["Kite.owner"]],
    ["avro", "is no list", kite(owner(PII)), kite(owner({ "confluent:tags": "PII" })), ["Kite.owner"]],
    ["avro", "moves to the type", kite(owner(PII)), kite(field("owner", text(PII))), ["Kite.owner"]],
    ["avro", "is lost with an alias", kite(owner(PII)), kite(owner({ aliases: ["owner"] }, "by")), ["Kite.by"]],
    ["avro", "is lost in a rename", kite(owner(PII)), kite(owner({}, "owner_name")), ["Kite.owner_name"]],
    [
      "avro",
      "is lost in a renamed record",
      kite(field("by", { type: "array", items: record("Maker", owner(PII)) })),
      kite(field("by", ["null", { type: "array", items: record("Firm", owner()) }])),
      ["Firm.owner"],
    ],
    ["avro", "is kept in a rename", kite(owner(PII)), kite(owner(PII, "owner_name")), []],
    ["avro", "goes with its field", kite(owner(PII)), kite(field("span", "int")), []],
    ["avro", "is added", kite(owner()), kite(owner(PII)), []],
    ["protobuf", "is dropped", message(`string a = 1 ${META};`), message("string a = 1;"), ["Kite.a"]],
    ["protobuf", "is lost in a rename", message(`string a = 1 ${META};`), message("string b = 1;"), ["Kite.b"]],
    [
      "protobuf",
      "is lost in a nested oneof",
      message(`message Tail { oneof by { string a = 1 ${META}; } }`),
      message("message Tail { oneof by { string a = 1; } }"),
      ["Kite.Tail.a"],
    ],
    [
      "protobuf",
      "is respelt",
      message(`string a = 1 ${META};`),
      message('string a = 1 [(confluent.field_meta) = { tags: ["A", "PII"] }];'),
      [],
    ],
    ["protobuf", "goes with its field", message(`string a = 1 ${META};`), message("reserved 1;"), []],
    ["json", "is dropped", object({ a: text(PII) }), object({ a: text() }), ["a"]],
    ["json", "is lost in a rename", object({ e_mail: text(PII) }), object({ eMail: text() }), ["eMail"]],
    [
      "json",
      "is lost in a branch",
      object({ a: { oneOf: [{ type: "null" }, text(PII)] } }),
      object({ a: text() }),
      ["a"],
    ],
    [
      "json",
      "is lost in items",
      object({ a: { type: "array", items: object({ b: text(PII) }) } }),
      object({ a: { type: "array", items: { allOf: [object({ b: text() })] } } }),
      ["a[].b"],
    ],
    [
      "json",
      "is lost in one kind",
      { oneOf: [card("a", PII), card("b", PII)] },
      { oneOf: [card("b"), card("a", PII)] },
      ["pan"],
    ],
    ["json", "goes with its kind", { oneOf: [card("a", PII), card("b")] }, { oneOf: [card("c"), card("b")] }, []],
    [
      "json",
      "is lost in a recursive schema",
      object({ a: text(PII), next: { $ref: "#" } }),
      object({ a: text(), next: { $ref: "#" } }),
      ["a"],
    ],
    [
      "json",
      "moves behind a $ref",
      object({ a: text(PII) }),
      object({ a: { $ref: "#/definitions/a" } }, { definitions: { a: text(PII) } }),
      [],
    ],
    ["json", "goes with its property", object({ a: text(PII) }), object({}), []],
  ])("in %s %s", async (format, _, before, after, expected) => {
    expect(paths(await check(format, [before, after], { level }))).toEqual(expected);
  });
});

it("a dropped tag is a risk of its edit in a diff", async () => {
  const result = await changes("avro", kite(owner(PII)), kite(owner()));
  expect(result.changes).toMatchObject([{ path: "Kite.owner", severity: "risky", risks: [{ rule: RULE }] }]);
});

it("a search among too many branches says that it was cut short", async () => {
  const choice = { anyOf: Array.from({ length: 11 }, (_, minProperties) => ({ minProperties })) };
  const schema = (more) => object({ a: text(more) }, { allOf: Array(4).fill(choice) });
  const { findings } = await check("json", [schema(PII), schema()], { level: "NONE" });
  expect(findings).toMatchObject([
    { rule: "schema/search-cut-short", message: expect.stringContaining("10,000 ways") },
  ]);
});

describe("a tag in the metadata", () => {
  const files = (name, schema, tags) => ({
    [name]: schema,
    "schemas.config.json": { schemas: [{ files: name, ...(tags && { metadata: { tags } }) }] },
  });
  const run = async (name, before, after) =>
    (
      await Folder.repository(files(name, ...before))
        .write(files(name, ...after))
        .check()
    ).results[0];
  const tagged = (pattern) => ({ [pattern]: ["PII"] });
  const shared = object(
    { home: { $ref: "#/definitions/place" }, work: { $ref: "#/definitions/place" } },
    { definitions: { place: object({ street: text() }) } },
  );

  it.each([
    ["replaces an inline one", "k.avsc", [kite(owner(PII))], [kite(owner()), tagged("acme.Kite.owner")], []],
    ["is for another field", "k.avsc", [kite(owner(PII))], [kite(owner()), tagged("Kite.owner")], ["Kite.owner"]],
    ["moves inline", "k.avsc", [kite(owner()), tagged("**.owner")], [kite(owner(PII)), {}], []],
    ["is inherited", "k.avsc", [kite(owner(PII)), tagged("**.owner")], [kite(owner())], []],
    [
      "misses a renamed field",
      "k.proto",
      [message("string a = 1;"), tagged("acme.Kite.a")],
      [message("string b = 1;"), tagged("acme.Kite.a")],
      ["Kite.b"],
    ],
    [
      "leaves one use of a definition",
      "k.schema.json",
      [shared, tagged("$.*.street")],
      [shared, tagged("$.home.street")],
      ["work.street"],
    ],
  ])("%s", async (_, name, before, after, expected) => {
    expect(paths(await run(name, before, after))).toEqual(expected);
  });

  it("is missed although the file is unchanged", async () => {
    expect(await run("k.avsc", [kite(owner()), tagged("**.owner")], [kite(owner()), {}])).toMatchObject({
      verdict: "unchanged",
      findings: [{ rule: RULE, message: expect.stringContaining("that the metadata gave to **.owner") }],
    });
  });

  it("is missed against a registry", async () => {
    const folder = Folder.with(files("k.avsc", kite(owner()), tagged("**.owner")));
    expect(folder.run(["register"]).status).toBe(0);
    const { results } = await folder.write(files("k.avsc", kite(owner()), {})).check({ against: ["registry"] });
    expect(paths(results[0])).toEqual(["Kite.owner"]);
  });

  it.each([
    ["a.b", "a.b", true],
    ["a.b", "a.bc", false],
    ["a.*", "a.b", true],
    ["a.*", "a.b.c", false],
    ["a**", "a.b.c", true],
    ["**.*", "a", true],
    ["**.c*", "a.b.c", true],
    ["a?b", "a_b", true],
    [`${"**a".repeat(30)}b`, "a".repeat(60), false],
    ["a?b", "a.b", false],
    ["a\\*", "a*", true],
    ["a\\*", "ab", false],
  ])("under %s matches %s: %s", (pattern, name, isMatch) => {
    expect(TagPatterns.from(tagged(pattern)).after(name).tags().has("PII")).toBe(isMatch);
  });
});
