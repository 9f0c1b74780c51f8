import fc from "fast-check";
import { expect, it } from "vitest";
import { keyOf, mapValues, newName, samples, unionOf } from "./avro-samples.js";
import { bodyOf, exactly } from "./support.js";

it("prints the values that avsc wrote", async () => {
  for (const { schema, messages } of samples(1)) {
    const { read } = await bodyOf("avro", schema);
    for (const { json, bytes } of messages) {
      const reading = read(bytes);
      expect(reading.leftover).toBe(0);
      expect(exactly(reading.json)).toEqual(json);
    }
  }
});

it("encodes what it prints: to the same bytes from Avro's JSON, and to the same value from plain JSON", async () => {
  for (const { schema, messages } of samples(2)) {
    const [plain, wrapped] = [await bodyOf("avro", schema), await bodyOf("avro", schema, { json: "avro" })];
    for (const { bytes } of messages) {
      expect(wrapped.write(wrapped.read(bytes).json)).toEqual(bytes);
      const { json } = plain.read(bytes);
      expect(plain.read(plain.write(json)).json).toBe(json);
      if (!/(?<!"fields":|"symbols":)\[/.test(JSON.stringify(schema))) expect(plain.write(json)).toEqual(bytes);
    }
  }
});

/** Few leaves, few values and few field names, so that the branches of a union often print alike. */
const { type: lookalikes } = fc.letrec((tie) => {
  const leaf = (schema, ...values) => fc.constant({ schema, values: fc.constantFrom(...values) });
  const named = (schema, ...values) =>
    fc.nat().map(() => ({ schema: { ...schema, name: newName("N") }, values: fc.constantFrom(...values) }));
  const decimal = { logicalType: "decimal", precision: 6, scale: 0 };
  const buffers = [Buffer.from("1234", "base64"), Buffer.from("AAAA", "base64"), Buffer.from([0, 4, 210])];
  return {
    type: fc.oneof({ maxDepth: 3 }, tie("single"), { arbitrary: tie("union"), weight: 3 }),
    single: fc.oneof({ maxDepth: 3 }, tie("leaf"), tie("record"), tie("collection")),
    leaf: fc.oneof(
      leaf("null", null),
      leaf("int", 1, 5_000_000),
      leaf({ type: "int", logicalType: "date" }, 1, 5_000_000),
      leaf({ type: "int", logicalType: "time-millis" }, 1, -1),
      leaf({ type: "long", logicalType: "time-micros" }, 1000n, -1n),
      leaf({ type: "long", logicalType: "timestamp-millis" }, 1n, 2n ** 53n + 1n, 10n ** 18n),
      leaf("float", 1, 0.1, Number.NaN, -0),
      leaf("double", 1, 0.1, -1, 5e6, 1e18, Number.NaN, -0),
      leaf("string", "AAAA", "1234", "NaN", "1970-01-02", "00:00:00.001"),
      leaf("bytes", ...buffers),
      leaf({ type: "bytes", ...decimal }, Buffer.from([4, 210])),
      named({ type: "fixed", size: 3 }, ...buffers),
      named({ type: "fixed", size: 3, ...decimal }, buffers[2]),
      named({ type: "enum", symbols: ["AAAA", "NaN"] }, "AAAA", "NaN"),
    ),
    record: fc.dictionary(fc.constantFrom("a", "b"), tie("type")).map((fields) => ({
      schema: {
        type: "record",
        name: newName("R"),
        fields: Object.entries(fields).map(([name, part]) => ({ name, type: part.schema })),
      },
      values: fc.record(mapValues(fields, (part) => part.values)),
    })),
    collection: tie("type").chain(({ schema, values }) =>
      fc.constantFrom(
        { schema: { type: "array", items: schema }, values: fc.array(values, { maxLength: 2 }) },
        {
          schema: { type: "map", values: schema },
          values: fc.dictionary(fc.constantFrom("a", "b"), values, { noNullPrototype: true }),
        },
      ),
    ),
    union: fc.uniqueArray(tie("single"), { minLength: 2, maxLength: 5, selector: keyOf }).map(unionOf),
  };
});

it("encodes plain JSON to the branches that it came from, or else warns", async () => {
  const counts = { same: 0, changed: 0 };
  for (const { schema, messages } of [...samples(5), ...samples(6, lookalikes)]) {
    const [plain, wrapped] = [await bodyOf("avro", schema), await bodyOf("avro", schema, { json: "avro" })];
    const branches = (bytes) => wrapped.read(bytes).json.replaceAll('{"int":', '{"long":');
    for (const { bytes } of messages) {
      const [{ json }, warnings] = [plain.read(bytes), []];
      const written = plain.write(json, (text) => warnings.push(text));
      expect(written).toEqual(plain.write(json));
      const isSame = branches(written) === branches(bytes);
      if (!isSame || warnings.length > 0)
        expect(warnings.join(), `${json} as ${JSON.stringify(schema)}`).toContain("just as well");
      counts[isSame ? "same" : "changed"]++;
    }
  }
  expect(Math.min(counts.same, counts.changed)).toBeGreaterThan(100);
});

it("reads a record whose fields the reader has reordered and dropped", async () => {
  for (const { schema, messages } of samples(3)) {
    if (schema.type !== "record") continue;
    const fields = schema.fields.filter((_, index) => index !== 1).reverse();
    const { read } = await bodyOf("avro", schema, { reader: { ...schema, fields } });
    for (const { json, bytes } of messages) {
      expect(read(bytes).leftover).toBe(0);
      expect(Object.entries(exactly(read(bytes).json))).toEqual(fields.map(({ name }) => [name, json[name]]));
    }
  }
});

it("fails on every truncation, and gives JSON or a fault for any corruption", async () => {
  for (const { schema, messages } of samples(4)) {
    const { read } = await bodyOf("avro", schema);
    for (const { bytes } of messages.slice(0, 2)) {
      for (let at = 0; at < Math.min(bytes.length, 60); at++) {
        expect(read(bytes.subarray(0, at)).fault?.kind).toBe("truncated");
        for (const byte of [0xff, 0x7f, bytes[at] ^ 1]) {
          const { json, fault } = read(Buffer.from(bytes).fill(byte, at, at + 1));
          if (fault) expect(fault.reason).toMatch(/\.$/);
          else JSON.parse(json);
        }
      }
    }
  }
});
