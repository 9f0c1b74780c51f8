import { describe, expect, it } from "vitest";
import { register } from "../../src/index.js";
import { CI_SYSTEMS } from "../support/ci.js";
import { ENV, Folder } from "../support/folder.js";
import { field, proto3, record } from "../support/schemas.js";
import {
  BILLING,
  configWith,
  consumerFindings,
  EMAIL,
  ID,
  impacts,
  order,
  SHOP,
  STATS,
  WITHOUT_EMAIL,
} from "./support.js";

const BILLING_FAILS = ["consumer/cannot-read billing Order.email"];
const registerIn = (shop, options = {}) => register({ cwd: shop.path, env: ENV, ...options });

describe("a removed field", () => {
  it.each(["BACKWARD", "NONE"])("names only the consumer that needs it, under %s", async (level) => {
    const report = await Folder.repository(SHOP).write(WITHOUT_EMAIL).check({ level });
    expect(report).toMatchObject({ outcome: "fail", results: [{ verdict: "compatible" }], unchecked: [] });
    expect(consumerFindings(report)).toEqual(BILLING_FAILS);
    expect(report.results[0].consumers).toEqual([
      { ...BILLING, impact: "deploy-first" },
      { ...STATS, impact: "none" },
    ]);
    expect(report.results[0].findings[0]).toMatchObject({ file: "order.avsc", example: { json: '{"id":1}' } });
  });

  it("has a finding for each consumer that needs it, and a waiver can cover one of them", async () => {
    const waivers = [{ rule: "consumer/cannot-read", subject: "orders", consumer: "stats", reason: "Retired" }];
    const shop = Folder.repository({ ...SHOP, "stats/order.avsc": order(EMAIL) });
    const report = await shop.write({ ...WITHOUT_EMAIL, ...configWith([BILLING, STATS], { waivers }) }).check();
    expect(report.results[0].findings.map(({ consumer, waived }) => [consumer, waived])).toEqual([
      ["billing", false],
      ["stats", true],
    ]);
    expect([report.outcome, report.warnings]).toEqual(["fail", []]);
  });

  it("passes once the consumer has stopped reading it", async () => {
    const report = await Folder.repository({ ...SHOP, "billing/order.avsc": order(ID) })
      .write(WITHOUT_EMAIL)
      .check();
    expect([report.outcome, impacts(report)]).toEqual(["pass", { billing: "none", stats: "none" }]);
  });

  it("says who reads a default from now on", async () => {
    const billing = order(ID, field("email", "string", { default: "" }));
    const report = await Folder.repository({ ...SHOP, "billing/order.avsc": billing })
      .write(WITHOUT_EMAIL)
      .check();
    expect([report.outcome, impacts(report).billing]).toEqual(["pass", "fallback"]);
  });

  it("passes with an order of deployment where the same change updates the consumer", async () => {
    const report = await Folder.repository(SHOP)
      .write({ ...WITHOUT_EMAIL, "billing/order.avsc": order(ID) })
      .check();
    expect(report).toMatchObject({ outcome: "pass", unchecked: [] });
    expect(consumerFindings(report)).toEqual(["consumer/deploy-first billing Order.email"]);
    expect(impacts(report)).toEqual({ billing: "deploy-first", stats: "none" });
  });

  it("is still listed where the rule is off", async () => {
    const shop = Folder.repository({ ...SHOP, ...configWith([BILLING], { rules: { "consumer/cannot-read": "off" } }) });
    const report = await shop.write(WITHOUT_EMAIL).check();
    expect([consumerFindings(report), impacts(report)]).toEqual([[], { billing: "deploy-first" }]);
  });

  it.each([
    ["the consumer", configWith([STATS])],
    ["the consumer and its file", { ...configWith([STATS]), "billing/order.avsc": null }],
    ["every consumer", configWith(undefined)],
  ])("cannot be hidden by deleting %s", async (_, edit) => {
    const report = await Folder.repository(SHOP)
      .write({ ...WITHOUT_EMAIL, ...edit })
      .check();
    expect([report.outcome, consumerFindings(report)]).toEqual(["fail", ["project/gate-weakened billing Order.email"]]);
  });

  it("is held to the consumers of a config in a subfolder", async () => {
    const inTeam = (files) => Object.fromEntries(Object.entries(files).map(([name, text]) => [`team/${name}`, text]));
    const shop = Folder.repository({ "schemas.config.json": {}, ...inTeam(SHOP) });
    const report = await shop.write(inTeam(WITHOUT_EMAIL)).check();
    expect([report.outcome, consumerFindings(report)]).toEqual(["fail", BILLING_FAILS]);
    expect(impacts(report)).toEqual({ billing: "deploy-first", stats: "none" });
  });

  it("keeps the schema from being registered", async () => {
    const shop = Folder.repository(SHOP);
    await registerIn(shop);
    const report = await registerIn(shop.write(WITHOUT_EMAIL));
    expect([report.results[0].outcome, consumerFindings(report)]).toEqual(["refused", BILLING_FAILS]);
  });

  it("is found in a return to an older version, which a registry does not compare", async () => {
    const shop = Folder.repository({ ...WITHOUT_EMAIL, ...configWith([], {}, { compatibility: "NONE" }) });
    await registerIn(shop);
    await registerIn(shop.write({ "order.avsc": order(ID, field("email", "string", { default: "" })) }));
    const report = await shop
      .commit(SHOP)
      .write(WITHOUT_EMAIL)
      .check({ against: ["registry"] });
    expect(consumerFindings(report)).toContain(BILLING_FAILS[0]);
  });
});

