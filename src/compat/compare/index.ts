// The one comparison of schemas. The check, `diff`, `explain`, `infer --extend`, the embedded registry and the
// library's `compareSchemas` all go through it. It makes two passes: verdict.ts asks the format what the registry
// would refuse, and then risks.ts asks what the registry would let through, so that no risk rule can move a verdict.
import { type Diagnostic, isBreaking } from "../diagnostic.js";
import { registryQuirks } from "../dialect.js";
import { checkedDirections, type Direction, type Level } from "../level.js";
import { schemaRules } from "../schema-rules.js";
import { withoutEnvelopeDuplicates } from "./envelope.js";
import type { PairSettings, SchemaPair } from "./pair.js";
import { findRisks, type RiskOptions } from "./risks.js";
import { SameEdits } from "./same-edit.js";
import { causeKey, checkPair, remarkKey } from "./verdict.js";
import type { BuiltVersion, EarlierVersion, ReadableVersion, UnusableVersion } from "./versions.js";

export interface Comparison extends PairSettings {
  readonly level: Level;
  readonly after: BuiltVersion;
  /** The versions that `after` must be compatible with, newest first: usually one, unless the level is transitive. */
  readonly earlier: Iterable<EarlierVersion>;
  /** Without it, the risk rules are not run. */
  readonly risks?: RiskOptions;
  /** Reports one edit under each direction and each name that it has, for a caller that does its own grouping. */
  readonly keepsDuplicates?: boolean;
}

/** `new`: there was no earlier version to compare with. `unknown`: the diagnostics say why there is no verdict. */
export type ComparisonVerdict = "compatible" | "incompatible" | "invalid" | "new" | "unknown";

export interface ComparisonResult {
  readonly verdict: ComparisonVerdict;
  readonly diagnostics: readonly Diagnostic[];
  /** `after` with the newest earlier version that could be read. */
  readonly latestPair?: SchemaPair;
}

export function compareSchemas(comparison: Comparison): ComparisonResult {
  const { schema: after, diagnostics: own = [] } = comparison.after;
  if (after === undefined) return { verdict: own.some(isBreaking) ? "invalid" : "unknown", diagnostics: own };

  const directions = checkedDirections(comparison.level);
  const sameEdits = new SameEdits();
  const { verdict, diagnostics, latest } = checkEarlierVersions(comparison, directions, sameEdits);
  if (!latest) return { verdict, diagnostics: [...own, ...diagnostics] };

  const { version, pair } = latest;
  const risks = comparison.risks
    ? findRisks(pair, { directions, earlier: version, known: diagnostics, ...comparison.risks })
    : [];
  // Fast path: most changes have nothing to merge.
  if (own.length + diagnostics.length + risks.length === 0) return { verdict, diagnostics, latestPair: pair };
  sameEdits.add(risks);
  const all = [...withoutKnownRisks(own, version.diagnostics ?? [], risks), ...diagnostics, ...risks];
  return {
    verdict,
    // Edits are merged last, since the steps before this one match diagnostics by their paths.
    diagnostics: comparison.keepsDuplicates ? all : sameEdits.merge(withoutEnvelopeDuplicates(all, pair)),
    latestPair: pair,
  };
}

interface VerdictPass extends Pick<ComparisonResult, "verdict" | "diagnostics"> {
  readonly latest: { readonly version: ReadableVersion; readonly pair: SchemaPair } | undefined;
}

/** Reports each cause once, against the newest version that has it. */
function checkEarlierVersions(
  comparison: Comparison,
  directions: readonly Direction[],
  sameEdits: SameEdits,
): VerdictPass {
  const { format, dialect, exhaustive, keepsDuplicates } = comparison;
  const policy = dialect.has(registryQuirks.ignoresPolicy) ? "STRICT" : comparison.policy;
  const diagnostics: Diagnostic[] = [];
  const seen = new Set<string>();
  let latest: VerdictPass["latest"];
  let hasCompared = false;

  for (const version of comparison.earlier) {
    if ("obstacle" in version) {
      diagnostics.push(...diagnoseObstacle(version, directions, comparison.risks));
      hasCompared ||= version.obstacle.rule === schemaRules.formatChanged;
      continue;
    }
    const pair = { format, policy, dialect, exhaustive, before: version.schema, after: comparison.after.schema };
    const found = directions.flatMap((direction) => checkPair(pair, direction));
    sameEdits.add(found);
    for (const diagnostic of found) {
      // A diagnostic that breaks nothing is the same in both directions, and matters only against the newest version.
      const isRemark = !isBreaking(diagnostic);
      const cause = isRemark ? remarkKey(diagnostic) : causeKey(diagnostic);
      const isOutdated = hasCompared && isRemark && !diagnostic.rule.concernsEveryVersion;
      if ((seen.has(cause) && !keepsDuplicates) || isOutdated) continue;
      seen.add(cause);
      // A repair against an older version could put back what the author has since removed on purpose.
      diagnostics.push({ ...diagnostic, against: version.label, repair: hasCompared ? undefined : diagnostic.repair });
    }
    latest ??= { version, pair };
    hasCompared = true;
  }

  const isIncomplete = diagnostics.some(({ rule }) => rule === schemaRules.unjudgeable);
  const accepted = isIncomplete ? "unknown" : hasCompared ? "compatible" : "new";
  return { verdict: diagnostics.some(isBreaking) ? "incompatible" : accepted, diagnostics, latest };
}

/** Under the level NONE there is no direction to check, so no obstacle stands in the way of a verdict. */
function diagnoseObstacle(
  { obstacle, label }: UnusableVersion,
  [direction]: readonly Direction[],
  risks: RiskOptions | undefined,
): Diagnostic[] {
  if (obstacle.rule === schemaRules.formatChanged) return direction ? [{ ...obstacle, direction, against: label }] : [];
  if (direction) return [obstacle];
  // A sink's table is compared at every level, so for a sink this version was still needed.
  const hidesRisks = obstacle.rule === schemaRules.unjudgeable && risks?.consumers?.includes("jdbc-sink");
  return [{ ...obstacle, rule: hidesRisks ? schemaRules.searchCutShort : schemaRules.earlierUnreadable }];
}

/** A risk in the schema itself must not block a change if the last version had it too, or a risk rule has found it. */
function withoutKnownRisks(
  own: readonly Diagnostic[],
  earlier: readonly Diagnostic[],
  risks: readonly Diagnostic[],
): Diagnostic[] {
  const key = ({ rule, path }: Diagnostic, flaw = ""): string => `${rule.id} ${path} ${flaw}`;
  const inherited = new Set(earlier.map((each) => key(each, each.flaw)));
  const found = new Set(risks.map((each) => key(each)));
  return own.filter(
    (each) => each.rule.severity !== "risky" || !(inherited.has(key(each, each.flaw)) || found.has(key(each))),
  );
}
