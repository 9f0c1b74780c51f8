import { describe, expect, it } from "vitest";
import { loadRuleGroups } from "../../src/check/rules.js";
import { lintFlawedSchema } from "../../src/commands/explain.js";
import { isLintRule } from "../../src/compat/lint-rule.js";
import { CI_FORMATS, explain, fix, fixLint, lint, register } from "../../src/index.js";
import { ENV, Folder } from "../support/folder.js";
import { field, record } from "../support/schemas.js";

const loose = (name) => field(name, { type: "enum", name: `${name}Kind`, symbols: ["A"] }, { default: "A" });
const kite = (...fields) => record("Kite", field("span", "int"), ...fields);
const config = (settings) => ({ "schemas.config.json": settings });
const lintIn = (folder, options = {}) => lint({ cwd: folder.path, env: ENV, ...options });
const causes = ({ results }) => results.flatMap(({ findings }) => findings.map(({ rule, path }) => `${rule} ${path}`));
const rulesOf = (report) => [...new Set(causes(report).map((cause) => cause.split(" ")[0]))].toSorted();
const verdicts = ({ results }) => Object.fromEntries(results.map(({ file, verdict }) => [file, verdict]));

const OLD = "lint/enum-without-default Kite.old";
const FRESH = "lint/enum-without-default Kite.fresh";

const groups = (await loadRuleGroups()).filter(({ rules }) => rules.some(isLintRule));

describe.each(groups)("$title", ({ format, rules }) => {
  it.each(rules)("$id is what explain shows for its flawed schema", async (rule) => {
    const found = await lintFlawedSchema(rule, format);
    const ofPreset = found.filter(
      (each) => rule.preset === "recommended" || each.rule.preset === "recommended" || each.rule === rule,
    );
    expect(new Set(ofPreset.map((each) => each.rule.id))).toEqual(new Set([rule.id]));
    expect(await explain(rule.id)).toMatchObject([
      { preset: rule.preset, flawed: { message: ofPreset[0].message }, fix: ofPreset[0].fix },
    ]);
  });
});

