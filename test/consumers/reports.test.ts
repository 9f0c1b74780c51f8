import { describe, expect, it } from "vitest";
import { CI_FORMATS, ciReport, diff, diffMarkdown, diffVersions } from "../../src/index.js";
import { ENV, Folder } from "../support/folder.js";
import { field } from "../support/schemas.js";
import { configWith, EMAIL, ID, impacts, order, SHOP, STATS, WITHOUT_EMAIL } from "./support.js";

const changedShop = () => Folder.repository(SHOP).write(WITHOUT_EMAIL);
const diffIn = (shop) => diff({ cwd: shop.path, env: ENV });
const LIST = /Deploy first: `?billing`?\. Not affected: `?stats`?\./;

it.each(CI_FORMATS)("the format %s lists the consumers", async (format) => {
  expect(await ciReport(format, await changedShop().check())).toMatch(LIST);
});

it("two consumers of one field have a fingerprint each", async () => {
  const report = await changedShop()
    .commit({ ...SHOP, "stats/order.avsc": order(EMAIL) })
    .write(WITHOUT_EMAIL)
    .check();
  const fingerprints = async (results) =>
    JSON.parse(await ciReport("gitlab", { ...report, results })).map((each) => each.fingerprint);
  const [result] = report.results;
  const both = await fingerprints([result]);
  expect(await fingerprints([{ ...result, findings: result.findings.slice(1) }])).toEqual([both[1]]);
});

it.each(["check-compat", "diff"])("%s prints the list in place of the general advice", (command) => {
  const { stdout } = Folder.repository({ ...SHOP, ...configWith([STATS]) })
    .write(WITHOUT_EMAIL)
    .run([command]);
  expect(stdout).toContain("Not affected: stats.");
  expect(stdout).not.toContain("deploy consumers first");
});

describe("diff", () => {
  it("marks the edit that a consumer cannot read", async () => {
    const shop = changedShop();
    const operands = ["git:HEAD:order.avsc", "order.avsc", { cwd: shop.path, env: ENV }];
    for (const report of [await diffIn(shop), await diffVersions(...operands)]) {
      expect(impacts(report)).toEqual({ billing: "deploy-first", stats: "none" });
      expect(report.results[0].changes).toMatchObject([
        { path: "Order.email", severity: "risky", risks: [{ rule: "consumer/cannot-read", consumer: "billing" }] },
      ]);
    }
  });

  it("makes no change of what a consumer could not read before either", async () => {
    const shop = Folder.repository({ ...SHOP, ...WITHOUT_EMAIL });
    const report = await diffIn(shop.write({ "order.avsc": order(ID, field("note", "string", { default: "" })) }));
    expect(report.results[0].changes).toMatchObject([{ path: "Order.note", severity: "safe" }]);
    expect(impacts(report).billing).toBe("deploy-first");
  });
});

describe("diff --format markdown", () => {
  it("has the conclusion, the consumers and each change", () => {
    const { status, stdout } = changedShop().run(["diff", "--format", "markdown"]);
    expect(status).toBe(0);
    expect(stdout).toMatch(/^### Schema changes\n.*#### `orders` in `order.avsc`.*- \*\*risky\*\*: `Order.email`/s);
    expect(stdout).toMatch(LIST);
  });

  it("says so where nothing has changed", async () => {
    expect(diffMarkdown(await diffIn(Folder.repository(SHOP)))).toMatch(/: no change in meaning\.\n$/);
  });

  it("says why a schema cannot be compared", () => {
    const { status, stdout } = Folder.repository(SHOP)
      .write({ "order.avsc": "{" })
      .run(["diff", "--format", "markdown"]);
    expect([status, stdout]).toEqual([2, expect.stringMatching(/cannot be compared.*`order.avsc:1`/s)]);
  });

  it("keeps a schema's text from acting as Markdown", async () => {
    const shop = Folder.repository(SHOP).write({ "order.avsc": { ...order(ID, EMAIL), note: "@team <img> [a](b)" } });
    const outsideCode = diffMarkdown(await diffIn(shop)).replace(/`.*?`/g, "");
    expect(outsideCode).toContain("\\<img\\>");
    expect(outsideCode).not.toMatch(/@team|(?<!\\)[<[]/);
  });

  it("fits in a comment, with what breaks first", async () => {
    const safe = Array.from({ length: 2000 }, (_, index) => field(`added_${index}`, "int", { default: 0 }));
    const text = diffMarkdown(
      await diffIn(Folder.repository(SHOP).write({ "order.avsc": order(ID, EMAIL, ...safe, field("last", "int")) })),
    );
    expect(text.length).toBeLessThan(65_536);
    expect(text).toMatch(/\*\*breaking\*\*: `Order.last`.*cut short by \d+ entries/s);
  });

  it.each(["--unified --format markdown", "--format sarif"])("refuses %s", (flags) => {
    expect(changedShop().run(["diff", ...flags.split(" ")])).toMatchObject({ status: 2, stdout: "" });
  });
});