describe("in an unchanged schema", () => {
  const GREEDY = order(ID, field("vat", "int"));
  const NEEDS_VAT = ["consumer/cannot-read billing Order.vat"];

  it("no consumer is read while none has changed, not even from a registry", async () => {
    const config = configWith([BILLING, { name: "fraud", schema: "orders@1" }]);
    const report = await Folder.repository({ ...SHOP, "billing/order.avsc": "{", ...config }).check();
    expect([report.outcome, impacts(report)]).toEqual(["pass", {}]);
  });

  it.each([[[]], [["billing"]], [["billing/order.avsc"]]])(
    "an edited consumer is checked, with the paths %j",
    async (paths) => {
      const report = await Folder.repository(SHOP).write({ "billing/order.avsc": GREEDY }).check({ paths });
      expect(report).toMatchObject({ outcome: "fail", results: [{ file: "order.avsc", verdict: "unchanged" }] });
      expect([consumerFindings(report), report.unchecked]).toEqual([NEEDS_VAT, []]);
    },
  );

  it("a newly declared consumer is checked", async () => {
    const shop = Folder.repository({ ...SHOP, "billing/order.avsc": GREEDY, ...configWith([STATS]) });
    const report = await shop.write(configWith([BILLING, STATS])).check();
    expect([consumerFindings(report), impacts(report)]).toEqual([NEEDS_VAT, { billing: "deploy-first" }]);
  });

  it("a consumer whose import is edited is checked", async () => {
    const money = (...fields) => record("Money", field("cents", "long"), ...fields);
    const shop = Folder.repository({
      "order.avsc": order(field("total", money())),
      "billing/order.avsc": order(field("total", "Money")),
      "billing/money.avsc": money(),
      ...configWith([BILLING]),
    });
    const report = await shop.write({ "billing/money.avsc": money(field("unit", "string")) }).check();
    expect([consumerFindings(report), report.unchecked]).toEqual([["consumer/cannot-read billing Money.unit"], []]);
  });

  it("only the newest of its version files is held to an edited consumer", async () => {
    const shop = Folder.repository({
      "v1.avsc": order(ID),
      "v2.avsc": order(ID, field("email", "string", { default: "" })),
      "billing/order.avsc": order(ID),
      ...configWith([BILLING], {}, { files: "v*.avsc", versions: true }),
    });
    const report = await shop.write({ "billing/order.avsc": order(ID, EMAIL) }).check();
    expect([report.outcome, impacts(report)]).toEqual(["pass", { billing: "none" }]);
  });

  it("a consumer's waiver is not called stale", async () => {
    const waivers = [{ rule: "consumer/cannot-read", subject: "orders", reason: "Retired" }];
    expect((await Folder.repository({ ...SHOP, ...configWith([BILLING], { waivers }) }).check()).warnings).toEqual([]);
  });
});

