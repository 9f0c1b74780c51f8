import { type AvroType, childSlots } from "../schema/model.js";

const cache = new WeakMap<AvroType, boolean>();

/**
 * Whether a failed attempt with a reader's union branch can still change the registry's verdict. It can in two ways: an
 * ambiguous field alias fails the whole check, and in a recursive type a cached pass may rest on the failed attempt.
 */
export function hasSideEffects(type: AvroType): boolean {
  const known = cache.get(type);
  if (known !== undefined) return known;
  // Reaching this type again before its answer is known means that it is recursive.
  cache.set(type, true);
  const hasAliases = type.kind === "record" && type.fields.some(({ aliases }) => aliases.length > 0);
  const answer = hasAliases || childSlots(type).some((slot) => hasSideEffects(slot.type));
  cache.set(type, answer);
  return answer;
}
