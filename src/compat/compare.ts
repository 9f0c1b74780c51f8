import { spanKey } from "../text/source.js";
import { type Conflict, isBreaking, type Mismatch, spanOf } from "./finding.js";
import type { Format } from "./format.js";
import type { Direction, Policy } from "./level.js";
import type { Release } from "./release.js";

export interface Comparison {
  readonly format: Format;
  readonly before: unknown;
  readonly after: unknown;
  readonly policy: Policy;
  readonly releases: readonly Release[];
}

/** Every cause that any of the releases finds between two versions in one direction, each once. */
export function compareVersions(comparison: Comparison, direction: Direction): Conflict[] {
  const { format, before, after, policy, releases } = comparison;
  const pair = direction === "backward" ? { reader: after, writer: before } : { reader: before, writer: after };
  const answers = new Map<Release, Map<string, Conflict>>();

  for (const release of releases) {
    let releaseMatters = false;
    const askedRelease = (): Release => {
      releaseMatters = true;
      return release;
    };
    const mismatches = format.check(pair, { direction, policy, release: askedRelease });
    answers.set(release, byCause(mismatches.map((mismatch) => conflictOf(mismatch, direction))));
    if (!releaseMatters) break;
  }

  const attributed = [...answers].flatMap(([release, conflicts]) =>
    [...conflicts].map(([cause, conflict]) => {
      const lenient = [...answers].find(([, others]) => !others.has(cause));
      return lenient && isBreaking(conflict) ? refusedOnlyBy(release, lenient[0], conflict) : conflict;
    }),
  );
  return [...byCause(attributed).values()];
}

export function causeOf({ rule, direction, span, message }: Conflict): string {
  return `${rule.id} ${direction} ${spanKey(span)} ${message}`;
}

function byCause(conflicts: readonly Conflict[]): Map<string, Conflict> {
  const causes = new Map<string, Conflict>();
  for (const conflict of conflicts) {
    const cause = causeOf(conflict);
    const first = causes.get(cause) ?? conflict;
    const registryCodes = [...new Set([...first.registryCodes, ...conflict.registryCodes])];
    causes.set(cause, { ...first, registryCodes });
  }
  return causes;
}

export function conflictOf({ reader, writer, ...mismatch }: Mismatch, direction: Direction): Conflict {
  const [before, after] = direction === "backward" ? [writer, reader] : [reader, writer];
  return { ...mismatch, direction, before, after, span: spanOf(after) };
}

function refusedOnlyBy(strict: Release, lenient: Release, conflict: Conflict): Conflict {
  const note = `Confluent ${strict} refuses this, while ${lenient} does not; set registryVersion to follow one.`;
  return { ...conflict, refusedBy: strict, message: `${conflict.message} ${note}` };
}
