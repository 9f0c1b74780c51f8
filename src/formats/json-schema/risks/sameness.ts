import { PairMap } from "../../../text/collections.js";
import type { JsonNode } from "../../../text/json-tree.js";
import type { Layer } from "./layer.js";

/** Tells whether two parts are written alike, and lead through their references to parts that are. */
export class Sameness {
  private readonly known = new PairMap<Layer, boolean>();

  holds(first: Layer | undefined, second: Layer | undefined): boolean {
    if (!first || !second) return first === second;
    const answer = this.known.get(first, second);
    if (answer !== undefined) return answer;

    // All that the pair reaches is alike or it is not, so one walk settles the pairs on a cycle too.
    const seen = new PairMap<Layer, true>();
    const queue: (readonly [Layer, Layer])[] = [[first, second]];
    for (const [ours, theirs] of queue) {
      const known = this.known.get(ours, theirs);
      if (known || seen.get(ours, theirs)) continue;
      seen.set(ours, theirs, true);
      const targets = known === false ? undefined : targetsOf(ours, theirs);
      if (!targets) {
        this.known.set(ours, theirs, false);
        this.known.set(first, second, false);
        return false;
      }
      for (const pair of targets) queue.push(pair);
    }
    for (const [ours, theirs] of queue) this.known.set(ours, theirs, true);
    return true;
  }
}

/** The pairs that the references lead to, or `undefined` where the parts themselves differ. */
function targetsOf(first: Layer, second: Layer): [Layer, Layer][] | undefined {
  const targets: [Layer, Layer][] = [];
  const alike = (ours: JsonNode, theirs: JsonNode | undefined): boolean => {
    if (ours.kind === "array") {
      if (theirs?.kind !== "array" || ours.items.length !== theirs.items.length) return false;
      return ours.items.every((item, index) => alike(item, theirs.items[index]));
    }
    if (ours.kind !== "object") return theirs !== undefined && isSameScalar(ours, theirs);
    if (theirs?.kind !== "object" || ours.members.size !== theirs.members.size) return false;
    if (ours.members.has("$ref") || ours.members.has("$dynamicRef")) {
      const [target, other] = [first.at(ours).target(), second.at(theirs).target()];
      if (target && other) targets.push([target, other]);
    }
    return [...ours.members].every(([key, value]) => alike(value, theirs.members.get(key)));
  };
  return alike(first.json, second.json) ? targets : undefined;
}

function isSameScalar(first: JsonNode, second: JsonNode): boolean {
  if (first.kind === "number") return second.kind === "number" && first.literal === second.literal;
  return first.kind === second.kind && (!("value" in first && "value" in second) || first.value === second.value);
}
