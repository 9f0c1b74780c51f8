import { describe, expect, it } from "vitest";
import { fixLint } from "../../src/commands/fix.js";
import { ENV, Folder } from "../support/folder.js";
import { lintWith, paths, repaired } from "../support/lint-schema.js";
import { field, record } from "../support/schemas.js";

const kite = (type, more) => record("Kite", field("x", type, more));
const inJson = (body) => [`{ "type": "record", "name": "Kite", "fields": [${body}] }`, {}];
const inYaml = (body) => [`type: record\nname: Kite\nfields:\n${body}\n`, { file: "kite.yaml" }];
const inIdl = (body, rest = "") => [`schema Kite;\nrecord Kite { ${body} }\n${rest}`, { file: "kite.avdl" }];

/** Each row has a syntax, a text, and that text after the repair. Without the last, nothing may be repaired. */
function itRepairs(rule, rows) {
  it.each(rows)("repairs: %s", (_, syntax, before, after) => {
    const found = lintWith(rule, "avro", ...syntax(before));
    expect(found).toHaveLength(1);
    expect(repaired(found)).toBe(after && syntax(after)[0]);
    if (after) expect(lintWith(rule, "avro", ...syntax(after))).toEqual([]);
  });
}

describe("lint/enum-without-default", () => {
  const lint = (schema) => lintWith("enum-without-default", "avro", schema);
  const colour = (more) => ({ type: "enum", name: "Colour", symbols: ["RED"], ...more });

  it.each([
    ["an enum with a default", kite(colour({ default: "RED" })), []],
    ["a field", kite(colour()), ["Kite.x"]],
    ["a list in a union", kite(["null", { type: "array", items: colour() }]), ["Kite.x"]],
    ["a nested record", record("Box", field("kite", kite(colour()))), ["Kite.x"]],
    ["the root", colour(), ["Colour"]],
    ["an enum that is used twice", record("Box", field("kite", kite(colour())), field("lid", "Colour")), ["Kite.x"]],
    ["two enums in a union", kite([colour(), colour({ name: "Size" })]), ["Kite.x", "Kite.x#2"]],
  ])("%s", (_, schema, expected) => expect(paths(lint(schema))).toEqual(expected));

  it("says that the field's default is not the enum's", () => {
    expect(lint(kite(colour(), { default: "RED" }))[0].message).toMatch(/field's default serves only/);
  });

  const json = (rest) => inJson(`{ "name": "x", "type": { "type": "enum", "name": "Colour", "symbols": ${rest} } }`);
  const yaml = (rest) =>
    inYaml(`  - name: x\n    type:\n      type: enum${rest}\n      name: Colour\n      symbols: [UNKNOWN]`);
  const idl = (rest) => inIdl("Colour x;", `enum Colour ${rest}`);
  itRepairs("enum-without-default", [
    ["JSON", json, '["RED", "UNKNOWN"]', '["RED", "UNKNOWN"], "default": "UNKNOWN"'],
    ["YAML", yaml, "", '\n      default: "UNKNOWN"'],
    ["IDL", idl, "{ COLOUR_UNSPECIFIED, RED }", "{ COLOUR_UNSPECIFIED, RED } = COLOUR_UNSPECIFIED;"],
    ["not with a real value", json, '["RED", "SHADE_UNKNOWN"]'],
    ["not with two candidates", json, '["UNKNOWN", "UNSPECIFIED"]'],
  ]);
});

describe("lint/nullable-without-default", () => {
  it.each([
    [kite(["null", "int"], { default: null })],
    [kite(["int", "null"], { default: 0 })],
    [kite(["int", "string"])],
    [kite({ type: "array", items: ["null", "int"] })],
  ])("is quiet on %j", (schema) => expect(lintWith("nullable-without-default", "avro", schema)).toEqual([]));

  itRepairs("nullable-without-default", [
    [
      "JSON",
      inJson,
      '{ "name": "x", "type": ["null", "int"] }',
      '{ "name": "x", "type": ["null", "int"], "default": null }',
    ],
    ["YAML", inYaml, '  - name: x\n    type: ["null", int]', '  - name: x\n    default: null\n    type: ["null", int]'],
    ["IDL", inIdl, "int? x;", "int? x = null;"],
    ["never by reordering", inJson, '{ "name": "x", "type": ["int", "null"] }'],
  ]);
});

describe("lint/logical-type-misplaced", () => {
  const lint = (...args) => lintWith("logical-type-misplaced", "avro", ...args);
  const decimal = { type: "bytes", logicalType: "decimal" };

  it.each([
    ["one on the type", kite({ type: "int", logicalType: "date" })],
    ["one on both", kite(["null", { type: "int", logicalType: "date" }], { logicalType: "date" })],
    ["a custom one", kite("string", { logicalType: "varchar" })],
    ["a precision without a decimal", kite("double", { precision: 5 })],
    ["parameters on both", kite({ ...decimal, precision: 5, scale: 2 }, { precision: 5, scale: 2 })],
    ["a scale of 0", kite({ ...decimal, precision: 5 }, { scale: 0 })],
  ])("is quiet on %s", (_, schema) => expect(lint(schema)).toEqual([]));

  it.each([
    [kite({ ...decimal, precision: 5 }, { scale: 2 }), /scale to be 0/],
    [kite(decimal, { precision: 5, scale: 2 }), /precision and scale .* ignores the decimal/],
    [kite("string", { logicalType: "date" }), /invalid there too: it needs the type int/],
    [kite("long", { logicalType: "timestamp_ms" }), /spells it timestamp-millis/],
  ])("explains %j", (schema, text) => {
    expect(lint(schema).map(({ message, fix }) => `${message} ${fix}`)).toEqual([expect.stringMatching(text)]);
  });

  const DATE = '{ "type": "int", "logicalType": "date" }';
  itRepairs("logical-type-misplaced", [
    [
      "the last member",
      inJson,
      '{ "name": "x", "type": "int", "logicalType": "date" }',
      `{ "name": "x", "type": ${DATE} }`,
    ],
    [
      "the first member",
      inJson,
      '{ "logicalType": "date", "name": "x", "type": "int" }',
      `{ "name": "x", "type": ${DATE} }`,
    ],
    [
      "a nullable decimal",
      inJson,
      '{ "name": "x", "scale": 2, "type": ["null", "bytes"], "logicalType": "decimal", "precision": 9 }',
      '{ "name": "x", "type": ["null", { "type": "bytes", "scale": 2, "logicalType": "decimal", "precision": 9 }] }',
    ],
    [
      "parameters",
      inJson,
      '{ "name": "x", "type": { "type": "bytes", "logicalType": "decimal" }, "precision": 9, "scale": 2 }',
      '{ "name": "x", "type": { "type": "bytes", "logicalType": "decimal", "precision": 9, "scale": 2 } }',
    ],
    ["YAML", inYaml, "  - name: x\n    logicalType: date\n    type: int", `  - name: x\n    type: ${DATE}`],
    [
      "YAML, after a block",
      inYaml,
      "  - name: x\n    type:\n      type: int\n    logicalType: date",
      '  - name: x\n    type:\n      type: int\n      logicalType: "date"',
    ],
    ["IDL", inIdl, 'int? @logicalType("date") x;', '@logicalType("date") int? x;'],
    [
      "IDL's scale",
      inIdl,
      '@logicalType("decimal") @precision(9) bytes @scale(2) x;',
      '@scale(2) @logicalType("decimal") @precision(9) bytes x;',
    ],
    ["not a comment away", inYaml, "  - name: x\n    logicalType: date # UTC\n    type: int"],
    ["not a shared declaration", inIdl, 'int @logicalType("date") x, y;'],
    ["not IDL's union", inIdl, '@logicalType("date") union { null, int } x;'],
    ["not a choice of branches", inJson, '{ "name": "x", "type": ["int", "string"], "logicalType": "date" }'],
    ["not to an invalid type", inJson, '{ "name": "x", "type": "bytes", "logicalType": "decimal" }'],
    ["not a named type", (body) => inIdl(body, "fixed Id(16);"), 'Id @logicalType("uuid") x;'],
  ]);

  it("is fixed only in a schema that can have no data yet", async () => {
    const flawed = (name) => record(name, field("x", "int", { logicalType: "date" }));
    const folder = Folder.repository({ "old.avsc": flawed("Old") });
    folder.write({ "new.avsc": flawed("New") });
    const { fixes } = await fixLint({ cwd: folder.path, env: ENV });
    expect(fixes).toEqual([{ file: "new.avsc", rule: "lint/logical-type-misplaced", path: "New.x" }]);
  });
});

describe("lint/logical-type-unknown", () => {
  const fixes = (schema) => lintWith("logical-type-unknown", "avro", schema).map(({ fix }) => fix);

  it.each([
    ["long", "timestampMillis", "timestamp-millis"],
    ["long", "timestamp-milis", "timestamp-millis"],
    ["long", "timestamp_ms", "timestamp-millis"],
    ["long", "timestamp-microseconds", "timestamp-micros"],
    ["long", "timestamp", "timestamp-millis, timestamp-micros or timestamp-nanos"],
    ["long", "time-nanos", "time-micros"],
    ["bytes", "decmial", "decimal"],
    ["int", "dtae", "date"],
    ["string", "UUID", "uuid"],
  ])("takes %s %s for %s", (type, logicalType, meant) => {
    expect(fixes({ type, logicalType })).toEqual([`Write ${meant}.`]);
  });

  it.each([
    ["long", "timestamp-millis"],
    ["string", "ulid"],
    ["string", "varchar"],
    ["string", "datetime"],
    ["string", "timestamp"],
    ["int", "rate"],
    ["bytes", "decimal128"],
    ["long", "zoned-timestamp-millis"],
    ["long", "duration-ms"],
    ["long", null],
  ])("is quiet on %s %s", (type, logicalType) => expect(fixes({ type, logicalType })).toEqual([]));

  it.each([
    [{ type: "int", logicaltype: "date" }, ["Spell it logicalType."]],
    [{ type: "int", logicalTyep: "date" }, ["Spell it logicalType."]],
    [kite("int", { logical_type: "date" }), ["Spell it logicalType, and move it from the field to its type."]],
    [{ type: "int", logical_type: "date", logicalType: "date" }, []],
    [{ type: "int", localType: "counter" }, []],
  ])("judges the keys of %j", (schema, expected) => expect(fixes(schema)).toEqual(expected));

  const json = (member) => inJson(`{ "name": "x", "type": { "type": "int", ${member} } }`);
  itRepairs("logical-type-unknown", [
    ["a key", json, '"logical_type": "date"', '"logicalType": "date"'],
    [
      "YAML",
      (text) => inYaml(`  - name: x\n    type: { type: int, ${text} }`),
      "logicalType: Date",
      "logicalType: date",
    ],
    ["IDL", inIdl, '@logicaltype("date") int x;', '@logicalType("date") int x;'],
    ["not a guess", json, '"logicalType": "dtae"'],
  ]);
});

describe("lint/logical-type-invalid", () => {
  const lint = (schema) => lintWith("logical-type-invalid", "avro", schema);
  const fixed = (size, logicalType, more) => ({ type: "fixed", name: "F", size, logicalType, ...more });
  const decimal = (more) => ({ type: "bytes", logicalType: "decimal", ...more });

  it.each([
    [{ type: "string", logicalType: "date" }, /needs the type int, not string/],
    [{ type: "long", logicalType: "time-millis" }, /needs the type int, not long/],
    [{ type: "int", logicalType: "time-micros" }, /needs the type long, not int/],
    [{ type: "array", items: "int", logicalType: "date" }, /Move it to the type of the items/],
    [fixed(8, "uuid"), /needs 16 bytes, not 8/],
    [fixed(16, "duration"), /needs 12 bytes/],
    [fixed(4, "decimal", { precision: 10 }), /holds 9 digits.* make the size 5/],
    [decimal(), /has no precision/],
    [decimal({ precision: 0 }), /precision, 0, is not/],
    [decimal({ precision: "9" }), /without quotes/],
    [decimal({ precision: 9, scale: -1 }), /scale, -1, is not/],
    [decimal({ precision: 2, scale: 3 }), /scale, 3, is above its precision, 2/],
  ])("finds %j", (type, text) => {
    const found = lint(kite(type)).map(({ path, message, fix }) => [path, `${message} ${fix}`]);
    expect(found).toEqual([["Kite.x", expect.stringMatching(text)]]);
  });

  it.each([
    [kite(decimal({ precision: 2, scale: 2 }))],
    [kite(decimal(), { precision: 9 })],
    [fixed(4, "decimal", { precision: 9 })],
    [fixed(16, "uuid")],
    [{ type: "bytes", logicalType: "big-decimal" }],
    [{ type: "long", logicalType: "local-timestamp-nanos" }],
    [{ type: "array", items: "int", logicalType: "map" }],
  ])("is quiet on %j", (schema) => expect(lint(schema)).toEqual([]));
});
