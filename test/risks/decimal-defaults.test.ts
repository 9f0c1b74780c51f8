import { describe, expect, it } from "vitest";
import { Folder } from "../support/folder.js";
import { causes, check, field, record, validate } from "../support/schemas.js";

const RULE = "avro/decimal-default-misread";
const decimal = (precision = 10, scale = 2) => ({ type: "bytes", logicalType: "decimal", precision, scale });
const fixed = (size) => ({ ...decimal(9), type: "fixed", name: "Fee", size });
const CONNECT = {
  type: "bytes",
  "connect.name": "org.apache.kafka.connect.data.Decimal",
  "connect.parameters": { scale: "2" },
};
const kite = (type, value, ...more) => record("Kite", field("fee", type, { default: value }), ...more);

describe("a decimal's default", () => {
  it.each([
    ["digits", decimal(), "0.00", "8083333.60", 'For 0.00, write "\\u0000".'],
    ["a negative number", decimal(), "-1.5", "7581978.13", 'For -1.50, write "\\u00ff\\u006a".'],
    ["a number that needs a sign byte", decimal(), "1.28", "8251110.96", 'For 1.28, write "\\u0000\\u0080".'],
    ["no leading zero", decimal(), ".5", "118.29", 'For 0.50, write "\\u0032".'],
    ["one digit", decimal(), "0", "0.48", 'For 0.00, write "\\u0000".'],
    ["base64", decimal(), "AA==", "10947945.57", 'For 0.00, write "\\u0000".'],
    ["base64 without padding", decimal(), "AAAB", "10947955.86", 'For 0.01, write "\\u0001".'],
    ["base64 that is too long for bytes", decimal(8), "AYag", "10963766.79", "For 1000.00,"],
    ["an escape that is escaped", decimal(20), "\\u0000", "1016583893934.56", 'For 0.00, write "\\u0000".'],
    ["digits in a fixed", fixed(4), "0.01", "8083333.61", '"\\u0000\\u0000\\u0000\\u0001"'],
    ["digits in Connect's decimal", CONNECT, "0.00", "8083333.60", "For 0.00,"],
    ["more decimals than the scale", decimal(), "0.001", "2069333402.09", "Choose a number that fits"],
    ["digits in a union", [decimal(), "null"], "0.00", "8083333.60", "For 0.00,"],
    ["digits in an array", { type: "array", items: decimal() }, ["\0", "0.00"], "8083333.60", "For 0.00,"],
    ["digits in a map", { type: "map", values: ["null", decimal()] }, { a: "0.00" }, "8083333.60", "For 0.00,"],
    ["digits in a record", record("Money", field("sum", decimal())), { sum: "0.00" }, "8083333.60", "For 0.00,"],
  ])("is misread as %s", async (_, type, value, reading, fix) => {
    expect((await validate("avro", kite(type, value))).findings).toMatchObject([
      {
        rule: RULE,
        path: "Kite.fee",
        message: expect.stringContaining(`as ${reading}`),
        fix: { description: expect.stringContaining(fix) },
      },
    ]);
  });

  it.each([
    ["a zero byte", decimal(), "\0"],
    ["1.00, which is a letter", decimal(), "d"],
    ["0.50, which is a digit", decimal(), "2"],
    ["100.00", decimal(), "'\u0010"],
    ["four letters within the precision", decimal(), "Kite"],
    ["a string that comes first in its union", ["string", decimal()], "0.00"],
    ["plain bytes", "bytes", "0.00"],
    ["a decimal that is ignored for its scale", decimal(1, 2), "0.00"],
  ])("is right as %s", async (_, type, value) => {
    expect(causes(await validate("avro", kite(type, value)))).toEqual([]);
  });

  it("is right where its author has escaped a digit", async () => {
    const text = JSON.stringify(kite(decimal(), "1")).replace('"1"', '"\\u0031"');
    expect(causes(await validate("avro", text))).toEqual([]);
  });

  it("of another size than its fixed is unusable, with the same fix", async () => {
    expect((await validate("avro", kite(fixed(5), "0.00"))).findings).toMatchObject([
      { rule: "avro/default-unusable", fix: { description: expect.stringContaining("\\u0000".repeat(5)) } },
    ]);
  });

  it.each([
    ["BACKWARD", [record("Kite"), kite(decimal(), "0.00")]],
    ["FORWARD", [kite(decimal(), "0.00"), record("Kite")]],
  ])("has an example under %s, where a reader takes it", async (level, versions) => {
    expect((await check("avro", versions, { level })).findings).toMatchObject([
      { rule: RULE, example: { json: "{}", outcome: expect.stringContaining('as "8083333.60"') } },
    ]);
  });

  it("has an example with the number that Connect reads", async () => {
    const { findings } = await check("avro", [record("Kite"), kite(CONNECT, "0.00")]);
    expect(findings[0].example.outcome).toContain("8083333.60");
  });

  it("does not block a later change, unless that writes it wrongly again", async () => {
    const before = kite(decimal(), "0.00");
    const grown = kite(decimal(), "0.00", field("span", "int", { default: 0 }));
    expect(causes(await check("avro", [before, grown]))).toEqual([]);
    expect(causes(await check("avro", [before, kite(decimal(), "1.00")]))).toEqual([`${RULE} Kite.fee`]);
  });
});

it("lint reports a misread default that has long been there", () => {
  const { stdout } = Folder.repository({ "kite.avsc": kite(decimal(), "0.00") }).run(["lint", "--format", "json"]);
  expect(causes(JSON.parse(stdout).results[0])).toEqual([`${RULE} Kite.fee`]);
});

describe("--fix", () => {
  const idl = (fields) => `protocol Kites { record Kite { int span; ${fields} } }`;

  it.each([
    ["kite.avsc", record("Kite"), kite(decimal(), "1.00"), '"default": "\\u0064"'],
    ["kite.avdl", idl(""), idl('decimal(10, 2) fee = "1.00";'), 'fee = "\\u0064";'],
  ])("writes the bytes in %s", (name, before, after, expected) => {
    const repo = Folder.repository({ [name]: before }).write({ [name]: after });
    expect(repo.run(["check-compat", "--fix", "--fail-on", "risky"]).status).toBe(0);
    expect(repo.read(name)).toContain(expected);
  });

  it("leaves digits that may be the number or its unscaled value", async () => {
    const repo = Folder.repository({ "kite.avsc": record("Kite") }).write({ "kite.avsc": kite(decimal(), "100") });
    const [{ findings }] = (await repo.check()).results;
    expect(findings.map(({ rule, fix }) => [rule, fix.automatic])).toEqual([[RULE, undefined]]);
  });
});
