import type { AvroType } from "./model.js";

const answers = new WeakMap<AvroType, boolean>();

/**
 * Whether trying a reader's type, in vain, can still change the registry's verdict. It can through an alias that
 * turns out ambiguous, and through a cycle, inside which a pass is remembered though it leant on the failed try.
 */
export function hasSideEffects(type: AvroType): boolean {
  const known = answers.get(type);
  if (known !== undefined) return known;
  // Whoever meets this type again before it is settled has found a cycle.
  answers.set(type, true);
  const answer = anyPartHasThem(type);
  answers.set(type, answer);
  return answer;
}

function anyPartHasThem(type: AvroType): boolean {
  if (type.kind === "record")
    return type.fields.some(({ aliases, slot }) => aliases.length > 0 || hasSideEffects(slot.type));
  if (type.kind === "union") return type.branches.some((branch) => hasSideEffects(branch.type));
  return "element" in type && hasSideEffects(type.element.type);
}
