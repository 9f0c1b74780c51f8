// The rule for keys against real encoders: for each pair of small schemas, it must fire just where some value that both
// can hold is written as other bytes.
import avsc from "avsc";
import protobuf from "protobufjs";
import { expect, it } from "vitest";
import { check, field, record } from "../support/schemas.js";

/** The pairs on which the rule and the encoder disagree. `encode` gives the hex of each value that a schema can hold. */
async function findDisagreements(format, schemas, encode) {
  const encoded = schemas.map((schema) => ({ schema, bytes: new Map(encode(schema)) }));
  const [disagreements, outcomes] = [[], new Set()];
  for (const before of encoded) {
    for (const after of encoded) {
      const shared = [...before.bytes.keys()].filter((value) => after.bytes.has(value));
      if (shared.length === 0) continue;
      const differs = shared.some((value) => before.bytes.get(value) !== after.bytes.get(value));
      const options = { subject: "kites-key", level: "NONE", examples: false };
      const { findings } = await check(format, [before.schema, after.schema], options);
      outcomes.add(differs);
      if (findings.some(({ rule }) => rule === "key/bytes-changed") !== differs)
        disagreements.push(JSON.stringify([before.schema, after.schema, differs]));
    }
  }
  expect(outcomes.size).toBe(2);
  return disagreements;
}

it("agrees with avsc", async () => {
  const enums = ["AB", "BA", "ABC", "CAB", "AC"].map((symbols) => ({ type: "enum", name: "E", symbols: [...symbols] }));
  const types = ["int", "long", "float", "double", "string", ...enums].flatMap((type) => [
    type,
    ["null", type],
    [type, "null"],
    ["null", type, "boolean"],
    { type: "array", items: type },
  ]);
  const other = field("b", "boolean");
  const schemas = types.flatMap((type, index) => [
    record("Key", field("a", type), other),
    ...(index % 5 === 0 ? [record("Key", other, field("a", type))] : []),
  ]);
  const values = [7, -300, "A", "B", "C"].flatMap((value) => [value, [value]]);
  const encode = (schema) => {
    const type = avsc.Type.forSchema(schema);
    const held = values.filter((a) => type.isValid({ a, b: true }));
    return held.map((a) => [JSON.stringify(a), type.toBuffer({ a, b: true }).toString("hex")]);
  };
  expect(await findDisagreements("avro", schemas, encode)).toEqual([]);
}, 120_000);

it("agrees with protobufjs", async () => {
  const types = ["int32", "int64", "uint32", "sint32", "sint64", "fixed32", "sfixed32", "fixed64", "float", "double"];
  const fields = types.flatMap((type) => [
    `${type} a = 1;`,
    `${type} a = 2;`,
    `optional ${type} a = 1;`,
    `oneof by { ${type} a = 1; }`,
    `repeated ${type} a = 1;`,
    `repeated ${type} a = 1 [packed = false];`,
  ]);
  const schemas = fields.map((each) => `syntax = "proto3"; message Key { bool b = 3; ${each} }`);
  const encode = (schema) => {
    const type = protobuf.parse(schema).root.lookupType("Key");
    const hasPresence = /optional|oneof/.test(schema);
    // protobufjs writes a zero that it is given even without presence, where Google's libraries leave it out.
    const values = schema.includes("repeated") ? [[7], [7, 300]] : [0, 7, 300];
    return values.map((a) => {
      const bytes = type.encode({ b: true, ...((a !== 0 || hasPresence) && { a }) }).finish();
      return [JSON.stringify(a), Buffer.from(bytes).toString("hex")];
    });
  };
  expect(await findDisagreements("protobuf", schemas, encode)).toEqual([]);
}, 120_000);
