import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { loadRuleGroups } from "../../src/check/rules.js";
import { explain } from "../../src/commands/explain.js";
import { Folder } from "../support/folder.js";
import { casesOf } from "../support/recorded.js";
import { check, withSink } from "../support/schemas.js";

const groups = (await loadRuleGroups()).filter(
  ({ format, rules }) => format && rules.some((rule) => "example" in rule),
);

describe.each(groups)("the $title rules", ({ format, rules }) => {
  it.each(rules.filter((rule) => "example" in rule))("$id is the only finding in its example", async (rule) => {
    const [{ example }] = await explain(rule.id);
    const { level, policy, dialect, subject } = example;
    const options = { level, policy, dialect, subject };
    const run = rule.id.startsWith("sink/") ? withSink : check;
    const { findings, verdict } = await run(format, example.versions, options);

    expect(findings).toMatchObject([{ rule: rule.id, message: example.message }]);
    expect(findings[0].fix.description).not.toBe("");
    expect(verdict).toBe(rule.severity === "breaking" ? "incompatible" : "compatible");
  });
});

it("docs/rules.md and the config's schema name the rules that the records define", async () => {
  const ids = (await explain()).map(({ rule }) => rule);
  const page = readFileSync("docs/rules.md", "utf8");
  expect([...page.matchAll(/^\| `(.+?)` \|/gm)].map(([, id]) => id)).toEqual(ids);

  const { breakingRule, otherRule } = JSON.parse(readFileSync("dist/config.schema.json", "utf8")).definitions;
  const fixed = /^(registry\/|schema\/(syntax-error|invalid|undefined-name|cannot-judge)$)/;
  expect([...breakingRule.enum, ...otherRule.enum].sort()).toEqual(ids.filter((id) => !fixed.test(id)).sort());
});

describe("explain", () => {
  it.each(["avro", "protobuf", "json"])("knows every code with which the registry refused %s", async (format) => {
    const recorded = new Set(casesOf(format).flatMap(({ codes }) => Object.values(codes ?? {}).flat()));
    const rules = (await explain()).filter(({ rule }) => rule.startsWith(`${format}/`));
    const known = rules.flatMap(({ registryCodes }) => registryCodes);
    expect(recorded.size).toBeGreaterThan(5);
    expect([...recorded].filter((code) => !known.includes(code))).toEqual([]);
  });

  it.each([
    ["avro/decimal-changed", ["avro/decimal-changed"]],
    ["bytes-read-as-text", ["avro/bytes-read-as-text", "protobuf/bytes-read-as-text"]],
    ["missing_enum_symbols", ["avro/enum-symbol-missing"]],
    ["{errorType:'FIXED_SIZE_MISMATCH', description:'The size…'}", ["avro/fixed-size-changed"]],
  ])("takes %s", async (name, ids) => {
    expect((await explain(name)).map(({ rule }) => rule)).toEqual(ids);
  });

  it("prints a rule with its example and its fix, outside any project", () => {
    const { status, stdout } = Folder.with().run(["explain", "READER_FIELD_MISSING_DEFAULT_VALUE"]);
    expect(status).toBe(0);
    expect(stdout).toMatch(/avro\/field-added-without-default.*Before .*After .*Order\.email is new.*Fix /s);
  });

  it("suggests a rule for a misspelt one", () => {
    const { status, stderr } = Folder.with().run(["explain", "avro/decimal-chnged"]);
    expect([status, stderr]).toEqual([2, expect.stringContaining("Did you mean avro/decimal-changed?")]);
  });
});
