// Random Avro schemas, with values that avsc writes.
import avsc from "avsc";
import fc from "fast-check";

const LONG = avsc.types.LongType.__with({
  fromBuffer: (bytes) => bytes.readBigInt64LE(),
  toBuffer: (value) => Buffer.from(BigInt64Array.of(value).buffer),
  fromJSON: BigInt,
  toJSON: Number,
  isValid: (value) => typeof value === "bigint",
  compare: (a, b) => Number(a > b) - Number(a < b),
});

const number = (value) =>
  Number.isFinite(value) ? { "#": Object.is(value, -0) ? "-0" : String(value) } : String(value);
const bytes = (size) =>
  fc.uint8Array({ minLength: size ?? 0, maxLength: size ?? 20 }).map((array) => Buffer.from(array));
const long = fc.oneof(
  fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  fc.integer({ min: 0, max: 62 }).chain((bits) => fc.bigInt(-(2n ** BigInt(bits)), 2n ** BigInt(bits))),
);
const text = fc.oneof(fc.string(), fc.string({ unit: "binary" }), fc.string({ unit: "binary-ascii" }));

/** By trying every length, which is slow and plainly right. */
function shortest(float) {
  const spellings = Array.from({ length: 9 }, (_, digits) => Number(float.toPrecision(digits + 1)));
  return float === 0 ? float : (spellings.find((spelling) => Math.fround(spelling) === float) ?? float);
}

/** A type with values for avsc, and with what must be printed for each. */
const LEAVES = [
  { schema: "null", values: fc.constant(null), printed: () => null },
  { schema: "boolean", values: fc.boolean(), printed: (value) => value },
  { schema: "int", values: fc.integer(), printed: number },
  { schema: "long", values: long, printed: (value) => ({ "#": String(value) }) },
  {
    schema: "float",
    values: fc.oneof(
      fc.float(),
      fc.integer().map((n) => Math.fround(n / 1000)),
    ),
    printed: (value) => number(shortest(value)),
  },
  {
    schema: "double",
    values: fc.oneof(
      fc.double(),
      fc.integer().map((n) => n / 100),
    ),
    printed: number,
  },
  { schema: "string", values: text, printed: (value) => value },
  { schema: "bytes", values: bytes(), printed: (value) => value.toString("base64") },
  {
    schema: { type: "long", logicalType: "timestamp-millis" },
    values: fc.bigInt(-62135596800000n, 253402300799999n),
    printed: (value) => new Date(Number(value)).toISOString(),
  },
  {
    schema: { type: "int", logicalType: "date" },
    values: fc.integer({ min: -719162, max: 2932896 }),
    printed: (day) => new Date(day * 864e5).toISOString().slice(0, 10),
  },
];

let names = 0;
export const newName = (prefix) => `${prefix}${names++}`;
export const keyOf = ({ schema }) => schema.name ?? schema.type ?? schema;
export const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));

export const unionOf = (branches) => ({
  schema: branches.map(({ schema }) => schema),
  values: fc.oneof(
    ...branches.map((branch) =>
      branch.values.map((value) => (branch.schema === "null" ? null : { [keyOf(branch)]: value })),
    ),
  ),
  printed: (value) =>
    value && ((branch) => branch.printed(value[keyOf(branch)]))(branches.find((branch) => keyOf(branch) in value)),
});

const { type: types } = fc.letrec((tie) => ({
  type: fc.oneof({ maxDepth: 4 }, tie("single"), tie("union")),
  single: fc.oneof({ maxDepth: 4 }, fc.constantFrom(...LEAVES), tie("named"), tie("array"), tie("map"), tie("record")),
  named: fc.nat(5).map((size) =>
    size < 3
      ? {
          schema: { type: "fixed", name: newName("F"), size: size + 1 },
          values: bytes(size + 1),
          printed: (value) => value.toString("base64"),
        }
      : {
          schema: { type: "enum", name: newName("E"), symbols: ["A", "B", "C"] },
          values: fc.constantFrom("A", "B", "C"),
          printed: (value) => value,
        },
  ),
  array: tie("type").map((item) => ({
    schema: { type: "array", items: item.schema },
    values: fc.array(item.values, { maxLength: 3 }),
    printed: (values) => values.map(item.printed),
  })),
  map: tie("type").map((item) => ({
    schema: { type: "map", values: item.schema },
    values: fc.dictionary(
      text.map((key) => `k${key}`),
      item.values,
      { maxKeys: 3, noNullPrototype: true },
    ),
    printed: (values) => mapValues(values, item.printed),
  })),
  record: fc.array(tie("type"), { maxLength: 5 }).map((parts) => {
    const fields = Object.fromEntries(parts.map((part, index) => [`f${"x".repeat(index * 17)}`, part]));
    return {
      schema: {
        type: "record",
        name: newName("R"),
        fields: Object.entries(fields).map(([name, part]) => ({ name, type: part.schema })),
      },
      values: fc.record(
        mapValues(fields, (part) => part.values),
        { noNullPrototype: true },
      ),
      printed: (value) => mapValues(fields, (part, name) => part.printed(value[name])),
    };
  }),
  union: fc.uniqueArray(tie("single"), { minLength: 1, maxLength: 4, selector: keyOf }).map(unionOf),
}));

const avscType = (schema) =>
  avsc.Type.forSchema(schema, { wrapUnions: true, typeHook: (of) => ((of.type ?? of) === "long" ? LONG : undefined) });

/** Random schemas, each with a few values and the bytes that avsc writes for them. */
export function* samples(seed, kind = types) {
  for (const [index, { schema, values, printed }] of fc.sample(kind, { seed, numRuns: 400 }).entries()) {
    const type = avscType(schema);
    const messages = fc
      .sample(values, { seed: index, numRuns: 8 })
      .map((value) => ({ json: kind === types && printed(value), bytes: type.toBuffer(value) }));
    yield { schema, messages };
  }
}
