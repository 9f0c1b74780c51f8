import { describe, expect, it } from "vitest";
import { Folder } from "../support/folder.js";
import { field, proto3, record } from "../support/schemas.js";
import { lines, replayed } from "./support.js";

describe("Avro: only the values that meet a change count", () => {
  const status = (symbols, more = {}) => ({ type: "enum", name: "Status", symbols, ...more });
  const decimal = (precision, scale) => ({ type: "bytes", logicalType: "decimal", precision, scale });
  const moment = (unit) => ({ type: "long", logicalType: `timestamp-${unit}` });
  it.each([
    ["a symbol that is gone", status(["A", "B"]), status(["A"]), '"A"', '"B"', "failed"],
    ["a symbol that becomes the default", status(["A", "B"]), status(["A"], { default: "A" }), '"A"', '"B"', "changed"],
    ["a branch that is gone", ["null", "string"], "string", '"a"', "null", "failed"],
    ["a long as a double", "long", "double", "9007199254740992", "9007199254740993", "changed"],
    ["an int as a float", "int", "float", "16777216", "16777217", "changed"],
    ["another scale", decimal(9, 2), decimal(9, 4), '"0.00"', '"12.34"', "changed"],
    ["fewer digits", decimal(9, 2), decimal(4, 2), '"-99.99"', '"100.00"', "changed"],
    ["another unit", moment("millis"), moment("micros"), "0", "1", "changed"],
    ["bytes as text", "bytes", "string", '"YQ=="', '"/w=="', "changed"],
    [
      "items of another type",
      { type: "array", items: "int" },
      { type: "array", items: "string" },
      "[]",
      "[1, 2]",
      "failed",
    ],
  ])("%s", async (_, before, after, unharmed, harmed, effect) => {
    const [writer, candidate] = [before, after].map((type) => record("R", field("v", type), field("end", "int")));
    const report = await replayed(
      writer,
      candidate,
      [unharmed, harmed, unharmed].map((value) => `{"v": ${value}, "end": 1}`),
    );
    expect(report).toMatchObject({ total: 3, passed: 2, [effect]: 1, summary: [`1 ${effect} R.v`] });
    expect(report.causes[0].positions).toMatchObject([{ message: 2 }]);
  });

  it("a dropped field loses every value but null, and an alias or a default loses none", async () => {
    const writer = record("R", field("note", ["null", "string"]), field("mail", "string"));
    const candidate = record("R", field("email", "string", { aliases: ["mail"] }), field("n", "int", { default: 0 }));
    const { summary } = await replayed(writer, candidate, [
      { note: null, mail: "a" },
      { note: "x", mail: "a" },
    ]);
    expect(summary).toEqual(["1 changed R.note"]);
  });

  it("a message counts once in the totals, and under each of its causes", async () => {
    const writer = record("R", field("a", "string"), field("b", "int"));
    const report = await replayed(writer, record("R", field("a", "int"), field("c", "int")), [{ a: "x", b: 1 }]);
    expect(report).toMatchObject({
      total: 1,
      failed: 1,
      changed: 0,
      summary: ["1 failed R.c", "1 failed R.a", "1 changed R.b"],
    });
  });
});

describe("Protobuf: only the values that meet a change count", () => {
  it.each([
    ["a narrower number", "int64 v = 1;", "int32 v = 1;", { v: -5 }, { v: "4294967297" }, "changed"],
    ["a sign", "repeated int32 v = 1;", "repeated uint32 v = 1;", { v: [1, 2] }, { v: [1, -1] }, "changed"],
    ["zigzag", "int32 v = 1;", "sint32 v = 1;", {}, { v: 2 }, "changed"],
    ["another encoding", "string v = 1;", "int32 v = 1;", {}, { v: "a" }, "changed"],
    ["a field that is gone", "string v = 1; int32 w = 2;", "int32 renamed = 2;", { w: 1 }, { v: "a" }, "changed"],
    ["another number", "string v = 1;", "string other = 1; string v = 2;", {}, { v: "a" }, "changed"],
    ["bytes as text", "bytes v = 1;", "string v = 1;", { v: "YQ==" }, { v: "/w==" }, "failed"],
    ["a list as one", "repeated string v = 1;", "string v = 1;", { v: ["a"] }, { v: ["a", "b"] }, "changed"],
    [
      "a oneof",
      "int32 v = 1; int32 w = 2;",
      "oneof o { int32 v = 1; int32 w = 2; }",
      { v: 1 },
      { v: 1, w: 2 },
      "changed",
    ],
    [
      "a constant",
      "E v = 1; enum E { Z = 0; A = 1; B = 2; }",
      "E v = 1; enum E { Z = 0; RENAMED = 1; }",
      { v: "A" },
      { v: "B" },
      "changed",
    ],
    [
      "a map's values",
      "map<string, int64> v = 1;",
      "map<string, int32> v = 1;",
      { v: { a: 1 } },
      { v: { a: "4294967297" } },
      "changed",
    ],
  ])("%s", async (_, before, after, unharmed, harmed, effect) => {
    const [writer, candidate] = [before, after].map((body) => proto3(`package shop; message R { ${body} }`));
    expect(await replayed(writer, candidate, [unharmed, harmed])).toMatchObject({
      passed: 1,
      [effect]: 1,
      summary: [`1 ${effect} R.v`],
    });
  });
});

