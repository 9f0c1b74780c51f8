import { unitOf } from "../compat/bundle.js";
import { compareVersions } from "../compat/compare.js";
import { type Conflict, type RuleInfo, SEVERITIES, type Severity } from "../compat/finding.js";
import { harmsOf } from "../compat/harms.js";
import { constantCase, directionsOf, type Level, type Policy } from "../compat/level.js";
import { RELEASES } from "../compat/release.js";
import type { ComparisonRule } from "../compat/rule.js";
import { CONSUMERS } from "../compat/sinks.js";
import { SchemaproofError } from "../errors.js";
import { type FormatName, loadFormat } from "../formats/index.js";
import { didYouMean } from "../text/suggest.js";
import { shorten } from "../text/wording.js";
import { type RuleGroup, ruleGroups } from "./rules.js";

export interface Explanation {
  readonly rule: string;
  readonly group: string;
  readonly severity: Severity;
  readonly summary: string;
  readonly registryCodes: readonly string[];
  /** A change that has this finding, with what the check really says of it. */
  readonly example?: {
    /** Oldest first. */
    readonly versions: readonly string[];
    readonly level: Level;
    readonly policy: Policy;
    readonly message: string;
  };
  readonly fix: string | undefined;
}

/** The rules that a name means, or all of them. A name is a rule's id, its end, or one of the registry's codes. */
export async function explain(name?: string): Promise<Explanation[]> {
  const entries = (await ruleGroups()).flatMap((group) =>
    group.rules.toSorted(bySeverity).map((rule) => ({ rule, group })),
  );
  const meant = entries.filter(({ rule }) => name === undefined || isMeant(rule, name));
  if (meant.length > 0) return Promise.all(meant.map(({ rule, group }) => explanationOf(rule, group)));

  const names = entries.flatMap(({ rule: { id, codes = [] } }) => [id, id.slice(id.indexOf("/") + 1), ...codes]);
  const hint = didYouMean(name ?? "", names);
  throw new SchemaproofError(`No rule, and no code of a refusal, is named ${shorten(name ?? "")}.${hint}`, {
    fix: "Run schemas explain to list the rules.",
  });
}

function bySeverity(a: RuleInfo, b: RuleInfo): number {
  return SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity);
}

/** A code may come inside the registry's whole answer, as it was pasted. */
function isMeant({ id, codes = [] }: RuleInfo, name: string): boolean {
  const spelling = constantCase(name);
  const words = [spelling, ...(name.match(/\b[A-Z]+(_[A-Z]+)+\b/g) ?? [])];
  return (
    [id, ...id.split("/")].some((part) => constantCase(part) === spelling) || codes.some((code) => words.includes(code))
  );
}

async function explanationOf(rule: RuleInfo | ComparisonRule, group: RuleGroup): Promise<Explanation> {
  const { id, severity, summary, codes = [], advice } = rule;
  const facts = { rule: id, group: group.title, severity, summary, registryCodes: codes };
  if (!("example" in rule) || !group.format) return { ...facts, fix: advice };

  const { writer, between, reader, direction = "backward", policy = "STRICT", isUnguarded } = rule.example;
  const inOrder = [writer, ...(between === undefined ? [] : [between]), reader];
  const level: Level = isUnguarded ? "NONE" : direction === "backward" ? "BACKWARD" : "FORWARD";
  const change = { versions: direction === "backward" ? inOrder : inOrder.toReversed(), level, policy };
  const conflict = (await conflictsOf(group.format, change, id)).find((each) => each.rule.id === id);
  return { ...facts, example: { ...change, message: conflict?.message ?? summary }, fix: conflict?.fix ?? advice };
}

async function conflictsOf(
  name: FormatName,
  { versions, level, policy }: Omit<NonNullable<Explanation["example"]>, "message">,
  id: string,
): Promise<Conflict[]> {
  const format = await loadFormat(name);
  const [after, before, ...older] = versions.toReversed().map((text) => {
    const unit = unitOf(format, [{ source: { path: "/example", text, quirks: [] }, imports: new Map() }]);
    return format.build(unit, "stored").schema;
  });
  const comparison = { format, before, after, policy, releases: RELEASES };
  const directions = directionsOf(level);
  const inquiry = { directions, older, consumers: CONSUMERS, refusals: [] };
  return [
    ...directions.flatMap((direction) => compareVersions(comparison, direction)),
    ...harmsOf(comparison, { ...inquiry, isOff: (rule) => rule.id !== id }),
  ];
}
