import { cacheIterable } from "../../text/cache-iterable.js";
import type { Source } from "../../text/source.js";
import {
  type BeforeAfter,
  type Diagnostic,
  isAtLeast,
  isBreaking,
  type Mismatch,
  type RuleInfo,
} from "../diagnostic.js";
import { sharedEditRules } from "../edit-risks.js";
import type { Direction } from "../level.js";
import { assignRoles, type RuleContext } from "../rule.js";
import { type Consumer, compareTables } from "../sinks.js";
import { TagPatterns, type TagsByPattern } from "../tag-patterns.js";
import { findNewKeyId, type KeyVersions } from "./key-version.js";
import { LimitLog } from "./limit-log.js";
import { type SchemaPair, toDiagnostic } from "./pair.js";
import { remarkKey } from "./verdict.js";
import type { ReadableVersion } from "./versions.js";

export interface RiskOptions {
  /** The newer version's file, at whose start a limit is reported if it has no place of its own. */
  readonly file: { readonly source: Source };
  readonly consumers?: readonly Consumer[] | undefined;
  /** A rule that is turned off is dropped early, so that it cannot hide another rule's diagnostic for the same field. */
  readonly isOff?: (rule: RuleInfo) => boolean;
  /** Set for the schema of a topic's keys. */
  readonly key?: KeyVersions | undefined;
  readonly metadataTags?: BeforeAfter<TagsByPattern | undefined> | undefined;
}

interface RiskSearch extends RiskOptions {
  readonly directions: readonly Direction[];
  /** The version that is the pair's `before`. */
  readonly earlier: ReadableVersion;
  /** The diagnostics of the verdict. A field that is breaking or risky there needs no risk on top. */
  readonly known: readonly Diagnostic[];
}

/** What a change does to values and to sinks although the registry accepts it. A limit never costs the verdict. */
export function findRisks(pair: SchemaPair, search: RiskSearch): Diagnostic[] {
  const { file, known, isOff } = search;
  const limits = new LimitLog(file);
  const valueRisks = findValueRisks(pair, search, limits);
  const sinkRisks = findSinkRisks(pair, search, limits);
  const others = findEditRisks(pair, search, limits).concat(limits.diagnostics().filter(({ rule }) => !isOff?.(rule)));
  if (valueRisks.length + sinkRisks.length === 0) return others;

  const isReported = (each: Diagnostic): boolean =>
    isBreaking(each) || (each.rule.severity === "risky" && !isOff?.(each.rule));
  const reportedPaths = new Set(known.filter(isReported).map(({ path }) => path));
  const isWanted = ({ rule, path }: Diagnostic): boolean => !isOff?.(rule) && !reportedPaths.has(path);
  return [...mergeSinkRisks(withoutRepeats(valueRisks.filter(isWanted)), sinkRisks.filter(isWanted)), ...others];
}

function findValueRisks(pair: SchemaPair, { directions, earlier }: RiskSearch, limits: LimitLog): Diagnostic[] {
  const { format, before, after } = pair;
  const labels = new Map<unknown, string | undefined>().set(before, earlier.label);
  const history = { after, before, older: cacheIterable(readOlderSchemas(earlier, labels, limits)) };

  return directions.flatMap((direction) => {
    const context = riskContext(pair, direction, limits);
    const diagnose = (mismatch: Mismatch, version: unknown): Diagnostic => ({
      ...toDiagnostic(mismatch, direction, { before: version, after }),
      against: labels.get(version),
    });
    const risks = limits.attempt("Risky changes", () => format.risks(assignRoles(direction, pair), context));
    const inHistory = limits.attempt("Risks against older versions", () => format.risksInHistory(history, context));
    return [
      ...risks.map((mismatch) => diagnose(mismatch, before)),
      ...inHistory.map(({ version, ...mismatch }) => diagnose(mismatch, version)),
    ];
  });
}

/** Adds the label of each schema that it yields to `labels`. */
function* readOlderSchemas(
  { older = [] }: ReadableVersion,
  labels: Map<unknown, string | undefined>,
  limits: LimitLog,
): Iterable<unknown> {
  for (const version of older) {
    if ("obstacle" in version) {
      // No change can mend an old commit, so this must not block every later one.
      limits.add({
        message: `Risks against an older version were not looked for. ${version.obstacle.message}`,
        isAdvisory: true,
      });
      continue;
    }
    labels.set(version.schema, version.label);
    yield version.schema;
  }
}

/** A sink's table was made from the old version and must take the new one's rows, whatever the level. */
function findSinkRisks(pair: SchemaPair, { consumers, earlier }: RiskSearch, limits: LimitLog): Diagnostic[] {
  if (!consumers?.includes("jdbc-sink")) return [];
  const mismatches = limits.attempt("Risks to the JDBC sink", () => {
    const tables = { reader: pair.format.sinkTable(pair.after), writer: pair.format.sinkTable(pair.before) };
    return compareTables(tables, riskContext(pair, "backward", limits));
  });
  return mismatches.map((mismatch) => ({ ...toDiagnostic(mismatch, "backward", pair), against: earlier.label }));
}

/** These harms are apart from any in reading the field, so a waiver of another risk must not hide them. */
function findEditRisks(pair: SchemaPair, search: RiskSearch, limits: LimitLog): Diagnostic[] {
  const { key, metadataTags, earlier, known, isOff } = search;
  const context = {
    isKey: key !== undefined,
    metadataTags: { before: TagPatterns.from(metadataTags?.before), after: TagPatterns.from(metadataTags?.after) },
    ...riskContext(pair, "backward", limits),
  };
  const brokenPaths = new Set(known.filter(isBreaking).map(({ path }) => path));
  const isAboutKey = ({ rule }: Mismatch): boolean => rule === sharedEditRules.keyBytesChanged;
  const mismatches = limits.attempt("Risks to keys, tags and constraints", () => {
    const found = pair.format
      .editRisks(assignRoles("backward", pair), context)
      .filter((each) => !isOff?.(each.rule) && !(isAboutKey(each) && brokenPaths.has(each.path)));
    // Beside a break or other bytes, the new id is no news.
    const isIdWanted =
      key && brokenPaths.size === 0 && !found.some(isAboutKey) && !isOff?.(sharedEditRules.keyIdChanged);
    return isIdWanted ? [...found, ...findNewKeyId(pair, key)] : found;
  });
  return mismatches.map((mismatch) => ({ ...toDiagnostic(mismatch, "backward", pair), against: earlier.label }));
}

function riskContext({ policy, dialect, exhaustive }: SchemaPair, direction: Direction, limits: LimitLog): RuleContext {
  return {
    direction,
    policy,
    exhaustive,
    dialect,
    reportCutShort: (search) => limits.add(search, direction === "backward" ? search.reader : search.writer),
  };
}

/** Drops a risk that the other direction has reported already, and an `info` on a field that also has a `risky`. */
function withoutRepeats(risks: readonly Diagnostic[]): Diagnostic[] {
  const riskyPaths = new Set(risks.filter(({ rule }) => isAtLeast(rule.severity, "risky")).map(({ path }) => path));
  const seen = new Set<string>();
  return risks.filter((risk) => {
    if (risk.rule.severity === "info" && riskyPaths.has(risk.path)) return false;
    const cause = remarkKey(risk);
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
