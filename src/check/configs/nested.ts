import type { Verdict } from "../targets/target.js";
import { placeKey } from "../verdict/index.js";
import { type ConfigCheck, isBlocking } from "./config-check.js";
import { haveSameRoot, type Outcome, type Outcomes, type Ruling } from "./outcomes.js";

const FAILING: readonly Verdict[] = ["incompatible", "invalid", "unknown"];

/**
 * Holds the files in a subfolder to its config as well. That config can only add to what blocks: it neither lowers the
 * project's settings nor waives the project's findings.
 */
export function addNestedOutcomes(outcomes: Outcomes, own: ConfigCheck, nested: ConfigCheck): void {
  const config = nested.project.show(nested.project.configPath ?? "");
  for (const theirs of nested.outcomes.all()) {
    const closest = outcomes.closestTo(theirs);
    if (theirs.unchecked && closest?.judged) continue;
    const ours = closest?.judged && !haveSameRoot(closest, theirs) ? undefined : closest;
    const subject = ours?.subject ?? theirs.subject;
    const rulings = theirs.rulings.map((ruling): Ruling => {
      const waiver = ruling.waiver?.waived
        ? ruling.waiver
        : (own.waivers.find(ruling.diagnostic, subject) ?? ruling.waiver);
      return { ...ruling, waiver, config };
    });
    if (!ours || (ours.unchecked && theirs.judged)) {
      outcomes.set({ ...theirs, rulings }, ours);
      continue;
    }
    const isStricter =
      theirs.judged && ours.judged && FAILING.includes(theirs.judged.verdict) && !FAILING.includes(ours.judged.verdict);
    const kept = isStricter ? withConsumersOf(ours, theirs) : withConsumersOf(theirs, ours);
    outcomes.set({ ...kept, subject, rulings: mergeRulings(ours.rulings, rulings) }, ours);
  }
}

/** `outcome`, with the named consumers that only the other config declares. */
function withConsumersOf(other: Outcome, outcome: Outcome): Outcome {
  const own = outcome.judged?.consumers ?? [];
  const added = other.judged?.consumers?.filter(({ name }) => !own.some((each) => each.name === name)) ?? [];
  if (!outcome.judged || added.length === 0) return outcome;
  return { ...outcome, judged: { ...outcome.judged, consumers: [...own, ...added] } };
}

/** One ruling for each cause: ours, unless only theirs blocks. */
function mergeRulings(ours: readonly Ruling[], theirs: readonly Ruling[]): Ruling[] {
  const blocking = new Set(theirs.filter(isBlocking).map(({ diagnostic }) => placeKey(diagnostic)));
  const kept = ours.filter((ruling) => isBlocking(ruling) || !blocking.has(placeKey(ruling.diagnostic)));
  const known = new Set(kept.map(({ diagnostic }) => placeKey(diagnostic)));
  return [...kept, ...theirs.filter(({ diagnostic }) => !known.has(placeKey(diagnostic)))];
}
