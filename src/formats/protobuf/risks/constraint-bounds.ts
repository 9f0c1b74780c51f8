// The protovalidate rules that limit a value, a length or a count.
import type { BeforeAfter } from "../../../compat/diagnostic.js";
import type { Constraint } from "./constraints.js";

interface Bound {
  /** `len`, `items`, `value`. */
  readonly measure: string;
  readonly isLower: boolean;
  /** A `bigint` for whole numbers, which may have 64 bits. */
  readonly limit: number | bigint;
  readonly isExclusive: boolean;
}

export function isBound(constraint: Constraint): boolean {
  return readBounds(constraint).length > 0;
}

/** Whether a bound refuses values that were allowed. `rules` are each version's rules for the same values. */
export function isNarrower(constraint: Constraint, rules: BeforeAfter<readonly Constraint[]>): boolean {
  const [before, after] = [rules.before.flatMap(readBounds), rules.after.flatMap(readBounds)];
  const oldRanges = findEitherSide(before)?.map((side) => [side]) ?? [before];
  return readBounds(constraint).some((bound) => {
    const isNatural = bound.measure !== "value" || constraint.integer?.isSigned === false;
    if (isNatural && bound.isLower && allowsZero(bound)) return false;
    const options = (bound.measure === "value" && findEitherSide(after)) || [bound];
    return oldRanges.some((range) => !range.some((old) => options.some((option) => implies(old, option))));
  });
}

export function excludesZero(constraint: Constraint): boolean {
  return !readBounds(constraint).every(allowsZero);
}

function allowsZero(bound: Bound): boolean {
  return implies({ ...bound, limit: 0, isExclusive: false }, bound);
}

/** Where the lower bound is above the upper one, a value has to meet only one of the two. */
function findEitherSide(bounds: readonly Bound[]): Bound[] | undefined {
  const [lower, upper] = [true, false].map((side) =>
    bounds.find((each) => each.measure === "value" && each.isLower === side),
  );
  return lower && upper && lower.limit > upper.limit ? [lower, upper] : undefined;
}

function readBounds({ name, values, integer }: Constraint): Bound[] {
  const text = values.at(-1) ?? "";
  const limit = /^-?\d+$/.test(text) ? BigInt(text) : Number(text.replace("inf", "Infinity"));
  if (Number.isNaN(limit)) return [];
  const inclusive = (measure: string, isLower: boolean): Bound => ({ measure, isLower, limit, isExclusive: false });

  const [, side, measure] = /^(min|max)_(len|bytes|items|pairs)$/.exec(name) ?? [];
  if (measure) return [inclusive(measure, side === "min")];
  if (name === "len" || name === "len_bytes")
    return [true, false].map((isLower) => inclusive(name === "len" ? "len" : "bytes", isLower));
  if (name === "within") return [inclusive(name, false)];
  if (!/^[gl]te?$/.test(name)) return [];

  const bound = inclusive("value", name.startsWith("g"));
  if (name.endsWith("e")) return [bound];
  // Among integers, `gt: 0` is `gte: 1`.
  const isWhole = integer && typeof limit === "bigint";
  return [isWhole ? { ...bound, limit: limit + (bound.isLower ? 1n : -1n) } : { ...bound, isExclusive: true }];
}

function implies(old: Bound, current: Bound): boolean {
  if (old.measure !== current.measure || old.isLower !== current.isLower) return false;
  const [inner, outer] = old.isLower ? [current.limit, old.limit] : [old.limit, current.limit];
  return old.isExclusive || !current.isExclusive ? inner <= outer : inner < outer;
}