/** A repository whose topic was written with two versions, and whose work tree holds a third. */
function shop() {
  const order = (symbols, ...more) =>
    record("Order", field("email", "string"), field("size", { type: "enum", name: "Size", symbols }), ...more);
  const folder = Folder.repository({
    "orders-value.avsc": order(["S", "M", "L"]),
    "stock-value.avsc": record("Stock", field("n", "int")),
  });
  const produce = (subject, values) => {
    folder.run(["register"]);
    return folder
      .write({ "in.jsonl": lines(values) })
      .run(["encode", "in.jsonl", "--subject", subject, "--output", "hex"]).stdout;
  };
  const of = (...sizes) => sizes.map((size) => ({ email: "ann@example.com", size }));
  const first = produce("orders-value", of("S", "L", "L"));
  folder.write({ "orders-value.avsc": order(["S", "M", "L"], field("tip", ["null", "int"], { default: null })) });
  const second = produce("orders-value", [...of("L"), { ...of("S")[0], tip: 1 }]);
  return folder
    .write({ dump: `${first}${second}null\n`, stock: produce("stock-value", [{ n: 1 }]) })
    .commit()
    .write({ "orders-value.avsc": order(["S", "M"]) });
}

describe("the command", () => {
  it("groups by cause and by writer, with the first places and a sample", () => {
    const { status, stdout } = shop().run(["replay", "dump", "--schema", "orders-value.avsc"]);
    expect(status).toBe(1);
    expect(stdout).toContain(`✖ Order.size  2 messages fail
  The reader's Size has no symbol L, and no default.
  Writer    orders-value@1 (id 1)
  First     dump, line 2; line 3
  Sample    {"email":"ann@example.com","size":"L"}`);
    expect(stdout).toMatch(
      /1 message fails\n.*\n.*orders-value@2.*! Order.tip {2}1 message changes.*\n6 messages: 2 readable, 1 changed, 3 failed\n$/s,
    );
  });

  it("prints no value with --no-samples, and fails on changes only when asked", () => {
    const folder = shop();
    const replay = (...flags) =>
      folder.run(["replay", "dump", "--subject", "orders-value@1", "--format", "json", ...flags]);
    const { status, stdout } = replay("--no-samples");
    expect([status, replay("--fail-on", "changed").status]).toEqual([0, 1]);
    expect(JSON.parse(stdout)).toMatchObject({
      total: 6,
      passed: 5,
      changed: 1,
      failed: 0,
      causes: [{ path: "Order.tip", count: 1 }],
    });
    expect(stdout).not.toContain("ann@");
  });

  it("never takes the candidate for the writer of a message whose id is unknown", () => {
    const { status, stdout } = shop()
      .write({ dump: "0000000063026100\n" })
      .run(["replay", "dump", "--schema", "orders-value.avsc"]);
    expect([status, stdout]).toEqual([1, expect.stringContaining("has no schema with the id 99")]);
  });

  it("reads plain JSON, where a key without a field is a value lost", () => {
    const values = [
      { email: "a", size: "S" },
      { email: "a", size: "S", tip: 1 },
      { email: "a", size: "L" },
    ];
    const { stdout } = shop()
      .write({ "in.jsonl": lines(values) })
      .run(["replay", "in.jsonl", "--schema", "orders-value.avsc", "--format", "json"]);
    expect(JSON.parse(stdout)).toMatchObject({
      passed: 1,
      changed: 1,
      failed: 1,
      causes: [{ path: "Order.size" }, { path: "Order.tip" }],
    });
  });
});

describe("check-compat --replay", () => {
  it("puts the count on each finding, from the messages of that schema alone", () => {
    const folder = shop();
    const check = (...flags) => folder.run(["check-compat", "--replay", "dump", "--replay", "stock", ...flags]);
    expect(check()).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("Replay    fails on 3 of 5 recorded messages"),
    });
    const [orders] = JSON.parse(check("--format", "json").stdout).results;
    expect([orders.replay, orders.findings[0].replay]).toEqual([
      { total: 5, failed: 3, changed: 1 },
      { total: 5, failed: 3, changed: 0 },
    ]);
  });

  it("says none, and still exits 1, where no recorded message meets a break", () => {
    const folder = shop();
    folder.write({ dump: folder.read("dump").split("\n")[0] });
    const { status, stdout } = folder.run(["check-compat", "--replay", "dump"]);
    expect([status, stdout]).toEqual([1, expect.stringContaining("fails on none of 1 recorded message")]);
  });

  it("does not count for a schema that no message is of", () => {
    const { stdout } = shop().run(["check-compat", "--replay", "stock"]);
    expect(stdout).toContain("no recorded message is of this schema");
    expect(stdout).not.toContain("Replay ");
  });
});
