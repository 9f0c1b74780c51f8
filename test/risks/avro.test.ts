import { describe, expect, it } from "vitest";
import { Folder } from "../support/folder.js";
import { causes, changes, check, field, marked, record, risks, validate } from "../support/schemas.js";

const crate = (...fields) => record("Crate", ...fields);
const holding = (type) => crate(field("value", type));
const logical = (type, logicalType) => ({ type, logicalType });
const connect = (type, name, more = {}) => ({ type, "connect.name": name, ...more });
const decimal = (precision, scale) => ({ type: "bytes", logicalType: "decimal", precision, scale });
const [MILLIS, MICROS] = [logical("long", "timestamp-millis"), logical("long", "timestamp-micros")];
const scaled = (scale) =>
  connect("bytes", "org.apache.kafka.connect.data.Decimal", { "connect.parameters": { scale } });

it("says what a changed scale makes of a value, though the registry accepts it", async () => {
  const result = await check("avro", [holding(decimal(9, 2)), holding(decimal(9, 4))]);
  expect(result.verdict).toBe("compatible");
  expect(marked(result)).toEqual(['"scale": 4']);
  expect(result.findings[0]).toMatchObject({ severity: "risky", message: expect.stringContaining("12.34 as 0.1234") });
});

describe("a type that the registry lets through", () => {
  it.each([
    ["milliseconds as microseconds", MILLIS, MICROS, "logical-type-changed"],
    ["days as milliseconds", logical("int", "date"), MILLIS, "logical-type-changed"],
    ["a number as a time", "long", MILLIS, "logical-type-changed"],
    ["a decimal as bytes", decimal(9, 2), "bytes", "logical-type-changed"],
    ["text as a UUID", "string", logical("string", "uuid"), "logical-type-changed"],
    [
      "Debezium's milliseconds as microseconds",
      connect("long", "io.debezium.time.Timestamp"),
      MICROS,
      "logical-type-changed",
    ],
    ["fewer digits", decimal(18, 2), decimal(9, 2), "decimal-changed"],
    ["Connect's scale", scaled("2"), scaled("3"), "decimal-changed"],
    ["int as float", "int", "float", "precision-lost"],
    ["long as double", "long", "double", "precision-lost"],
    ["int as the first branch that takes it", "int", ["float", "long"], "precision-lost"],
    ["bytes as text", "bytes", ["null", "string"], "bytes-read-as-text"],
    [
      "a time in a map of lists",
      ...[MILLIS, MICROS].map((items) => ({ type: "map", values: ["null", { type: "array", items }] })),
      "logical-type-changed",
    ],
  ])("is risky for %s", async (_, before, after, rule) => {
    expect(causes(await check("avro", [holding(before), holding(after)]))).toEqual([`avro/${rule} Crate.value`]);
  });

  it.each([
    ["int as double", "int", "double"],
    ["long beside a float", "long", ["float", "long"]],
    ["text as bytes", "string", "bytes"],
    ["more digits", decimal(9, 2), decimal(18, 2)],
    ["a scale of 0 spelt out", decimal(9, undefined), decimal(9, 0)],
    ["a UUID as text", logical("string", "uuid"), "string"],
    ["Debezium's name for the same unit", MILLIS, connect("long", "io.debezium.time.Timestamp")],
    ["a logical type that Avro does not know", "string", logical("string", "varchar")],
    ["a logical type on a type that cannot carry it", "string", logical("string", "date")],
  ])("is not for %s", async (_, before, after) => {
    const result = await check("avro", [holding(before), holding(after)]);
    expect([result.verdict, ...risks(result)]).toEqual(["compatible"]);
  });

  it("is judged in the directions that the level guards, and told once", async () => {
    const under = async (level, ...types) => risks(await check("avro", types.map(holding), { level }));
    expect(await under("BACKWARD", "string", "bytes")).toEqual([]);
    expect(await under("FORWARD", "string", "bytes")).toEqual(["avro/bytes-read-as-text Crate.value"]);
    expect(await under("FULL", MILLIS, MICROS)).toHaveLength(1);
    expect(await under("FULL", decimal(9, 2), decimal(18, 2))).toEqual([]);
    expect(await under("NONE", MILLIS, MICROS)).toEqual([]);
  });

  it("is found in an imported file, and shown there", async () => {
    const money = (scale) => record("Money", field("amount", decimal(9, scale)));
    const folder = Folder.repository({ "crate.avsc": holding("Money"), "money.avsc": money(2) });
    const { results } = await folder.write({ "money.avsc": money(3) }).check();
    expect(results.map(({ file, findings }) => [file, ...findings.map((each) => each.file)])).toEqual([
      ["crate.avsc", "money.avsc"],
      ["money.avsc", "money.avsc"],
    ]);
  });
});

