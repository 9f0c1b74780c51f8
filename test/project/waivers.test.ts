import { describe, expect, it } from "vitest";
import { Folder } from "../support/folder.js";
import { field, ORDER, ORDER_BROKEN, proto3, record } from "../support/schemas.js";

const WAIVER = {
  rule: "avro/field-added-without-default",
  subject: "order",
  path: "Order.email",
  reason: "The topic is empty.",
};
const broken = (config, more = {}) =>
  Folder.repository({ "order.avsc": ORDER, ...more }).write({
    "order.avsc": ORDER_BROKEN,
    "schemas.config.json": config,
  });

describe("a waiver", () => {
  it("changes the exit code and not the verdict, and the report says that the registry will refuse", async () => {
    const folder = broken({ waivers: [{ ...WAIVER, until: "2999-01-01" }] });
    expect(await folder.check()).toMatchObject({
      outcome: "pass",
      warnings: [],
      results: [{ verdict: "incompatible", findings: [{ severity: "breaking", waived: true }] }],
    });
    expect(folder.run(["check-compat"])).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/The topic is empty.*registry will still refuse.*1 waived/s),
    });
  });

  it("works as the finding prints it", () => {
    const folder = broken({});
    const [, printed] = /Waiver +(\{.*\})/.exec(folder.run(["check-compat"]).stdout);
    folder.write({ "schemas.config.json": `{ "waivers": [${printed}] }` });
    expect(folder.run(["check-compat"]).status).toBe(0);
  });

  it("holds through its last day", async () => {
    const until = new Date(Date.now() + 60_000).toISOString().slice(0, 10);
    expect((await broken({ waivers: [{ ...WAIVER, until }] }).check()).outcome).toBe("pass");
  });

  it.each([
    [{ until: "2020-01-31" }, "expired on 2020-01-31"],
    [{ path: "Order.id" }, "is stale: it matches no finding"],
    [{ rule: "avro/type-changed" }, "is stale: it matches no finding"],
    [{ subject: "orders" }, "is stale: no schema has that subject"],
  ])("with %j covers nothing, and is reported", async (change, warning) => {
    const report = await broken({ waivers: [{ ...WAIVER, ...change }] }).check();
    expect(report).toMatchObject({ outcome: "fail", warnings: [expect.stringContaining(warning)] });
  });

  it("is not called stale by a run that did not look at its subject", async () => {
    const folder = broken({ waivers: [WAIVER] }, { "other.avsc": record("Other") });
    expect((await folder.check({ paths: ["other.avsc"] })).warnings).toEqual([]);
  });

  it("covers a shared file's break in the schemas that import it", async () => {
    const folder = broken(
      { waivers: [{ ...WAIVER, subject: "Order" }] },
      { "sale.avsc": record("Sale", field("order", "Order")) },
    );
    const { results } = await folder.check();
    expect(results.map(({ findings }) => findings[0].waived)).toEqual([true, true]);
  });
});

describe("a rule in the config", () => {
  const edited = (members, rules) =>
    Folder.repository({ "crate.proto": proto3("message Crate { int64 kg = 1; }") }).write({
      "crate.proto": proto3(`message Crate { ${members} }`),
      "schemas.config.json": { rules, failOn: "risky" },
    });

  it("can be raised, which leaves the verdict alone", async () => {
    const folder = edited("int64 mass = 1;", { "protobuf/field-renamed": "breaking" });
    expect(await folder.check()).toMatchObject({
      outcome: "fail",
      results: [{ verdict: "compatible", findings: [{ severity: "breaking" }] }],
    });
  });

  it("can be turned off, for diff too", async () => {
    const folder = edited("int32 kg = 1;", { "protobuf/number-narrowed": "off" });
    expect(await folder.check()).toMatchObject({ outcome: "pass", results: [{ findings: [] }] });
    expect(JSON.parse(folder.run(["diff", "--format", "json"]).stdout).results[0].changes).toMatchObject([
      { severity: "safe" },
    ]);
  });
});

it.each([
  [{ rules: { "avro/type-changed": "off" } }, "cannot be lowered or turned off"],
  [{ rules: { "avro/decimal-chnged": "off" } }, "Did you mean avro/decimal-changed?"],
  [{ rules: { "avro/decimal-changed": "warn" } }, 'cannot be "warn"'],
  [{ waivers: [{ ...WAIVER, rule: "schema/invalid" }] }, "not a rule that can be set or waived"],
  [{ waivers: [{ ...WAIVER, reason: " " }] }, "needs a reason"],
  [{ waivers: [{ ...WAIVER, reason: undefined }] }, 'needs "reason"'],
  [{ waivers: [{ ...WAIVER, until: "2027-02-30" }] }, "must be a day of the calendar"],
  [{ schemas: [{ files: "*.avsc", consumers: ["jdbc"] }] }, 'cannot be "jdbc"'],
])("the config %j is refused at its place", async (config, message) => {
  const error = { message: expect.stringContaining(message), place: { file: "schemas.config.json" } };
  await expect(broken(config).check()).rejects.toMatchObject(error);
});
