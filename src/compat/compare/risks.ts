import { cacheIterable } from "../../text/cache-iterable.js";
import { type Source, spanKey } from "../../text/source.js";
import { type Diagnostic, isAtLeast, isBreaking, type Mismatch, type RuleInfo } from "../diagnostic.js";
import type { Direction } from "../level.js";
import { withinLimits } from "../limits.js";
import { assignRoles, type RuleContext } from "../rule.js";
import { type Consumer, compareTables } from "../sinks.js";
import { type SchemaPair, toDiagnostic } from "./pair.js";
import type { ReadableVersion } from "./versions.js";

export interface RiskOptions {
  /** The newer version's file, at whose start a note goes if the search hits a limit. */
  readonly file: { readonly source: Source };
  readonly consumers?: readonly Consumer[] | undefined;
  /** A rule that is turned off is dropped early, so that it cannot hide another rule's diagnostic for the same field. */
  readonly isOff?: (rule: RuleInfo) => boolean;
}

interface RiskSearch extends RiskOptions {
  readonly directions: readonly Direction[];
  /** The version that is the pair's `before`. */
  readonly earlier: ReadableVersion;
  /** The diagnostics of the verdict. A field that the registry refuses needs no risk on top. */
  readonly known: readonly Diagnostic[];
}

/** What a change does to values and to sinks although the registry accepts it. A limit costs a note, not the verdict. */
export function findRisks(pair: SchemaPair, search: RiskSearch): Diagnostic[] {
  const { file, known, isOff } = search;
  const refusedPaths = new Set(known.filter(isBreaking).map(({ path }) => path));
  const isWanted = ({ rule, path }: Diagnostic): boolean => !isOff?.(rule) && !refusedPaths.has(path);
  return withinLimits(
    file,
    () => {
      const risks = withoutRepeats(findValueRisks(pair, search).filter(isWanted));
      return mergeSinkRisks(risks, findSinkRisks(pair, search).filter(isWanted));
    },
    (limit) => [{ ...limit, message: `Risky changes were not looked for. ${limit.message}` }],
  );
}

function findValueRisks(pair: SchemaPair, { directions, earlier }: RiskSearch): Diagnostic[] {
  const { format, before, after } = pair;
  const labels = new Map([[before, earlier.label]]);
  function* olderSchemas(): Iterable<unknown> {
    for (const { schema, label } of earlier.older ?? []) {
      labels.set(schema, label);
      yield schema;
    }
  }
  const history = { after, before, older: cacheIterable(olderSchemas()) };

  return directions.flatMap((direction) => {
    const context = riskContext(pair, direction);
    const diagnose = (mismatch: Mismatch, version: unknown): Diagnostic => ({
      ...toDiagnostic(mismatch, direction, { before: version, after }),
      against: labels.get(version),
    });
    return [
      ...format.risks(assignRoles(direction, pair), context).map((mismatch) => diagnose(mismatch, before)),
      ...format.risksInHistory(history, context).map(({ version, ...mismatch }) => diagnose(mismatch, version)),
    ];
  });
}

/** A sink's table was made from the old version and must take the new one's rows, whatever the level. */
function findSinkRisks(pair: SchemaPair, { consumers, earlier }: RiskSearch): Diagnostic[] {
  if (!consumers?.includes("jdbc-sink")) return [];
  const tables = { reader: pair.format.sinkTable(pair.after), writer: pair.format.sinkTable(pair.before) };
  return compareTables(tables, riskContext(pair, "backward")).map((mismatch) => ({
    ...toDiagnostic(mismatch, "backward", pair),
    against: earlier.label,
  }));
}

function riskContext({ policy, releases, exhaustive }: SchemaPair, direction: Direction): RuleContext {
  return { direction, policy, exhaustive, release: () => (releases.includes("8.5") ? "8.5" : "8.3") };
}

/** Drops a risk that the other direction has reported already, and an `info` on a field that also has a `risky`. */
function withoutRepeats(risks: readonly Diagnostic[]): Diagnostic[] {
  const riskyPaths = new Set(risks.filter(({ rule }) => isAtLeast(rule.severity, "risky")).map(({ path }) => path));
  const seen = new Set<string>();
  return risks.filter(({ rule, span, path, sides }) => {
    if (rule.severity === "info" && riskyPaths.has(path)) return false;
    // Members that were removed from one parent all have that parent's span, so their paths tell them apart.
    const cause = `${rule.id} ${spanKey(span)} ${sides && "missingFrom" in sides.after.anchor ? path : ""}`;
    return !seen.has(cause) && seen.add(cause);
  });
}

/** A field gets one diagnostic: if it has a risk for its values too, the sink's message is appended to that one. */
function mergeSinkRisks(risks: readonly Diagnostic[], sinkRisks: readonly Diagnostic[]): Diagnostic[] {
  const unmerged = new Map(sinkRisks.map((risk) => [risk.path, risk]));
  const merged = risks.flatMap((risk) => {
    const sinkRisk = unmerged.get(risk.path);
    if (!sinkRisk) return risk;
    if (risk.rule.severity === "info") return [];
    unmerged.delete(risk.path);
    return { ...risk, message: `${risk.message} ${sinkRisk.message}` };
  });
  return [...merged, ...unmerged.values()];
}