describe("lint", () => {
  it("judges every schema, changed or not, with or without git", async () => {
    const files = { "kite.avsc": kite(loose("old")), "bad.avsc": record("Bad", field("x", "Missing")) };
    for (const folder of [Folder.repository(files), Folder.with(files)]) {
      const report = await lintIn(folder);
      expect([report.outcome, verdicts(report)]).toEqual(["fail", { "bad.avsc": "invalid", "kite.avsc": "valid" }]);
      expect(causes(report)).toEqual(["schema/undefined-name Bad.x", OLD]);
    }
  });

  it("fails on a finding only at or above failOn", async () => {
    const folder = Folder.with({ "kite.avsc": kite(loose("old")) });
    expect((await lintIn(folder)).outcome).toBe("pass");
    expect((await lintIn(folder, { failOn: "risky" })).outcome).toBe("fail");
    expect((await lintIn(folder.write(config({ failOn: "risky" })))).outcome).toBe("fail");
  });

  it("names the look-alikes that it skips, and not the ignored files", async () => {
    const files = {
      "kite.avsc": kite(),
      "reel.json": record("Reel"),
      "old/bad.avsc": "{",
      ...config({ ignore: ["old"] }),
    };
    expect((await lintIn(Folder.repository(files))).unchecked).toMatchObject([
      { file: "reel.json", reason: "no-entry" },
    ]);
  });

  it("takes only the named paths, and reports an import's flaw once, in its own file", async () => {
    const folder = Folder.with({
      "kite.avsc": kite(loose("old")),
      "shop/order.avsc": record("Order", field("kite", "Kite")),
    });
    expect(causes(await lintIn(folder))).toEqual([OLD]);
    expect(verdicts(await lintIn(folder, { paths: ["kite.avsc"] }))).toEqual({ "kite.avsc": "valid" });
    expect(causes(await lintIn(folder, { paths: ["shop"] }))).toEqual([]);
    expect(causes(await lintIn(folder.write(config({ schemas: [{ files: "shop/*" }] }))))).toEqual([OLD]);
  });

  it("compares nothing: not version files, not a registry, not consumers", async () => {
    const entry = {
      files: "v*.avsc",
      subject: "kites",
      versions: true,
      consumers: [{ name: "far", schema: "kites@1" }],
    };
    const files = { "v1.avsc": kite(), "v2.avsc": kite(field("maker", "string")) };
    const report = await lintIn(
      Folder.with({ ...files, ...config({ schemas: [entry], registry: { url: "missing" } }) }),
    );
    expect([report.outcome, causes(report)]).toEqual(["pass", []]);
  });

  it("reads the index under --staged", async () => {
    const folder = Folder.repository({ "kite.avsc": kite(loose("old")) }).write({ "kite.avsc": kite() });
    expect(causes(await lintIn(folder, { staged: true }))).toEqual([OLD]);
  });

  it("applies the config of a subfolder too", async () => {
    const folder = Folder.repository({
      ...config({}),
      "team/kite.avsc": kite(),
      "team/schemas.config.json": { lint: "strict" },
    });
    expect(rulesOf(await lintIn(folder))).toContain("lint/missing-doc");
  });

  it("takes waivers, and calls stale only those that it could have used", async () => {
    const waive = (rule, path) => ({ rule, subject: "kite", path, reason: "Known" });
    const waivers = [
      waive("lint/enum-without-default", "Kite.old"),
      waive("lint/enum-without-default", "Kite.gone"),
      waive("avro/type-changed", "Kite.span"),
    ];
    const folder = Folder.repository({
      "kite.avsc": kite(loose("old")),
      ...config({ lint: "recommended", failOn: "risky", waivers }),
    });
    expect(await lintIn(folder)).toMatchObject({ outcome: "pass", warnings: [expect.stringContaining("Kite.gone")] });
    expect((await folder.check()).warnings).toEqual([expect.stringContaining("avro/type-changed")]);
  });

  it.each(["text", "json", ...CI_FORMATS])("prints the format %s", (format) => {
    const { status, stdout } = Folder.with({ "kite.avsc": kite(loose("old")) }).run([
      "lint",
      "--format",
      format,
      "--fail-on",
      "risky",
    ]);
    expect([status, stdout]).toEqual([1, expect.stringContaining("lint/enum-without-default")]);
    expect(stdout).not.toMatch(/undefined|against/i);
  });
});

describe("the config's lint", () => {
  const FLAWED = { "kite.avsc": kite(loose("old"), field("makerName", "string")) };
  const ENUM = "lint/enum-without-default";

  it.each([
    [{}, []],
    [{ lint: "recommended" }, [ENUM]],
    [{ lint: {} }, [ENUM]],
    [{ lint: "recommended", rules: { [ENUM]: "off" } }, []],
    [{ rules: { "lint/missing-doc": "info" } }, ["lint/missing-doc"]],
    [{ lint: { naming: { fields: "snake_case" } } }, [ENUM, "lint/naming"]],
    [{ lint: { requiredMetadata: ["team"] } }, [ENUM, "lint/missing-metadata"]],
    [
      {
        lint: { requiredMetadata: ["team"] },
        schemas: [{ files: "*.avsc", metadata: { properties: { team: "kites" } } }],
      },
      [ENUM],
    ],
  ])("%j gives a new schema the findings of %j", async (settings, rules) => {
    expect(rulesOf(await Folder.repository(config(settings)).write(FLAWED).check())).toEqual(rules);
  });

  it.each([
    [{ lint: "recomended" }, /Did you mean recommended/],
    [{ lint: { preset: "all" } }, /"preset" cannot be "all"/],
    [{ lint: { naming: { field: "snake_case" } } }, /no key "field"/],
    [{ lint: { naming: { fields: "(" } } }, /regular expression/],
  ])("refuses %j", async (settings, message) => {
    await expect(lintIn(Folder.with({ ...FLAWED, ...config(settings) }))).rejects.toThrow(message);
  });
});

