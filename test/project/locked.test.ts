import { describe, expect, it } from "vitest";
import { LEVELS } from "../../src/compat/level.js";
import { raiseToFloor } from "../../src/project/floor.js";
import { object, serverWith } from "../init/support.js";
import { Folder } from "../support/folder.js";
import { field, ORDER, record } from "../support/schemas.js";
import { CONFIG, projectOf, settingsOf } from "./extends-support.js";

const [RISKY, INFO] = ["avro/decimal-changed", "avro/namespace-changed"];
const [RECOMMENDED, STRICT] = ["lint/enum-without-default", "lint/missing-doc"];
const rules = (settings) => ({ rules: settings });
const lint = (settings) => ({ lint: settings });
const under = (floor, child) => ({
  "org.json": { locked: true, ...floor },
  [CONFIG]: { extends: "./org.json", ...child },
});

describe("a level under a floor", () => {
  it.each([
    ["NONE", "FULL", "FULL"],
    ["FORWARD", "BACKWARD", "FULL"],
    ["FULL", "BACKWARD", "FULL"],
    ["FORWARD", "NONE", "FORWARD"],
    ["BACKWARD", "BACKWARD_TRANSITIVE", "BACKWARD_TRANSITIVE"],
    ["FULL", "BACKWARD_TRANSITIVE", "FULL_TRANSITIVE"],
    ["FORWARD_TRANSITIVE", "BACKWARD", "FULL_TRANSITIVE"],
  ])("%s under %s is %s", (level, floor, raised) => {
    expect(raiseToFloor({ compatibility: level }, { compatibility: floor }).compatibility).toBe(raised);
  });

  it("does not depend on which of the two is the floor, and is raised only once", () => {
    const levels = LEVELS.map((compatibility) => ({ compatibility }));
    for (const [first, second] of levels.flatMap((first) => levels.map((second) => [first, second]))) {
      const raised = raiseToFloor(first, second);
      expect([raiseToFloor(second, first), raiseToFloor(raised, second)]).toEqual([raised, raised]);
    }
  });
});

