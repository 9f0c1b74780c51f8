import { spanKey } from "../text/source.js";
import { type Comparison, conflictOf } from "./compare.js";
import { type Conflict, isAtLeast, isBreaking, type RuleInfo } from "./finding.js";
import type { Direction } from "./level.js";
import type { RuleContext } from "./rule.js";
import { type Consumer, sinkRisks } from "./sinks.js";

/** A conflict that changes no verdict, with the version that `before` points into. */
export interface Harm extends Conflict {
  readonly version: unknown;
}

export interface Inquiry {
  readonly directions: readonly Direction[];
  /** The versions before the comparison's, newest first. It may be walked once for each direction, or never. */
  readonly older: Iterable<unknown>;
  readonly consumers: readonly Consumer[];
  /** What the registry holds against the change. A field that it refuses needs no second finding. */
  readonly refusals: readonly Conflict[];
  isOff(rule: RuleInfo): boolean;
}

/** What a change does to the data and to its consumers, beyond what the registry refuses. Each cause is told once. */
export function harmsOf(comparison: Comparison, inquiry: Inquiry): Harm[] {
  const { format, before, after, policy, releases } = comparison;
  const { directions, older, consumers, refusals, isOff } = inquiry;
  const contextOf = (direction: Direction): RuleContext => ({
    direction,
    policy,
    release: () => (releases.includes("8.5") ? "8.5" : "8.3"),
  });

  const found = directions.flatMap((direction) => {
    const context = contextOf(direction);
    const pair = direction === "backward" ? { reader: after, writer: before } : { reader: before, writer: after };
    const mismatches = [
      ...format.risks(pair, context).map((mismatch) => ({ ...mismatch, version: before })),
      ...format.risksInHistory({ after, before, older }, context),
    ];
    return mismatches.map(({ version, ...mismatch }) => ({ ...conflictOf(mismatch, direction), version }));
  });
  const inTables = consumers.includes("jdbc-sink")
    ? sinkRisks({ reader: format.table(after), writer: format.table(before) }, contextOf("backward"))
    : [];
  const ofSinks = inTables.map((mismatch) => ({ ...conflictOf(mismatch, "backward"), version: before }));

  const wanted = ({ rule }: Harm): boolean => !isOff(rule);
  const harms = withoutEchoes(found.filter(wanted), refusals.filter(isBreaking));
  return withSinks(harms, ofSinks.filter(wanted), refusals.filter(isBreaking));
}

/** Drops what the other direction has said already, and the lesser findings about a field that has a graver one. */
function withoutEchoes(harms: readonly Harm[], refusals: readonly Conflict[]): Harm[] {
  const refused = new Set(refusals.map(({ path }) => path));
  const risky = new Set(harms.filter(({ rule }) => isAtLeast(rule.severity, "risky")).map(({ path }) => path));
  const causes = new Set<string>();
  return harms.filter(({ rule, span, path, after }) => {
    if (refused.has(path) || (rule.severity === "info" && risky.has(path))) return false;
    // All that was removed from one parent is shown at that parent.
    const cause = `${rule.id} ${spanKey(span)} ${"missingFrom" in after ? path : ""}`;
    return !causes.has(cause) && causes.add(cause);
  });
}

/** One changed column is one finding. Where its values are harmed as well, that finding tells of the table too. */
function withSinks(harms: readonly Harm[], ofSinks: readonly Harm[], refusals: readonly Conflict[]): Harm[] {
  const refused = new Set(refusals.map(({ path }) => path));
  const untold = new Map(ofSinks.filter(({ path }) => !refused.has(path)).map((harm) => [harm.path, harm]));
  const told = harms.flatMap((harm) => {
    const sink = untold.get(harm.path);
    if (!sink) return harm;
    if (harm.rule.severity === "info") return [];
    untold.delete(harm.path);
    return { ...harm, message: `${harm.message} ${sink.message}` };
  });
  return [...told, ...untold.values()];
}
