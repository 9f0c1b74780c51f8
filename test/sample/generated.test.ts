import { Ajv2020 } from "ajv/dist/2020.js";
import avsc from "avsc";
import fc from "fast-check";
import protobufjs from "protobufjs";
import { expect, it } from "vitest";
import { bodyOf } from "../messages/support.js";
import { field, proto3, record } from "../support/schemas.js";
import { json, misfits, run } from "./support.js";

const OPTIONS = { count: 10 };
const NAMES = ["id", "email", "price", "created_at"];
const name = fc.constantFrom(...NAMES);

it("finds values that ajv takes, for any JSON Schema that is known to have one", async () => {
  const size = fc.nat(3);
  const { schema: schemas } = fc.letrec((tie) => {
    const [inner, list] = [tie("schema"), fc.array(tie("schema"), { minLength: 1, maxLength: 3 })];
    const one = (values) => Object.entries(values).map(([keyword, value]) => fc.record({ [keyword]: value }));
    const leaves = one({
      type: fc.constantFrom("string", "integer", "number", "object", "array", ["null", "boolean"]),
      enum: fc.constantFrom([1, "a", null], [2.5], ["b", "cc"]),
      minimum: fc.integer({ min: -3, max: 2000 }),
      exclusiveMaximum: fc.integer({ min: -3, max: 5 }),
      multipleOf: fc.constantFrom(2, 0.5, 7),
      minLength: size,
      maxLength: size,
      pattern: fc.constantFrom("^a", "^[b-d]+$", "\\d"),
      required: fc.uniqueArray(name),
      minItems: size,
      uniqueItems: fc.constant(true),
      maxProperties: size,
    });
    const nodes = one({
      properties: fc.dictionary(name, inner, { noNullPrototype: true }),
      additionalProperties: inner,
      dependentSchemas: fc.dictionary(name, inner, { maxKeys: 1, noNullPrototype: true }),
      items: inner,
      allOf: list,
      anyOf: list,
      oneOf: list,
      not: inner,
    });
    const merged = (keywords) =>
      fc.array(fc.oneof(...keywords), { maxLength: 4 }).map((all) => Object.assign({}, ...all));
    return {
      schema: fc.oneof({ maxDepth: 3 }, merged(leaves), { arbitrary: merged([...leaves, ...nodes]), weight: 4 }),
    };
  });
  const witnesses = [true, 0, -7, 2.5, 2002, "", "a", "bcd", "a1", {}, { id: 1, email: "a" }, { id: [1, 2, 3] }];
  const ajv = new Ajv2020({ strict: false });
  const satisfiable = fc.sample(schemas, { seed: 1, numRuns: 300 }).filter((each) => witnesses.some(ajv.compile(each)));
  expect(satisfiable.length).toBeGreaterThan(200);
  for (const schema of satisfiable) {
    const values = await json({ $schema: "https://json-schema.org/draft/2020-12/schema", ...schema }, OPTIONS);
    expect(misfits(values, ajv.compile(schema)), JSON.stringify(schema)).toEqual([]);
  }
});

it("makes values whose bytes avsc reads, for any Avro schema", async () => {
  let count = 0;
  const decimal = fc
    .nat(30)
    .chain((scale) => fc.record({ scale: fc.constant(scale), precision: fc.integer({ min: scale + 1, max: 40 }) }));
  const leaf = fc.oneof(
    fc.constantFrom("boolean", "int", "long", "float", "double", "string", "bytes", {
      type: "int",
      logicalType: "date",
    }),
    decimal.map((digits) => ({ type: "bytes", logicalType: "decimal", ...digits })),
    fc.nat(20).map((size) => ({ type: "fixed", name: `F${count++}`, size })),
  );
  const { fields } = fc.letrec((tie) => ({
    fields: fc
      .uniqueArray(fc.tuple(name, tie("type")), { selector: ([key]) => key })
      .map((all) => all.map((each) => field(...each))),
    type: fc.oneof(
      tie("single"),
      tie("single").map((type) => ["null", type]),
      fc.constant(["Root", "null"]),
    ),
    single: fc.oneof(
      { maxDepth: 3 },
      leaf,
      tie("type").map((items) => ({ type: "array", items })),
      tie("type").map((values) => ({ type: "map", values })),
      tie("fields").map((all) => record(`R${count++}`, ...all)),
    ),
  }));
  for (const all of fc.sample(fields, { seed: 1, numRuns: 100 })) {
    const schema = record("Root", ...all);
    const [body, type] = [await bodyOf("avro", schema), avsc.Type.forSchema(schema)];
    const { lines } = await run("a.avsc", schema, OPTIONS);
    expect(lines.filter((line) => type.isValid(type.fromBuffer(body.write(line))))).toHaveLength(OPTIONS.count);
  }
});

it("makes values whose bytes protobufjs reads, for any Protobuf schema", async () => {
  const types = fc.constantFrom(..."int32 uint64 sfixed64 float bool string bytes Colour Root Part".split(" "));
  const forms = fc.constantFrom("#", "optional #", "repeated #", "map<string, #>", "map<sint64, #>", "oneof");
  const declare = ([form, type], index) => {
    const rest = `${NAMES[index]} = ${index + 1};`;
    return form === "oneof" ? `oneof o${index} { ${type} ${rest} }` : `${form.replace("#", type)} ${rest}`;
  };
  const body = fc.array(fc.tuple(forms, types), { maxLength: NAMES.length }).map((all) => all.map(declare).join(" "));
  for (const [root, part] of fc.sample(fc.tuple(body, body), { seed: 1, numRuns: 100 })) {
    const schema = proto3(`message Root { ${root} } message Part { ${part} } enum Colour { NONE = 0; RED = 1; }`);
    const [codec, type] = [await bodyOf("protobuf", schema), protobufjs.parse(schema).root.lookupType("Root")];
    const { lines } = await run("a.proto", schema, OPTIONS);
    expect(lines.map((line) => type.verify(type.decode(codec.write(line))))).toEqual(Array(OPTIONS.count).fill(null));
  }
});
