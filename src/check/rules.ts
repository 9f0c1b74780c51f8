import { consumerRules } from "../compat/consumers/rules.js";
import { type RuleInfo, SEVERITIES, type Severity } from "../compat/diagnostic.js";
import { DIALECT_NAMES, type DialectName, ruleInDialect } from "../compat/dialect.js";
import { sharedEditRules } from "../compat/edit-risks.js";
import { sharedLintRules } from "../compat/lint/index.js";
import { schemaRules } from "../compat/schema-rules.js";
import { sinkRules } from "../compat/sinks.js";
import { findDialect } from "../formats/dialects/index.js";
import { FORMAT_NAMES, type FormatName, formatTitle, loadFormat } from "../formats/index.js";
import { reservedFieldRules } from "../registry/contracts/reserved-fields.js";
import { projectRules } from "./verdict/project-rules.js";
import { registryRules } from "./verdict/registry-rules.js";

export interface RuleGroup {
  readonly title: string;
  /** The format in which the rules' examples are written. */
  readonly format?: FormatName;
  readonly rules: readonly RuleInfo[];
}

/**
 * Every rule that a finding can name, the most severe of each group first. It loads all the formats. `explain`,
 * docs/rules.md and the rule ids in the config's JSON Schema are all made from this list.
 */
export async function loadRuleGroups(): Promise<RuleGroup[]> {
  const loadGroup = async (format: FormatName): Promise<RuleGroup> => {
    const { rules } = await loadFormat(format);
    return { title: formatTitle(format), format, rules };
  };
  const loadLintGroup = async (format: FormatName): Promise<RuleGroup> => {
    const { linter } = await loadFormat(format);
    return { title: `Lint: ${formatTitle(format)}`, format, rules: linter.rules };
  };
  const groups: RuleGroup[] = [
    ...(await Promise.all(FORMAT_NAMES.map(loadGroup))),
    { title: "Keys and tags", format: "avro", rules: Object.values(sharedEditRules) },
    { title: "Sinks", format: "avro", rules: sinkRules },
    { title: "Consumers", rules: Object.values(consumerRules) },
    { title: "Lint: any format", format: "avro", rules: sharedLintRules },
    ...(await Promise.all(FORMAT_NAMES.map(loadLintGroup))),
    { title: "Any format", rules: Object.values(schemaRules) },
    { title: "Projects", rules: Object.values(projectRules) },
    { title: "Registries", rules: Object.values({ ...registryRules, ...reservedFieldRules }) },
  ];
  return groups.map((group) => ({ ...group, rules: group.rules.toSorted(bySeverity) }));
}

/** Whether a config may set or waive a rule. It cannot approve an invalid or unjudged schema, nor overrule a registry. */
export function isConfigurable(rule: RuleInfo): boolean {
  if (rule.id.startsWith("registry/") || rule === schemaRules.unjudgeable) return false;
  return !(rule.id.startsWith("schema/") && rule.severity === "breaking") || rule === schemaRules.formatChanged;
}

/** A rule's severity in each dialect, or `undefined` if it is the same in all. */
export function listSeverities(rule: RuleInfo): Record<DialectName, Severity | "off"> | undefined {
  const entries = DIALECT_NAMES.map((dialect) => [
    dialect,
    ruleInDialect(rule, findDialect({ dialect }))?.severity ?? "off",
  ]);
  return entries.every(([, severity]) => severity === rule.severity) ? undefined : Object.fromEntries(entries);
}

function bySeverity(a: RuleInfo, b: RuleInfo): number {
  return SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity);
}