describe("a child of a locked parent", () => {
  it.each([
    [{ failOn: "risky" }, { failOn: "breaking" }, { failOn: "risky" }],
    [{ policy: "STRICT" }, { policy: "LENIENT" }, { policy: "STRICT" }],
    [{ compatibility: "FULL" }, { policy: "LENIENT" }, { compatibility: "FULL", policy: "STRICT" }],
    [{ dialect: "confluent" }, { dialect: "karapace" }, { dialect: "confluent" }],
    [{ registryVersion: "8.5" }, { registryVersion: "8.3" }, { registryVersion: "8.5" }],
    [rules({ [RISKY]: "breaking" }), rules({ [RISKY]: "risky" }), rules({ [RISKY]: "breaking" })],
    [rules({ [RISKY]: "info" }), rules({ [RISKY]: "off" }), rules({ [RISKY]: "info" })],
    [{}, rules({ [RISKY]: "info" }), rules({})],
    [{}, rules({ [INFO]: "off" }), rules({})],
    [{}, rules({ "project/gate-weakened": "off" }), rules({})],
    [lint("strict"), lint("recommended"), lint({ preset: "strict" })],
    [lint("recommended"), rules({ [RECOMMENDED]: "off" }), { ...lint({ preset: "recommended" }), ...rules({}) }],
    [rules({ [STRICT]: "info" }), rules({ [STRICT]: "off" }), rules({ [STRICT]: "info" })],
    [lint({ requiredMetadata: ["team"] }), lint({ requiredMetadata: [] }), lint({ requiredMetadata: ["team"] })],
    [
      lint({ naming: { fields: ["snake_case"] } }),
      rules({ "lint/naming": "off" }),
      { ...lint({ naming: { fields: ["snake_case"] } }), ...rules({}) },
    ],
  ])("under %j cannot set %j", (floor, child, expected) => {
    const project = projectOf(under(floor, child));
    expect(settingsOf(project)).toEqual(expected);
    expect(project.inheritance.warnings).toEqual([
      expect.stringMatching(/^schemas.config.json sets .*org.json is locked/),
    ]);
  });

  it.each([
    [{ failOn: "risky" }, { failOn: "info" }],
    [{ failOn: "risky" }, { compatibility: "NONE", policy: "LENIENT", dialect: "karapace" }],
    [{ compatibility: "FULL", policy: "LENIENT" }, { policy: "STRICT" }],
    [{ compatibility: "FULL", policy: "LENIENT" }, { policy: "LENIENT" }],
    [{}, rules({ [RISKY]: "breaking", [INFO]: "info", "project/schema-not-checked": "off" })],
    [rules({ [RISKY]: "off" }), rules({ [RISKY]: "info" })],
    [{}, { ...lint({ preset: "strict" }), ...rules({ [RECOMMENDED]: "off" }) }],
    [lint("recommended"), rules({ [STRICT]: "off" })],
    [lint("recommended"), lint({ preset: "strict", requiredMetadata: ["team"] })],
  ])("under %j can set %j", (floor, child) => {
    const { config, inheritance } = projectOf(under(floor, child));
    expect(config).toMatchObject(child);
    expect(inheritance.warnings).toEqual([]);
  });

  it("adds to the patterns and the required metadata, including strict's default", () => {
    const floor = lint({ preset: "strict", naming: { fields: "snake_case", types: "PascalCase" } });
    const { config, inheritance } = projectOf(
      under(floor, lint({ naming: { fields: "^.{1,9}$" }, requiredMetadata: ["team"] })),
    );
    expect(config.lint).toEqual({
      preset: "strict",
      naming: { fields: ["snake_case", "^.{1,9}$"], types: ["PascalCase"] },
      requiredMetadata: ["owner", "team"],
    });
    expect(inheritance.warnings).toEqual([]);
  });

  it("is told of both files and all three values", () => {
    const child = { compatibility: "FORWARD", ...rules({ [RISKY]: "off" }) };
    expect(projectOf(under({ compatibility: "BACKWARD" }, child)).inheritance.warnings).toEqual([
      "schemas.config.json sets compatibility to FORWARD, but org.json is locked at BACKWARD, so FULL applies.",
      `schemas.config.json sets rules.${RISKY} to off, but org.json is locked at risky, so risky applies.`,
    ]);
  });

  it.each([
    ["a later parent", { extends: ["./org.json", "./loose.json"] }],
    ["a file in between that says it is not locked", { extends: "./middle.json", compatibility: "NONE" }],
    ["a later lock", { extends: ["./org.json", "./other.json"], compatibility: "NONE" }],
  ])("gains nothing from %s", (_, child) => {
    const project = projectOf({
      ...under({ compatibility: "FULL" }, child),
      "loose.json": { compatibility: "NONE" },
      "middle.json": { extends: "./org.json", locked: false, compatibility: "NONE" },
      "other.json": { locked: true, compatibility: "BACKWARD" },
    });
    expect(project.config.compatibility).toBe("FULL");
  });

  it("is held to the stricter of two locks on a rule, in either order", () => {
    const files = { "a.json": { locked: true }, "b.json": { locked: true, ...rules({ [RISKY]: "breaking" }) } };
    for (const names of [
      ["./a.json", "./b.json"],
      ["./b.json", "./a.json"],
    ]) {
      const project = projectOf({ ...files, [CONFIG]: { extends: names, ...rules({ [RISKY]: "off" }) } });
      expect(project.config.rules).toEqual({ [RISKY]: "breaking" });
    }
  });

  it("is held to what that parent has inherited", () => {
    const files = { ...under({ extends: "./base.json" }, { failOn: "breaking" }), "base.json": { failOn: "info" } };
    expect(projectOf(files).config.failOn).toBe("info");
  });
});

