import { describe, expect, it } from "vitest";
import { field, record } from "../support/schemas.js";
import { avro, between, distinct, misfits, run } from "./support.js";

const column = async (type, name = "x") => (await avro(record("Row", field(name, type)))).map((row) => row[name]);
const logical = (type, logicalType, more) => ({ type, logicalType, ...more });
const connect = (type, name, more) => ({ type, "connect.name": name, ...more });
const fixed = (size, more) => ({ type: "fixed", name: "F", size, ...more });
const bytes = (text) => Buffer.from(text, "base64");
const UUID = /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/;

it.each([
  [fixed(5), (text) => bytes(text).length === 5],
  [logical("bytes", "decimal", { precision: 4, scale: 2 }), /^\d{1,2}\.\d\d$/],
  [logical("bytes", "decimal", { precision: 3, scale: 3 }), /^0\.\d{3}$/],
  [logical("bytes", "decimal", { precision: 38, scale: 18 }), /^\d+\.\d{18}$/],
  [fixed(1, { logicalType: "decimal", precision: 2 }), /^\d{1,2}$/],
  [
    logical("bytes", "big-decimal"),
    (text) => bytes(text)[0] / 2 === bytes(text).length - 2 && bytes(text).at(-1) === 4,
  ],
  [logical("string", "uuid"), UUID],
  [fixed(16, { logicalType: "uuid" }), UUID],
  [logical("int", "date"), /^2025-\d\d-\d\d$/],
  [logical("int", "time-millis"), /^\d\d:\d\d:\d\d\.\d{3}$/],
  [logical("long", "timestamp-nanos"), /^2025-.*Z$/],
  [logical("long", "local-timestamp-micros"), /^2025-.*\d$/],
  [fixed(12, { logicalType: "duration" }), (text) => bytes(text).readUInt32LE(0) < 12],
  [connect("int", "org.apache.kafka.connect.data.Date"), between(20_089, 20_454)],
  [connect("long", "io.debezium.time.MicroTimestamp"), between(1.73e15, 1.77e15)],
  [connect("long", "io.debezium.time.NanoTime"), between(0, 864e11)],
  [connect("string", "io.debezium.time.ZonedTimestamp"), /^2025-.*Z$/],
  [connect("string", "io.debezium.data.Enum", { "connect.parameters": { allowed: "S,M,L" } }), /^[SML]$/],
  [{ type: "int", "connect.type": "int8" }, between(-128, 127)],
])("fills %j", async (type, test) => {
  const values = await column(type);
  expect(misfits(values, test)).toEqual([]);
  expect(distinct(values).length).toBeGreaterThan(2);
});

it("uses every symbol but a placeholder", async () => {
  const type = { type: "enum", name: "E", symbols: ["UNKNOWN", "OPEN", "HELD"] };
  expect(distinct(await column(type))).toEqual(["HELD", "OPEN"]);
});

describe("a union", () => {
  it("is mostly, but not always, filled", async () => {
    expect((await column(["null", "int"])).filter((value) => value === null).length).toSatisfy(between(1, 20));
  });

  it("at the root uses each branch, and null only if there is no other", async () => {
    const values = await avro(["null", record("A", field("a", "int")), record("B", field("b", "int"))]);
    expect(distinct(values.flatMap(Object.keys))).toEqual(["a", "b"]);
    expect(distinct(await avro(["null"]))).toEqual([null]);
  });

  it("leaves out a branch that encode would write as the UUID before it", async () => {
    expect(misfits(await column([logical("string", "uuid"), "bytes"]), UUID)).toEqual([]);
  });
});

describe("the size of a value", () => {
  const longest = async (schema) => Math.max(...(await run("a.avsc", schema)).lines.map(({ length }) => length));

  it("is small for a type that recurs in every branch but one", async () => {
    const operand = (name) => field(name, ["Term", "Leaf"]);
    const leaf = record("Leaf", field("n", "int"));
    expect(await longest(record("Term", field("a", [leaf, "Term"]), ...["b", "c", "d"].map(operand)))).toBeLessThan(
      5000,
    );
  });

  it("is moderate for optional records that are wide at every level", async () => {
    const level = (depth) =>
      record(
        `L${depth}`,
        ...Array.from({ length: 30 }, (_, index) =>
          field(`f${index}`, ["null", depth === 0 ? "int" : index === 0 ? level(depth - 1) : `L${depth - 1}`]),
        ),
      );
    expect(await longest(level(8))).toBeLessThan(30_000);
  });

  it("is an error where the required parts alone are too many", async () => {
    const level = (depth) =>
      record(`L${depth}`, field("a", depth ? level(depth - 1) : "int"), field("b", depth ? `L${depth - 1}` : "int"));
    await expect(avro(level(40))).rejects.toThrow("it takes more than 200,000 parts, which is the limit.");
  });
});

it("avoids a type without values, and names the field where it cannot", async () => {
  const endless = record("Loop", field("next", "Loop"));
  expect(distinct(await column(["null", endless]))).toEqual([null]);
  await expect(avro(endless)).rejects.toMatchObject({
    message: "No valid value was found for Loop.next: its type has no values, or must contain itself without end.",
    place: { file: "a.avsc", line: 1 },
  });
});