describe("a field that goes while another comes", () => {
  const text = (name, more = {}) => field(name, ["null", "string"], { default: null, ...more });
  const ID = field("id", "long");

  it.each([
    ["another spelling, anywhere", [text("dock_door"), ID], [ID, text("dockDoor")], true],
    ["a shorter name in its place", [ID, text("customer_email")], [ID, text("email")], true],
    ["a mended slip", [ID, text("adress")], [ID, text("address")], true],
    ["a name with a unit", [ID, text("wait")], [ID, text("wait_ms")], undefined],
    ["any name in its place", [ID, text("zip")], [ID, text("postcode")], undefined],
  ])("is a rename for %s", async (_, before, after, automatic) => {
    // Only a check of files tries the fix, and so says whether it is automatic.
    const folder = Folder.with({ "old.avsc": crate(...before), "new.avsc": crate(...after) });
    const [result] = (await folder.check({ paths: ["new.avsc"], against: ["old.avsc"] })).results;
    expect(result.findings.map(({ rule, fix }) => [rule, fix.automatic])).toEqual([
      ["avro/field-renamed-without-alias", automatic],
    ]);
  });

  it.each([
    ["another type", [ID, text("fax")], [ID, field("retries", "int", { default: 0 })]],
    ["another place", [text("fax"), ID], [ID, text("note")]],
    [
      "another doc",
      [ID, text("fax", { doc: "The fax number." })],
      [ID, text("note", { doc: "What to tell drivers." })],
    ],
    ["an alias", [ID, text("zip")], [ID, text("postcode", { aliases: ["zip"] })]],
  ])("is no loss with %s", async (_, before, after) => {
    expect(causes(await check("avro", [crate(...before), crate(...after)]))).toEqual([]);
  });

  it("loses values for existing consumers even with an alias", async () => {
    const versions = [crate(text("zip")), crate(text("postcode", { aliases: ["zip"] }))];
    const { findings } = await check("avro", versions, { level: "FULL" });
    expect(findings).toMatchObject([{ rule: "avro/field-renamed-without-alias", direction: "forward" }]);
  });

  it("is marked on both changes of a diff", async () => {
    const result = await changes("avro", crate(text("zip")), crate(text("postcode")));
    expect(result.changes.map(({ kind, severity }) => `${kind} ${severity}`).sort()).toEqual([
      "added risky",
      "removed risky",
    ]);
    expect(result.levels).toContain("FULL");
  });
});

describe("a default that is no symbol", () => {
  const graded = field("grade", { type: "enum", name: "Grade", symbols: ["LOW"] }, { default: "NONE" });

  it("is risky in a schema by itself", async () => {
    expect(risks(await validate("avro", crate(graded)))).toEqual(["avro/default-unusable Crate.grade"]);
  });

  it("does not block a change that did not bring it", async () => {
    expect(causes(await check("avro", [crate(graded), crate(graded, field("n", "int", { default: 0 }))]))).toEqual([]);
  });
});

describe("the history under a plain level", () => {
  const bay = (type, more = { default: 0 }) => crate(field("bay", type, more));

  it.each([
    ["a field returns with another meaning", [bay(MILLIS), crate(), bay(MICROS)], "field-returned"],
    [
      "a default changes that old messages rely on",
      [crate(), bay("int"), bay("int", { default: 1 })],
      "default-changed",
    ],
    ["such a default goes", [crate(), bay("int"), bay("int", {})], "default-changed"],
  ])("shows that %s, and names the version", async (_, versions, rule) => {
    const { verdict, findings } = await check("avro", versions);
    expect([verdict, findings]).toMatchObject(["compatible", [{ rule: `avro/${rule}`, against: "before[0]" }]]);
  });

  it.each([
    ["a field returns as it was, or wider", [bay("int"), crate(), bay("long")]],
    ["a default changes that no message relies on", [bay("int"), bay("int", { default: 1 })]],
    ["a default is spelt otherwise", [crate(), bay("double"), JSON.stringify(bay("double")).replace(":0", ":0.0")]],
    [
      "the harm was done by an earlier change",
      [bay("int"), crate(), bay("string", { default: "" }), bay("string", { default: "", doc: "Bay." })],
    ],
  ])("is silent where %s", async (_, versions) => {
    expect(causes(await check("avro", versions))).toEqual([]);
  });

  it("adds nothing to what a transitive level refuses", async () => {
    const versions = [bay("int"), crate(), bay("string", { default: "" })];
    expect(causes(await check("avro", versions, { level: "BACKWARD_TRANSITIVE" }))).toEqual([
      "avro/type-changed Crate.bay",
    ]);
  });

  it("is read from git, and as far as a shallow clone has it", async () => {
    const origin = Folder.repository({ "crate.avsc": bay("int") }).commit({ "crate.avsc": crate() });
    const clone = Folder.with();
    clone.git("clone", "--depth=1", `file://${origin.path}`, ".");
    const edit = { "crate.avsc": bay("string", { default: "" }) };
    const resultIn = async (folder) => (await folder.write(edit).check({ against: ["git:HEAD"] })).results[0];

    expect(causes(await resultIn(origin))).toEqual(["avro/field-returned Crate.bay"]);
    expect(await resultIn(clone)).toMatchObject({ verdict: "compatible", findings: [] });
  });
});
