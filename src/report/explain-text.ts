import type { Explanation } from "../commands/explain.js";
import { DIALECT_NAMES, type DialectName } from "../compat/dialect.js";
import { findDialect } from "../formats/dialects/index.js";
import { groupBy } from "../text/collections.js";
import { dialectClause } from "./dialect-clause.js";
import { labelledRow, severityColour } from "./finding-text.js";
import { type Terminal, wrap } from "./terminal.js";

const SEVERITY_MEANINGS = {
  breaking: "the registry refuses it",
  risky: "the registry accepts it, but values are harmed",
  info: "worth knowing",
};

const RISKY_FLAW = "the registry accepts it, but it does harm later";

/** Every rule with its severity and summary, by group. */
export function ruleListText(rules: readonly Explanation[], terminal: Terminal): string {
  const { paint } = terminal;
  const groups = [...groupBy(rules, ({ group }) => group)].map(([title, members]) => {
    const lines = members.flatMap(({ rule, severity, severities, summary }) => [
      `  ${severityColour(severity, terminal)(rule)}  ${paint.dim(severitiesText(severities) ?? severity)}`,
      `    ${wrap(summary, "    ", terminal)}`,
    ]);
    return [paint.bold(title), ...lines].join("\n");
  });
  return `${[...groups, "Run schemas explain <rule> for an example and its fix."].join("\n\n")}\n`;
}

export function explanationText(rules: readonly Explanation[], terminal: Terminal): string {
  return `${rules.map((rule) => explanationLines(rule, terminal).join("\n")).join("\n\n")}\n`;
}

function explanationLines(explanation: Explanation, terminal: Terminal): string[] {
  const { rule, severity, severities, summary, registryCodes, example, preset, flawed, fix } = explanation;
  const row = (label: string, text: string | undefined): string[] => (text ? [labelledRow(label, text, terminal)] : []);
  const versions = example?.versions ?? [];
  const labels = ["Earlier", "Before", "After"].slice(-versions.length);
  const level =
    example && `${example.level}${example.policy === "LENIENT" ? ", LENIENT" : ""}${dialectClause(example.dialect)}`;
  return [
    `${severityColour(severity, terminal).bold(rule)}  ${terminal.paint.dim(`${severity}: ${preset && severity === "risky" ? RISKY_FLAW : SEVERITY_MEANINGS[severity]}`)}`,
    `  ${wrap(summary, "  ", terminal)}`,
    "",
    ...versions.flatMap((text, index) => row(labels[index] ?? "", text)),
    ...row("Level", level),
    ...row("Subject", example?.subject),
    ...row("Schema", flawed?.schema),
    ...row("Finding", (example ?? flawed)?.message),
    ...row("Fix", fix),
    ...row("Preset", preset),
    ...row("Dialects", severitiesText(severities)),
    ...row("Codes", registryCodes.join(", ")),
  ];
}

/** "breaking on Confluent, risky on Karapace" */
function severitiesText(severities: Explanation["severities"]): string | undefined {
  const describe = (dialect: DialectName): string => `${severities?.[dialect]} on ${findDialect({ dialect }).title}`;
  return severities && DIALECT_NAMES.map(describe).join(", ");
}
