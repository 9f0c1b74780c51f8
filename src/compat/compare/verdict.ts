import { spanKey } from "../../text/source.js";
import { type Diagnostic, isBreaking, withRefusal } from "../diagnostic.js";
import { type Dialect, type Quirk, registryQuirks } from "../dialect.js";
import type { Direction } from "../level.js";
import { assignRoles } from "../rule.js";
import { type SchemaPair, toDiagnostic } from "./pair.js";

/**
 * Runs the format's verdict walker on one pair in one direction, for each release of the dialect. The result has every
 * cause that any release finds, once.
 */
export function checkPair(pair: SchemaPair, direction: Direction): Diagnostic[] {
  const { format, policy, dialect, exhaustive } = pair;
  const releases = dialect.releases ?? [dialect];
  const byRelease = new Map<Dialect, Map<string, Diagnostic>>();

  for (const release of releases) {
    let releaseMatters = releases.some(({ severities }) => severities !== release.severities);
    const has = (quirk: Quirk): boolean => {
      releaseMatters ||= releases.some((other) => other.has(quirk) !== release.has(quirk));
      return release.has(quirk);
    };
    const context = { direction, policy, exhaustive, dialect: { ...release, has } };
    const mismatches = format.check(assignRoles(direction, pair), context);
    // Fast path: most pairs pass, and have nothing to merge.
    if (mismatches.length === 0 && !releaseMatters && byRelease.size === 0) return [];
    byRelease.set(release, mergeByCause(mismatches.map((mismatch) => toDiagnostic(mismatch, direction, pair))));
    // If the releases agree on all that the rules asked, the others would give the same result.
    if (!releaseMatters) break;
  }

  const attributed = [...byRelease].flatMap(([release, diagnostics]) =>
    [...diagnostics].map(([cause, diagnostic]) => {
      const lenient = [...byRelease].find(([, others]) => !others.has(cause));
      return lenient && isBreaking(diagnostic) ? refusedOnlyBy(release, lenient[0], diagnostic) : diagnostic;
    }),
  );
  const found = [...mergeByCause(attributed).values()];
  return dialect.has(registryQuirks.givesNoCodes) ? found.map((each) => ({ ...each, registryCodes: [] })) : found;
}

/** The same for one rule at one place, in either direction. */
export function remarkKey({ rule, span, path, sides }: Diagnostic): string {
  // Members that were removed from one parent all have that parent's span, so their paths tell them apart.
  return `${rule.id} ${spanKey(span)} ${sides && "missingFrom" in sides.after.anchor ? path : ""}`;
}

export function causeKey({ rule, direction, span, message }: Diagnostic): string {
  return `${rule.id} ${direction} ${spanKey(span)} ${message}`;
}

/** Keeps the first diagnostic of each cause, with the registry codes of all of them. */
function mergeByCause(diagnostics: readonly Diagnostic[]): Map<string, Diagnostic> {
  const merged = new Map<string, Diagnostic>();
  for (const diagnostic of diagnostics) {
    const cause = causeKey(diagnostic);
    const first = merged.get(cause) ?? diagnostic;
    const registryCodes = [...new Set([...(first.registryCodes ?? []), ...(diagnostic.registryCodes ?? [])])];
    merged.set(cause, { ...first, registryCodes });
  }
  return merged;
}

function refusedOnlyBy(strict: Dialect, lenient: Dialect, diagnostic: Diagnostic): Diagnostic {
  const note = `${strict.title} refuses this, while ${lenient.release} does not; set registryVersion to follow one.`;
  return { ...withRefusal(diagnostic, note), refusedBy: strict.release };
}