describe("in a check, the floor holds", () => {
  const FULL = { compatibility: "FULL" };
  /** It meets BACKWARD, and breaks FORWARD. */
  const EDIT = { "order.avsc": record("Order") };
  const change = (files) => Folder.repository({ "order.avsc": ORDER, ...files }).write(EDIT);

  it("for an entry", async () => {
    const report = await change(under(FULL, { schemas: [{ files: "*.avsc", compatibility: "NONE" }] })).check();
    expect(report).toMatchObject({ outcome: "fail", results: [{ level: "FULL" }] });
    expect(report.warnings).toEqual([
      expect.stringMatching(/^The entry for \*.avsc in schemas.config.json sets .* NONE/),
    ]);
  });

  it("for --level and --fail-on", async () => {
    const report = await change(under({ ...FULL, failOn: "risky" })).check({ level: "NONE", failOn: "breaking" });
    expect(report).toMatchObject({ outcome: "fail", failOn: "risky", results: [{ level: "FULL" }] });
    expect(report.warnings).toEqual([expect.stringMatching(/^--level sets/), expect.stringMatching(/^--fail-on sets/)]);
  });

  it.each([
    ["an entry's policy", { schemas: [{ files: "a.json", policy: "LENIENT" }] }, {}],
    ["--policy", {}, { policy: "LENIENT" }],
  ])("for %s", async (_, child, options) => {
    const grown = object("string", { properties: { id: { type: "string" }, note: { type: "string" } } });
    const outcome = async (floor) =>
      (
        await Folder.repository({ "a.json": object(), ...under(floor, child) })
          .write({ "a.json": grown })
          .check(options)
      ).outcome;
    expect([await outcome({ policy: "STRICT" }), await outcome({ policy: "LENIENT" })]).toEqual(["fail", "pass"]);
  });

  it("for --dialect", async () => {
    const { dialect, warnings } = await change(under({ dialect: "karapace" })).check({ dialect: "confluent" });
    expect([dialect, warnings]).toEqual(["karapace", [expect.stringMatching(/^--dialect sets/)]]);
  });

  it.each([[{}], [{ level: "NONE" }]])("against a registry with a lower level, with %j", async (options) => {
    const { url } = await serverWith({ order: ORDER });
    const repository = change(under(FULL, { schemas: [{ files: "*.avsc", compatibility: "NONE" }] }));
    const report = await repository.check({ registry: url, against: ["registry"], ...options });
    expect(report).toMatchObject({ outcome: "fail", results: [{ level: "FULL", verdict: "incompatible" }] });
  });

  it.each([
    ["that the project extends", under(FULL, { schemas: [{ files: "*.avsc" }] }), {}],
    ["that is the project's own", { [CONFIG]: { locked: true, ...FULL, schemas: [{ files: "*.avsc" }] } }, {}],
    ["from --extends", under(FULL, { extends: [], schemas: [{ files: "*.avsc" }] }), { extends: ["org.json"] }],
  ])("for the files that only a subfolder's config checks, with a lock %s", async (_, files, options) => {
    const team = { [`team/${CONFIG}`]: { compatibility: "NONE" }, "team/a.avsc": record("A", field("id", "long")) };
    const repository = Folder.repository({ "order.avsc": ORDER, ...files, ...team }).write({
      "team/a.avsc": record("A"),
    });
    const { outcome, warnings } = await repository.check(options);
    expect([outcome, warnings]).toEqual([
      "fail",
      [expect.stringMatching(/^team\/schemas.config.json sets compatibility/)],
    ]);
  });

  it("but not against a waiver", async () => {
    const [{ rule }] = (await change(under(FULL)).check()).results[0].findings;
    const waivers = [{ rule, subject: "order", reason: "No consumer is left." }];
    expect((await change(under(FULL, { waivers })).check()).outcome).toBe("pass");
  });

  it("nor for the locked file's own entries and flags", async () => {
    const own = { locked: true, ...FULL };
    const byEntry = change({ [CONFIG]: { ...own, schemas: [{ files: "*.avsc", compatibility: "NONE" }] } }).check();
    const byFlag = change({ [CONFIG]: own }).check({ level: "NONE" });
    expect([(await byEntry).outcome, (await byFlag).outcome]).toEqual(["pass", "pass"]);
  });
});
