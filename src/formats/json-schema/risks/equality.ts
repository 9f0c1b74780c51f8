import { PairMap, PairSet } from "../../../text/collections.js";
import type { JsonNode } from "../../../text/json-tree.js";
import { REFERENCE_KEYWORDS } from "../schema/semantics/keywords.js";
import type { Subschema } from "../schema/semantics/subschema.js";
import { findSharedResult } from "./shared-results.js";

type SubschemaPair = readonly [Subschema, Subschema];

/** A pair in the walk, and the one whose references led to it. */
interface Step {
  readonly ours: Subschema;
  readonly theirs: Subschema;
  readonly from?: Step;
}

/** Two subschemas are equal if they have the same JSON, the same keywords in force, and equal reference targets. */
export class Equality {
  private readonly results = new PairMap<Subschema, boolean>();

  areEqual(first: Subschema | undefined, second: Subschema | undefined): boolean {
    if (!first || !second) return first === second;
    const cached = this.recall(first, second);
    if (cached !== undefined) return cached;

    // The pair is equal only if every pair that it reaches is, so one walk also settles the pairs on a cycle.
    const seen = new PairSet<Subschema>();
    const queue: Step[] = [{ ours: first, theirs: second }];
    for (const step of queue) {
      const { ours, theirs } = step;
      const known = this.recall(ours, theirs);
      if (known || !seen.visit(ours, theirs)) continue;
      const targets = known === false ? undefined : compareUpToReferences(ours, theirs);
      if (!targets) {
        // The pairs that lead here differ too. Without them, a chain of references would be walked once for each link.
        for (let each: Step | undefined = step; each; each = each.from) this.remember(each, false);
        return false;
      }
      for (const [target, other] of targets) queue.push({ ours: target, theirs: other, from: step });
    }
    for (const step of queue) this.remember(step, true);
    return true;
  }

  private recall(ours: Subschema, theirs: Subschema): boolean | undefined {
    return this.results.get(ours, theirs) ?? findSharedResult("equal", [ours], [theirs])?.get();
  }

  private remember({ ours, theirs }: Step, areEqual: boolean): void {
    this.results.set(ours, theirs, areEqual);
    findSharedResult("equal", [ours], [theirs])?.set(areEqual);
  }
}

/** The pairs of reference targets that remain to be compared, or `undefined` if the subschemas themselves differ. */
function compareUpToReferences(first: Subschema, second: Subschema): SubschemaPair[] | undefined {
  const targets: SubschemaPair[] = [];
  const isSame = (ours: JsonNode, theirs: JsonNode | undefined): boolean => {
    if (ours.kind === "array") {
      if (theirs?.kind !== "array" || ours.items.length !== theirs.items.length) return false;
      return ours.items.every((item, index) => isSame(item, theirs.items[index]));
    }
    if (ours.kind !== "object") return theirs !== undefined && isSameScalar(ours, theirs);
    if (theirs?.kind !== "object" || ours.members.size !== theirs.members.size) return false;
    // The same text can mean something else in another draft.
    if (first.draft !== second.draft && !haveSameKeywords(first.at(ours), second.at(theirs))) return false;
    for (const keyword of REFERENCE_KEYWORDS) {
      if (!ours.members.has(keyword)) continue;
      const [target, other] = [first.at(ours).target(keyword), second.at(theirs).target(keyword)];
      if (target && other) targets.push([target, other]);
    }
    return [...ours.members].every(([key, value]) => isSame(value, theirs.members.get(key)));
  };
  return isSame(first.json, second.json) ? targets : undefined;
}

function haveSameKeywords({ keywords: first }: Subschema, { keywords: second }: Subschema): boolean {
  return first.size === second.size && [...first.keys()].every((keyword) => second.has(keyword));
}

function isSameScalar(first: JsonNode, second: JsonNode): boolean {
  if (first.kind === "number") return second.kind === "number" && first.literal === second.literal;
  return first.kind === second.kind && (!("value" in first && "value" in second) || first.value === second.value);
}
