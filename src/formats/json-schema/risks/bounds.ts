import type { JsonNode } from "../../../text/json-tree.js";
import type { Keyword } from "../schema/semantics/keywords.js";
import type { Subschema } from "../schema/semantics/subschema.js";
import type { Conjunction, ValueKind } from "./conjunction.js";
import { declaredProperties, isMap } from "./written-properties.js";

export type Side = "lower" | "upper";

/** What a pair of bounds measures: a number itself, or the size of a string, an array or an object. */
export interface Measure extends Record<Side, readonly Keyword[]> {
  readonly kinds: readonly ValueKind[];
}

export const MEASURES: Record<"number" | "length" | "items" | "properties", Measure> = {
  number: {
    kinds: ["integer", "fraction"],
    lower: ["minimum", "exclusiveMinimum"],
    upper: ["maximum", "exclusiveMaximum"],
  },
  length: { kinds: ["string"], lower: ["minLength"], upper: ["maxLength"] },
  items: { kinds: ["array"], lower: ["minItems"], upper: ["maxItems"] },
  properties: { kinds: ["object"], lower: ["minProperties"], upper: ["maxProperties"] },
};

/** A bound as an upper limit. A lower bound is negated, so that on both sides a smaller value is a tighter limit. */
export interface Limit {
  readonly value: number;
  readonly isExclusive: boolean;
}

const SIGNS = { lower: -1, upper: 1 };

/** The limit that one keyword sets. In draft 4 only the flag counts as exclusive, so that one edit is one finding. */
export function readLimit(subschema: Subschema, keyword: Keyword, side: Side): Limit | undefined {
  const bound = subschema.bound(keyword);
  return bound && { value: SIGNS[side] * Number(bound.limit.literal), isExclusive: keyword.startsWith("exclusive") };
}

/** The tightest limit that all the values of a conjunction keep on one side. */
export function tightestLimit(conjunction: Conjunction, measure: Measure, side: Side): Limit {
  const sizes = conjunction.values()?.flatMap((value) => measureValue(value, measure) ?? []);
  if (sizes) {
    return { value: sizes.reduce((most, size) => Math.max(most, SIGNS[side] * size), -Infinity), isExclusive: false };
  }
  const isSize = measure !== MEASURES.number;
  const smallestSize = measure === MEASURES.properties ? conjunction.required().size : 0;
  const implicit = { value: isSize && side === "lower" ? -smallestSize : Infinity, isExclusive: false };
  const isWhole = isSize || !conjunction.kinds().includes("fraction");
  return writtenLimits(conjunction, measure, side)
    .map((limit) => (isWhole ? roundToWhole(limit) : limit))
    .reduce((tightest, limit) => (isWithin(limit, tightest) ? limit : tightest), implicit);
}

/** The lengths that a format allows its strings, where it limits them. */
const FORMAT_LENGTHS = new Map<string | undefined, Record<Side, number>>([
  ["date", { lower: 10, upper: 10 }],
  ["date-time", { lower: 20, upper: Infinity }],
  ["ipv4", { lower: 7, upper: 15 }],
  ["ipv6", { lower: 2, upper: 45 }],
  ["uuid", { lower: 36, upper: 36 }],
]);

/** The further limits of a producer that keeps to what it declares: to its formats, and to its list of properties. */
export function declaredLimits(writer: Conjunction, measure: Measure, side: Side): Limit[] {
  const toLimit = (size: number): Limit => ({ value: SIGNS[side] * size, isExclusive: false });
  if (measure === MEASURES.length) {
    return writer.subschemas.flatMap((each) => FORMAT_LENGTHS.get(each.format())?.[side] ?? []).map(toLimit);
  }
  if (measure !== MEASURES.properties || side === "lower") return [];
  const declared = declaredProperties(writer);
  return isMap(declared) ? [] : [toLimit(declared.names().length)];
}

export function isWithin(inner: Limit, outer: Limit): boolean {
  return inner.value < outer.value || (inner.value === outer.value && (inner.isExclusive || !outer.isExclusive));
}

/** Whether the bounds of a conjunction leave no value of one kind. */
export function hasEmptyRange(conjunction: Conjunction, kind: ValueKind): boolean {
  const measure = Object.values(MEASURES).find(({ kinds }) => kinds.includes(kind));
  if (!measure) return false;
  // Where values are listed, the tightest limit comes from them alone, so the written limits are needed too.
  const limits = (side: Side): Limit[] => [
    tightestLimit(conjunction, measure, side),
    ...writtenLimits(conjunction, measure, side),
  ];
  const excludeEachOther = (lower: Limit, upper: Limit): boolean =>
    -lower.value > upper.value || (-lower.value === upper.value && (lower.isExclusive || upper.isExclusive));
  const uppers = limits("upper");
  return limits("lower").some((lower) => uppers.some((upper) => excludeEachOther(lower, upper)));
}

function writtenLimits({ subschemas }: Conjunction, measure: Measure, side: Side): Limit[] {
  return subschemas.flatMap((subschema) =>
    measure[side].flatMap((keyword) => readLimit(subschema, keyword, side) ?? []),
  );
}

function roundToWhole({ value, isExclusive }: Limit): Limit {
  return { value: isExclusive ? Math.ceil(value) - 1 : Math.floor(value), isExclusive: false };
}

function measureValue(value: JsonNode, { kinds }: Measure): number | undefined {
  if (value.kind === "number") return kinds.includes("integer") ? Number(value.literal) : undefined;
  if (!kinds.includes(value.kind)) return undefined;
  if (value.kind === "string") return [...value.value].length;
  return value.kind === "array" ? value.items.length : value.kind === "object" ? value.members.size : undefined;
}