describe("a consumer's file", () => {
  it("is not discovered as a schema, nor registered", async () => {
    const shop = Folder.repository({ ...SHOP, ...configWith([BILLING, STATS], { discover: true }) });
    expect(await shop.verdicts()).toEqual({ "order.avsc": "unchanged" });
    expect((await registerIn(shop)).results.map(({ file }) => file)).toEqual(["order.avsc"]);
  });

  it("does not stand in for a type that the producer imports", async () => {
    const money = record("Money", field("cents", "long"));
    const shop = Folder.repository({
      "order.avsc": order(field("total", "Money")),
      "common/money.avsc": money,
      "billing/order.avsc": order(field("total", money)),
      ...configWith([BILLING]),
    });
    expect(
      await shop
        .write({ "order.avsc": order(field("total", "Money"), field("note", "string", { default: "" })) })
        .verdicts(),
    ).toEqual({ "order.avsc": "compatible" });
    expect(await shop.write({ "common/money.avsc": null }).verdicts()).toEqual({ "order.avsc": "invalid" });
  });

  it("is read from the index under --staged", async () => {
    const shop = Folder.repository(SHOP).write({ ...WITHOUT_EMAIL, "billing/order.avsc": order(ID) });
    shop.git("add", "order.avsc");
    expect(consumerFindings(await shop.check({ staged: true }))).toEqual(BILLING_FAILS);
  });

  it.each(["billing.avdl", "billing.avdl#Order"])("may be Avro IDL with several roots: %s", async (schema) => {
    const idl = "protocol P { record Refund { int n; } record Order { string email; } }";
    const shop = Folder.repository({ ...SHOP, "billing.avdl": idl, ...configWith([{ name: "billing", schema }]) });
    expect(consumerFindings(await shop.write(WITHOUT_EMAIL).check())).toEqual(BILLING_FAILS);
  });

  it.each([
    [
      "order.proto",
      proto3("message Order { int32 units = 1; }"),
      proto3("message Order { int64 units = 1; }"),
      "Order.units",
    ],
    ["order.schema.json", { type: "object", required: ["id"] }, { type: "object" }, "id"],
  ])("may be %s", async (name, before, after, path) => {
    const config = configWith([{ name: "billing", schema: `billing/${name}` }], {}, { files: name });
    const shop = Folder.repository({ [name]: before, [`billing/${name}`]: before, ...config });
    expect(consumerFindings(await shop.write({ [name]: after }).check())).toEqual([
      `consumer/cannot-read billing ${path}`,
    ]);
  });

  it.each([
    [
      "is missing",
      "nowhere.avsc",
      /The consumer billing of order.avsc cannot be checked. There is no file nowhere.avsc/,
    ],
    ["is invalid", "bad.avsc", /billing.*bad.avsc is not a valid schema.*Nothing/],
    ["has another format", "other.proto", /other.proto is Protobuf, not Avro/],
    ["has no schema of that name", "two.avdl", /two.avdl holds several schemas/],
    ["is a version that was never registered", "orders@9", /billing.*has no subject orders/],
  ])("that %s is an error", async (_, schema, message) => {
    const shop = Folder.repository({
      ...SHOP,
      "bad.avsc": order(field("id", "Nothing")),
      "other.proto": proto3("message Order {}"),
      "two.avdl": "protocol P { record A {} record B {} }",
      ...configWith([{ name: "billing", schema }]),
    });
    await expect(shop.write(WITHOUT_EMAIL).check()).rejects.toThrow(message);
  });

  it("may be the baseline too", async () => {
    const report = await Folder.repository(SHOP)
      .write(WITHOUT_EMAIL)
      .check({ paths: ["order.avsc"], against: ["billing/order.avsc"] });
    expect(consumerFindings(report)).toEqual(BILLING_FAILS);
  });

  it("is not quoted if git ignores it and it is no schema", () => {
    const files = {
      ".gitignore": ".env",
      ".env": "TOKEN=secret",
      ...configWith([{ name: "billing", schema: ".env" }]),
    };
    const { status, stdout, stderr } = Folder.repository({ ...SHOP, ...files })
      .write(WITHOUT_EMAIL)
      .run(["check-compat"]);
    expect([status, stdout + stderr]).toEqual([2, expect.not.stringContaining("secret")]);
  });

  it("is not read through a link that leads out of the repository", async () => {
    const config = configWith([{ name: "billing", schema: "linked/order.avsc" }]);
    const shop = Folder.repository({ ...SHOP, ...config }).link(
      "linked",
      Folder.with({ "order.avsc": order(ID) }).path,
    );
    await expect(shop.commit().write(WITHOUT_EMAIL).check()).rejects.toThrow(/link|no file/);
  });

  it("is not listed by init as left out", () => {
    expect(Folder.repository(SHOP).run(["init"]).stdout).not.toContain("billing/order.avsc");
  });

  it("may be mended by a change, although the baseline's config names a missing one", async () => {
    const shop = Folder.repository({ ...SHOP, ...configWith([{ name: "billing", schema: "nowhere.avsc" }]) });
    expect((await shop.write(configWith([BILLING])).check()).outcome).toBe("pass");
  });

  describe("that git ignores", () => {
    const ignoring = (consumers) => Folder.repository({ ...SHOP, ".gitignore": "billing/", ...configWith(consumers) });
    const inPullRequest = (shop) => {
      const fork = shop.git("rev-parse", "main");
      return shop.check({ env: CI_SYSTEMS.gitlab.pullRequest({ target: "main", fork }) });
    };

    it("is read from disk where the base commit's config names it", async () => {
      const shop = ignoring([BILLING]).branch("work", WITHOUT_EMAIL);
      expect(consumerFindings(await inPullRequest(shop))).toEqual(BILLING_FAILS);
    });

    it("is not read for a pull request that names it first", async () => {
      const shop = ignoring([STATS]).branch("work", configWith([STATS, BILLING]));
      await expect(inPullRequest(shop)).rejects.toThrow(/Git does not track billing\/order.avsc/);
      expect(impacts(await shop.check())).toEqual({ billing: "none" });
    });
  });
});

it("a consumer may be a registered version, also in a check against git", async () => {
  const shop = Folder.repository({ ...SHOP, ...configWith([]) });
  await registerIn(shop);
  shop.commit(configWith([{ name: "fraud", schema: "orders@1" }, "jdbc-sink"])).write(WITHOUT_EMAIL);
  for (const against of ["registry", "git:HEAD"]) {
    expect(consumerFindings(await shop.check({ against: [against] })).toSorted()).toEqual([
      "consumer/cannot-read fraud Order.email",
      "sink/column-dropped undefined Order.email",
    ]);
  }
});

it.each([
  [[BILLING, BILLING], /two consumers named billing/],
  [[{ name: "billing" }], /needs "schema"/],
  [[{ ...BILLING, shema: "x" }], /no key "shema"/],
  [["billing"], /cannot be "billing"/],
])("the config refuses the consumers %j", async (consumers, message) => {
  await expect(Folder.repository({ ...SHOP, ...configWith(consumers) }).check()).rejects.toThrow(message);
});
