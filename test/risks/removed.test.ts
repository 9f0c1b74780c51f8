import { describe, expect, it } from "vitest";
import { Folder } from "../support/folder.js";
import { causes, field, ORDER, record } from "../support/schemas.js";

const REEL = record("Reel", field("turns", "int"));
const afterRemoval = (config = {}) =>
  Folder.repository({ "order.avsc": ORDER, "reel.avsc": REEL, "schemas.config.json": config }).write({
    "order.avsc": null,
  });

describe("a removed schema", () => {
  it("is a note, which blocks only on request", async () => {
    const repo = afterRemoval();
    expect(await repo.check()).toMatchObject({
      outcome: "pass",
      results: [
        { verdict: "removed", findings: [{ rule: "schema/removed", severity: "info", file: "order.avsc" }] },
        {},
      ],
    });
    expect((await repo.check({ failOn: "info" })).outcome).toBe("fail");
  });

  it("takes one line of the report", () => {
    expect(afterRemoval().run(["check-compat"]).stdout).toMatch(
      /\n- order +order.avsc +removed\n\n1 unchanged, 1 removed\n$/,
    );
  });

  it("can be raised, and then shows its waiver", () => {
    const { status, stdout } = afterRemoval({ rules: { "schema/removed": "breaking" } }).run(["check-compat"]);
    expect([status, stdout]).toEqual([1, expect.stringContaining('{ "rule": "schema/removed", "subject": "order"')]);
  });

  it("can be waived", async () => {
    const waivers = [{ rule: "schema/removed", subject: "order", reason: "The topic is gone." }];
    expect(await afterRemoval({ rules: { "schema/removed": "breaking" }, waivers }).check()).toMatchObject({
      outcome: "pass",
      warnings: [],
    });
  });

  it("is not one that has moved", async () => {
    const { results } = await afterRemoval().write({ "orders/new.avsc": ORDER }).check();
    expect(results.flatMap(causes)).toEqual([]);
  });
});

it("a raised removal blocks where the default baseline is a registry, which knows nothing of files", async () => {
  const folder = Folder.repository({ "kite.avsc": record("Kite"), "reel.avsc": record("Reel") });
  folder.run(["register"]);
  folder.commit().write({ "kite.avsc": null });
  expect(await folder.verdicts()).toEqual({ "reel.avsc": "unchanged" });
  expect((await folder.check({ failOn: "info" })).outcome).toBe("fail");
  const report = await folder.write({ "schemas.config.json": { rules: { "schema/removed": "breaking" } } }).check();
  expect(report).toMatchObject({
    baseline: "registry .schemas",
    outcome: "fail",
    results: [{ verdict: "removed" }, {}],
  });
});
