import { describe, expect, it } from "vitest";
import { Folder } from "../support/folder.js";
import { field, ORDER, ORDER_GROWN, proto3, record } from "../support/schemas.js";
import { lines, validated } from "./support.js";

const object = (properties, more = {}) => ({ type: "object", properties, required: Object.keys(properties), ...more });

describe("a failure gives the line, the path, what was expected and what was found", () => {
  const values = [{ items: [{ qty: 1 }] }, { items: [{ qty: 1 }, { qty: "two" }] }];
  it.each([
    [
      record("Cart", field("items", { type: "array", items: record("Item", field("qty", "int")) })),
      "Cart.items[1].qty",
      "an int",
    ],
    [
      proto3("message Cart { repeated Item items = 1; } message Item { int32 qty = 1; }"),
      "Cart.items[1].qty",
      "an int32",
    ],
    [object({ items: { type: "array", items: object({ qty: { type: "integer" } }) } }), "items[1].qty", "an integer"],
  ])("%#", async (schema, path, expected) => {
    const { failures, ...report } = await validated(schema, values);
    expect(failures).toEqual([`2 ${path}: Expected ${expected}, but found "two".`]);
    const cause = { path: path.replace("1", ""), message: `Expected ${expected}, but found a string.`, count: 1 };
    expect(report).toMatchObject({ total: 2, passed: 1, changed: 0, failed: 1, causes: [cause] });
  });
});

describe("of a union, the closest branch speaks", () => {
  it("in Avro, the record with the most of the value's keys", async () => {
    const card = record("Card", field("number", "string"), field("expiry", "string"), field("holder", "string"));
    const schema = record(
      "Pay",
      field("by", [{ type: "map", values: "long" }, record("Bank", field("iban", "string")), card]),
    );
    const { failures } = await validated(schema, [{ by: { number: "1", expiry: "2", holdr: "3" } }]);
    expect(failures).toEqual(["1 Pay.by: Card has no field holdr. Did you mean holder?"]);
  });

  it("in JSON Schema, the one that its tag names", async () => {
    const bank = object({ kind: { const: "bank" }, iban: { type: "string" } });
    const card = object({ kind: { const: "card" }, number: { type: "string" }, expiry: { type: "string" } });
    const { failures } = await validated({ oneOf: [bank, card, { type: "null" }] }, [{ kind: "card", iban: "x" }, "7"]);
    expect(failures).toEqual([
      "1 number: This property is required, but missing.",
      "2 (root): Expected an object or null, but found 7.",
    ]);
  });
});

it("takes a list and a document, and counts lines inside them", async () => {
  const list = JSON.stringify([{ id: 1 }, { id: 2.5 }], null, 2);
  expect(await validated(ORDER, [list])).toMatchObject({
    total: 2,
    failures: ["6 Order.id: Expected a long, but found 2.5."],
  });
});

it("takes a list for one message where the schema is a list", async () => {
  expect(await validated({ type: "array", items: { type: "integer" } }, ["[1, 2]"])).toMatchObject({
    total: 1,
    passed: 1,
  });
});

it("goes on past a line that is not JSON, and passes a tombstone", async () => {
  const { failures, passed } = await validated(ORDER, ["oops", '{"id": 1', { id: 1 }, "null"]);
  expect([failures.map((text) => text.slice(0, 30)), passed]).toEqual([
    ["1 undefined: This is not JSON.", "2 undefined: This is not JSON."],
    2,
  ]);
});

it("keeps values and the keys of maps out of everything with --no-samples", async () => {
  const schema = record("Ages", field("by", { type: "map", values: "int" }));
  const values = [{ by: { "ann@example.com": "secret" } }, "secret"];
  expect(JSON.stringify(await validated(schema, values))).toMatch(/ann@.*secret/);
  expect(JSON.stringify(await validated(schema, values, { samples: false }))).not.toMatch(/ann@|secret/);
});

describe("the command", () => {
  it("exits 1, prints failures on stdout, and keeps dead letters that can be read again", () => {
    const folder = Folder.with({
      "order.avsc": ORDER,
      "grown.avsc": ORDER_GROWN,
      "in.jsonl": lines([{ id: 1 }, { id: 2, note: "x" }]),
    });
    const run = folder.run(["validate", "in.jsonl", "--schema", "order.avsc", "--dead-letter", "bad.jsonl"]);
    expect([run.status, run.stderr]).toEqual([1, ""]);
    expect(run.stdout).toBe(
      "error: in.jsonl, line 2: Order: Order has no field note.\n\n✖ 1 of 2 messages failed, kept in bad.jsonl\n",
    );
    expect(folder.run(["validate", "bad.jsonl", "--schema", "grown.avsc"])).toMatchObject({
      status: 0,
      stdout: "✔ 1 message, valid\n",
    });
  });

  it("checks framed messages against a subject's version, reading each with its own schema", () => {
    const folder = Folder.with({ "orders-value.avsc": ORDER, "in.jsonl": lines([{ id: 2, note: "x" }]) });
    folder.run(["register"]);
    folder.write({ "orders-value.avsc": ORDER_GROWN }).run(["register"]);
    folder.write({ dump: folder.run(["encode", "in.jsonl", "--subject", "orders-value", "--output", "hex"]).stdout });
    const statuses = ["orders-value", "orders-value@1", "order-value"].map(
      (subject) => folder.run(["validate", "dump", "--subject", subject]).status,
    );
    expect(statuses).toEqual([0, 1, 2]);
  });

  it("says so where it takes --schema for the writer of an unknown id", () => {
    const run = Folder.with({ "order.avsc": ORDER, dump: "000000000702\n" }).run([
      "validate",
      "dump",
      "--schema",
      "order.avsc",
    ]);
    expect([run.status, run.stderr]).toEqual([
      0,
      expect.stringContaining("has no schema 7, so its messages are taken to be written with order.avsc"),
    ]);
  });

  it.each([
    [[], "No schema is named"],
    [["--schema", "order.avsc", "--follow"], "--follow goes with --topic"],
    [["--schema", "order.avsc", "--topic", "t"], "No broker is named"],
    [["--schema", "order.avsc", "--topic", "t", "--brokers", "kafka://me:secret@host"], "not a host and a port"],
    [["--schema", "order.avsc", "--topic", "t", "--from", "yesterday"], "no place in a topic"],
    [
      ["--schema", "order.avsc", "--topic", "t", "--brokers", "127.0.0.1:1", "--sasl-user", "me"],
      "needs a user and a password",
    ],
  ])("refuses %j", (flags, cause) => {
    const { status, stderr } = Folder.with({ "order.avsc": ORDER }).run(["validate", ...flags]);
    expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
    expect(stderr).not.toContain("secret");
  });
});