describe("a check with lint", () => {
  const START = { "kite.avsc": kite(loose("old")), ...config({ lint: "recommended", failOn: "risky" }) };
  const GROWN = { "kite.avsc": kite(loose("fresh"), loose("old")) };

  it.each([
    ["a change", GROWN, [FRESH]],
    ["a move", { "kite.avsc": null, "moved/kite.avsc": kite(loose("old"), field("n", "int", { default: 0 })) }, []],
    ["no change", {}, []],
  ])("reports only what %s adds", async (_, edit, expected) => {
    expect(causes(await Folder.repository(START).write(edit).check())).toEqual(expected);
  });

  it("takes a registry's latest version for the earlier one", async () => {
    const folder = Folder.with({ "kite.avsc": kite(loose("old")) });
    await register({ cwd: folder.path, env: ENV });
    expect(causes(await folder.write({ ...START, ...GROWN }).check())).toEqual([FRESH]);
  });

  it("takes the version file before a new one for the earlier one", async () => {
    const settings = { lint: "recommended", schemas: [{ files: "v*.avsc", subject: "kites", versions: true }] };
    const folder = Folder.repository({ "v1.avsc": START["kite.avsc"], ...config(settings) });
    expect(causes(await folder.write({ "v2.avsc": GROWN["kite.avsc"] }).check())).toEqual([FRESH]);
  });

  it("cannot be turned off by the change that needs it", async () => {
    const report = await Folder.repository(START)
      .write({ ...GROWN, ...config({ failOn: "risky" }) })
      .check();
    expect([report.outcome, causes(report)]).toEqual(["fail", ["project/gate-weakened Kite.fresh"]]);
  });
});

describe("--fix", () => {
  const NULLABLE = field("note", ["null", "string"]);
  const MISPLACED = field("at", "long", { logicalType: "timestamp-millis" });
  const fixedRules = async (run, folder) =>
    (await run({ cwd: folder.path, env: ENV })).fixes.map(({ rule }) => rule).toSorted();

  it("mends a schema that nothing has been written with", async () => {
    for (const run of [fixLint, fix]) {
      const folder = Folder.repository(config({ lint: "recommended" })).write({
        "kite.avsc": kite(NULLABLE, MISPLACED),
      });
      expect(await fixedRules(run, folder)).toEqual(["lint/logical-type-misplaced", "lint/nullable-without-default"]);
      expect(causes(await lintIn(folder))).toEqual([]);
    }
  });

  it("gives a committed schema only the fixes that a check would pass", async () => {
    const folder = Folder.repository({ "kite.avsc": kite(NULLABLE, MISPLACED) });
    expect(await fixedRules(fixLint, folder)).toEqual(["lint/nullable-without-default"]);
    expect((await folder.check({ failOn: "risky" })).outcome).toBe("pass");
  });

  it("edits a type once, although several roots use it", async () => {
    const idl = "protocol P { enum Wind { UNKNOWN, CALM } record Kite { Wind wind; } record Sail { Wind gust; } }";
    const folder = Folder.with({ "all.avdl": idl });
    await fixedRules(fixLint, folder);
    expect([folder.read("all.avdl").match(/= UNKNOWN/g).length, causes(await lintIn(folder))]).toEqual([1, []]);
  });

  it("prints a patch and writes nothing under --dry-run", () => {
    const folder = Folder.repository({ "kite.avsc": kite(NULLABLE) });
    expect(folder.run(["lint", "--fix", "--dry-run"]).stdout).toMatch(/^\+.*"default": null/m);
    expect(folder.git("status", "--short")).toBe("");
  });
});
