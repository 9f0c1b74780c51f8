import { getOrCompute } from "../../../../text/collections.js";
import type { Test, Trace } from "./test.js";
import type { Schema, Value } from "./value.js";

/** Most values follow few references, and to remember each outcome would cost them more than it saves. */
const UNREMEMBERED_REFERENCES = 200;

interface Outcome {
  /** `undefined` while the test is running. */
  fits: boolean | undefined;
  readonly trace: Trace | undefined;
}

/**
 * Follows references for one value at a time. Several references to one target can make the work grow exponentially, so
 * outcomes are remembered. That also shows a loop: a target that meets a value while it is still testing that value.
 */
export class References {
  private followed = 0;
  private readonly outcomes = new Map<Test, Map<Value, Outcome>>();

  constructor(private readonly onLoop: (reference: Schema) => never) {}

  reset(): void {
    if (this.followed > UNREMEMBERED_REFERENCES) this.outcomes.clear();
    this.followed = 0;
  }

  follow(reference: Schema, target: Test, value: Value, trace: Trace | undefined): boolean {
    if (++this.followed <= UNREMEMBERED_REFERENCES) return target(value, trace);
    const outcomes = getOrCompute(this.outcomes, target, () => new Map<Value, Outcome>());
    let outcome = outcomes.get(value);
    if (outcome && outcome.fits === undefined) this.onLoop(reference);
    if (!outcome || !covers(outcome.trace, trace)) {
      outcome = { fits: undefined, trace: trace?.fork() };
      outcomes.set(value, outcome);
      outcome.fits = target(value, outcome.trace);
    }
    if (outcome.trace) trace?.add(outcome.trace);
    return outcome.fits === true;
  }
}

/** Whether a remembered trace holds all that is wanted. Equal strings or numbers may be at different paths. */
function covers(known: Trace | undefined, wanted: Trace | undefined): boolean {
  if (!wanted?.path) return !wanted || known !== undefined;
  return known?.path?.length === wanted.path.length && wanted.path.every((key, index) => key === known.path?.[index]);
}
