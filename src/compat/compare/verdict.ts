import { spanKey } from "../../text/source.js";
import { type Diagnostic, isBreaking } from "../diagnostic.js";
import type { Direction } from "../level.js";
import type { Release } from "../release.js";
import { assignRoles } from "../rule.js";
import { type SchemaPair, toDiagnostic } from "./pair.js";

/**
 * Runs the format's verdict walker on one pair in one direction, for each registry release. The result has every
 * cause that any release finds, once.
 */
export function checkPair(pair: SchemaPair, direction: Direction): Diagnostic[] {
  const { format, policy, releases, exhaustive } = pair;
  const byRelease = new Map<Release, Map<string, Diagnostic>>();

  for (const release of releases) {
    let releaseMatters = false;
    const getRelease = (): Release => {
      releaseMatters = true;
      return release;
    };
    const context = { direction, policy, exhaustive, release: getRelease };
    const mismatches = format.check(assignRoles(direction, pair), context);
    byRelease.set(release, mergeByCause(mismatches.map((mismatch) => toDiagnostic(mismatch, direction, pair))));
    // If no rule asked which release this is, the other releases would give the same result.
    if (!releaseMatters) break;
  }

  const attributed = [...byRelease].flatMap(([release, diagnostics]) =>
    [...diagnostics].map(([cause, diagnostic]) => {
      const lenient = [...byRelease].find(([, others]) => !others.has(cause));
      return lenient && isBreaking(diagnostic) ? refusedOnlyBy(release, lenient[0], diagnostic) : diagnostic;
    }),
  );
  return [...mergeByCause(attributed).values()];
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

function refusedOnlyBy(strict: Release, lenient: Release, diagnostic: Diagnostic): Diagnostic {
  const note = `Confluent ${strict} refuses this, while ${lenient} does not; set registryVersion to follow one.`;
  return { ...diagnostic, refusedBy: strict, message: `${diagnostic.message} ${note}` };
}
