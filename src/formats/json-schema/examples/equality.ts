import type { StepBudget } from "../../../compat/example.js";
import { PairSet } from "../../../text/collections.js";
import type { NormalSchema } from "../schema/semantics/normal-schema.js";

/** Whether two schemas have the same keywords at every depth, wherever their references are kept. */
export function areAlike(first: NormalSchema, second: NormalSchema, budget: StepBudget): boolean {
  const seen = new PairSet<object>();
  const pairs: [unknown, unknown][] = [[first, second]];
  for (const [a, b] of pairs) {
    budget.spend();
    if (a === b) continue;
    if (!isObject(a) || !isObject(b) || Array.isArray(a) !== Array.isArray(b)) return false;
    if (!seen.visit(a, b)) continue;
    if (typeof a.target === "function" && typeof b.target === "function") pairs.push([a.target(), b.target()]);
    else {
      const keys = Object.keys(a);
      if (keys.length !== Object.keys(b).length || !keys.every((key) => Object.hasOwn(b, key))) return false;
      for (const key of keys) pairs.push([a[key], b[key]]);
    }
  }
  return true;
}

function isObject(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === "object" && value !== null;
}
