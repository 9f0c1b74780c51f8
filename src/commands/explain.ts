import { listSeverities, loadRuleGroups, type RuleGroup } from "../check/rules.js";
import type { Diagnostic, RuleInfo, Severity } from "../compat/diagnostic.js";
import { DIALECT_NAMES, type Dialect, type DialectName, registryQuirks, ruleInDialect } from "../compat/dialect.js";
import { constantCase, type Level, type Policy } from "../compat/level.js";
import { lintSchema } from "../compat/lint/index.js";
import { isLintRule, type LintPreset, type LintRuleInfo } from "../compat/lint-rule.js";
import type { ComparisonRule } from "../compat/rule.js";
import { CONSUMERS } from "../compat/sinks.js";
import { type DialectOptions, findDialect } from "../formats/dialects/index.js";
import { type FormatName, loadFormat } from "../formats/index.js";
import { presetSettings } from "../project/lint-settings.js";
import { SchemaproofError } from "../text/errors.js";
import { didYouMean } from "../text/suggest.js";
import { shorten } from "../text/wording.js";
import { linkTexts, toSource } from "./arguments/schema-text.js";
import { readOptions } from "./compare-schemas/options.js";
import { compareTexts } from "./compare-schemas/texts.js";

export interface Explanation {
  readonly rule: string;
  readonly group: string;
  /** In the dialect that was asked for, or else in the first one that has the rule. */
  readonly severity: Severity;
  /** Set where the dialects differ on the rule. `off` means that one has no such check. */
  readonly severities?: Readonly<Record<DialectName, Severity | "off">>;
  readonly summary: string;
  readonly registryCodes: readonly string[];
  /** A change that has this finding, with the message that the check gives for it. */
  readonly example?: {
    /** Oldest first. */
    readonly versions: readonly string[];
    readonly level: Level;
    readonly policy: Policy;
    readonly dialect: DialectName;
    /** Set where the finding depends on the subject's name. */
    readonly subject?: string;
    readonly message: string;
  };
  /** For a lint rule: the smaller of the presets that have it. */
  readonly preset?: LintPreset;
  /** For a lint rule: a schema that has this finding, with the message that `lint` gives for it. */
  readonly flawed?: { readonly schema: string; readonly message: string };
  readonly fix: string | undefined;
}

export type ExplainOptions = Pick<DialectOptions, "dialect">;

/** Explains the rules that match a name, or all rules. The name is an id, either half of one, or a registry's error code. */
export async function explain(name?: string, options: ExplainOptions = {}): Promise<Explanation[]> {
  const dialect = findDialect(options);
  const entries = (await loadRuleGroups()).flatMap((group) => group.rules.map((rule) => ({ rule, group })));
  const matching = entries.filter(({ rule }) => name === undefined || matchesName(rule, name));
  if (matching.length > 0) return Promise.all(matching.map(({ rule, group }) => explainRule(rule, group, dialect)));

  const names = entries.flatMap(({ rule: { id, codes = [] } }) => [id, id.slice(id.indexOf("/") + 1), ...codes]);
  const hint = didYouMean(name ?? "", names);
  throw new SchemaproofError(`No rule, and no code of a refusal, is named ${shorten(name ?? "")}.${hint}`, {
    fix: "Run schemas explain to list the rules.",
  });
}

/** A user may paste the registry's whole error message, so a code is also looked for inside the name. */
function matchesName({ id, codes = [] }: RuleInfo, name: string): boolean {
  const spelling = constantCase(name);
  const words = [spelling, ...(name.match(/\b[A-Z]+(_[A-Z]+)+\b/g) ?? [])];
  return (
    [id, ...id.split("/")].some((part) => constantCase(part) === spelling) || codes.some((code) => words.includes(code))
  );
}

async function explainRule(rule: RuleInfo | ComparisonRule, group: RuleGroup, chosen: Dialect): Promise<Explanation> {
  const { id, summary, codes = [], advice } = rule;
  const others = DIALECT_NAMES.filter((name) => name !== chosen.name).map((dialect) => findDialect({ dialect }));
  const having = [chosen, ...others].filter((dialect) => ruleInDialect(rule, dialect));
  const { severity } = ruleInDialect(rule, having[0] ?? chosen) ?? rule;
  const severities = listSeverities(rule);
  const registryCodes = chosen.has(registryQuirks.givesNoCodes) ? [] : codes;
  const facts = { rule: id, group: group.title, severity, ...(severities && { severities }), summary, registryCodes };
  if (isLintRule(rule) && group.format) {
    const found = (await lintFlawedSchema(rule, group.format)).find((each) => each.rule.id === id);
    const flawed = { schema: rule.flawedSchema, message: found?.message ?? summary };
    return { ...facts, preset: rule.preset, flawed, fix: found?.fix ?? advice };
  }
  if (!("example" in rule) || !group.format) return { ...facts, fix: advice };

  const { writer, between, reader, direction = "backward", policy = "STRICT", isUnguarded, subject } = rule.example;
  const inOrder = [writer, ...(between === undefined ? [] : [between]), reader];
  const level: Level = isUnguarded ? "NONE" : direction === "backward" ? "BACKWARD" : "FORWARD";
  const change = {
    versions: direction === "backward" ? inOrder : inOrder.toReversed(),
    level,
    policy,
    ...(subject && { subject }),
  };
  // A dialect may have the rule and still judge this one change otherwise.
  for (const { name: dialect } of having) {
    const found = await runExample(id, group.format, { ...change, dialect });
    if (found) return { ...facts, example: { ...change, dialect, message: found.message }, fix: found.fix ?? advice };
  }
  return { ...facts, example: { ...change, dialect: chosen.name, message: summary }, fix: advice };
}

/** Compares an example's versions, so that the message and the fix shown are those that the check really gives. */
async function runExample(
  id: string,
  format: FormatName,
  { versions, ...settings }: Omit<NonNullable<Explanation["example"]>, "message">,
): Promise<Diagnostic | undefined> {
  const [before, after] = [versions.slice(0, -1), versions.at(-1) ?? ""];
  const comparison = readOptions({ format, before, after, ...settings, consumers: CONSUMERS });
  const { diagnostics } = await compareTexts(comparison, { isOff: (rule) => rule.id !== id });
  return diagnostics.find(({ rule }) => rule.id === id);
}

/** What a lint rule's preset finds in the rule's flawed schema. Metadata is no part of a schema's text, so none is given. */
export async function lintFlawedSchema(
  { flawedSchema, preset }: LintRuleInfo,
  name: FormatName,
): Promise<Diagnostic[]> {
  const [format, dialect] = [await loadFormat(name), findDialect({})];
  const { schema } = format.build(linkTexts(format, toSource("schema", flawedSchema), new Map()), "new", dialect);
  const settings = { level: "BACKWARD", policy: "STRICT", dialect, metadata: {} } as const;
  return schema === undefined ? [] : lintSchema(format, schema, { ...settings, ...presetSettings(preset) });
}
