import type { StepBudget } from "../../../compat/example.js";
import { PairMap, PairSet } from "../../../text/collections.js";
import type { NormalSchema } from "../schema/semantics/normal-schema.js";

type Compound = Readonly<Record<string, unknown>>;

/** Two values to compare, and the pair that holds them. */
interface Step<T = unknown> {
  readonly a: T;
  readonly b: T;
  readonly from?: Step<Compound> | undefined;
}

/** Tells whether two schemas have the same keywords at every depth, wherever their references are kept. */
export class Likeness {
  /** Every pair on the way to a difference. The search asks again at each level as it descends to that difference. */
  private readonly unlike = new PairMap<object, true>();

  constructor(private readonly budget: StepBudget) {}

  areAlike(first: NormalSchema, second: NormalSchema): boolean {
    const difference = this.findDifference({ a: first, b: second });
    for (let step = difference?.from; step; step = step.from) this.unlike.set(step.a, step.b, true);
    return !difference;
  }

  private findDifference(start: Step): Step | undefined {
    const seen = new PairSet<object>();
    const queue = [start];
    for (const step of queue) {
      const { a, b } = step;
      this.budget.spend();
      if (a === b) continue;
      if (!isCompound(a) || !isCompound(b) || Array.isArray(a) !== Array.isArray(b)) return step;
      if (this.unlike.get(a, b)) return step;
      if (!seen.visit(a, b)) continue;
      const from = { a, b, from: step.from };
      if (typeof a.target === "function" && typeof b.target === "function") {
        queue.push({ a: a.target(), b: b.target(), from });
        continue;
      }
      const keys = Object.keys(a);
      if (keys.length !== Object.keys(b).length || !keys.every((key) => Object.hasOwn(b, key))) return step;
      for (const key of keys) queue.push({ a: a[key], b: b[key], from });
    }
    return undefined;
  }
}

function isCompound(value: unknown): value is Compound {
  return typeof value === "object" && value !== null;
}
