// Writes what is made from the rule records: docs/rules.md, and the rule ids in the config's schema.
// Run it after a build. With --check it writes nothing, and exits 1 if a file is out of date.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { CONFIG_SCHEMA } from "./generate.js";

const rules = JSON.parse(execFileSync(process.execPath, ["bin/schemas.cjs", "explain", "--format", "json"]));

const INTRODUCTION = `# Rules

<!-- Written by scripts/rules.js from the rule records. -->

Each finding names one of these rules. \`schemas explain <rule>\` shows an example, its fix and the registry's codes.
[Findings](findings.md) says what the severities mean, and how to fix, waive, raise or turn off a finding.

A comparison rule asks whether a *reader* can read what a *writer* wrote. Under BACKWARD the reader is the new version;
under FORWARD it is the old one, so an addition can break a rule that is worded as a removal. Messages always describe the
change as its author made it.
`;

function page() {
  const sections = [...new Set(rules.map(({ group }) => group))].map((title) => {
    const rows = rules
      .filter(({ group }) => group === title)
      .map(({ rule, severity, summary }) => `| \`${rule}\` | ${severity} | ${summary} |`);
    return [`## ${title}`, "", "| Rule | Severity | Meaning |", "|---|---|---|", ...rows, ""].join("\n");
  });
  return [INTRODUCTION, ...sections].join("\n");
}

/** Nothing can approve a schema that is invalid or has no verdict, nor overrule a registry. */
function configSchema() {
  const isFixed = ({ rule, severity }) =>
    rule === "schema/cannot-judge" ||
    rule.startsWith("registry/") ||
    (severity === "breaking" && rule.startsWith("schema/") && rule !== "schema/format-changed");
  const adjustable = rules.filter((rule) => !isFixed(rule));
  const lists = {
    breakingRule: adjustable.filter(({ severity }) => severity === "breaking"),
    otherRule: adjustable.filter(({ severity }) => severity !== "breaking"),
  };
  return Object.entries(lists).reduce(
    (text, [name, members]) =>
      text.replace(
        new RegExp(`("${name}": \\{\\s*"enum": \\[)[^\\]]*`),
        `$1\n${members.map(({ rule }) => `        "${rule}"`).join(",\n")}\n      `,
      ),
    readFileSync(CONFIG_SCHEMA, "utf8"),
  );
}

for (const [path, text] of [
  ["docs/rules.md", page()],
  [CONFIG_SCHEMA, configSchema()],
]) {
  if (readFileSync(path, "utf8") === text) continue;
  if (process.argv.includes("--check")) {
    console.error(`${path} is out of date. Run node scripts/rules.js, then build again.`);
    process.exitCode = 1;
  } else writeFileSync(path, text);
}
