import { type JsonNode, stringOf } from "../../../text/json-tree.js";
import { decimalOf, isMultiple } from "../decimal.js";
import type { Layer } from "./layer.js";
import type { Kind, Shape } from "./shape.js";

/** What a pair of bounds measures: a number itself, or the size of something else. */
export interface Measure {
  readonly kinds: readonly Kind[];
  readonly lower: readonly string[];
  readonly upper: readonly string[];
}

export const MEASURES: readonly Measure[] = [
  { kinds: ["integer", "fraction"], lower: ["minimum", "exclusiveMinimum"], upper: ["maximum", "exclusiveMaximum"] },
  { kinds: ["string"], lower: ["minLength"], upper: ["maxLength"] },
  { kinds: ["array"], lower: ["minItems"], upper: ["maxItems"] },
  { kinds: ["object"], lower: ["minProperties"], upper: ["maxProperties"] },
];

/** An upper bound; a lower one is the upper bound of the negated values. */
export interface Limit {
  readonly value: number;
  readonly isExclusive: boolean;
}

/** The bound that one keyword sets. Draft 4's flags are told at the flag, not at the number beside it. */
export function limitOf(layer: Layer, keyword: string): Limit | undefined {
  const written = layer.get(keyword);
  const isFlag = written?.kind === "boolean" && written.value && keyword.startsWith("exclusive");
  const number = isFlag ? layer.get(keyword.slice("exclusive".length).toLowerCase()) : written;
  if (number?.kind !== "number") return undefined;
  return {
    value: (/min/i.test(keyword) ? -1 : 1) * Number(number.literal),
    isExclusive: keyword.startsWith("exclusive"),
  };
}

/** The tightest bound that a shape keeps on one side. */
export function tightest(shape: Shape, measure: Measure, side: "lower" | "upper"): Limit {
  const sign = side === "lower" ? -1 : 1;
  const sizes = shape.values()?.flatMap((value) => sizeOf(value, measure) ?? []);
  if (sizes) return { value: sizes.reduce((most, size) => Math.max(most, sign * size), -Infinity), isExclusive: false };

  const isCount = !measure.kinds.includes("integer");
  const least = measure.kinds.includes("object") ? shape.required().size : 0;
  const isWhole = isCount || !shape.kinds().includes("fraction");
  return shape.layers
    .flatMap((layer) => measure[side].flatMap((keyword) => limitOf(layer, keyword) ?? []))
    .map((limit) => (isWhole ? toWhole(limit) : limit))
    .reduce((best, limit) => (isWithin(limit, best) ? limit : best), {
      value: isCount && side === "lower" ? -least : Infinity,
      isExclusive: false,
    });
}

export function isWithin(inner: Limit, outer: Limit): boolean {
  return inner.value < outer.value || (inner.value === outer.value && (inner.isExclusive || !outer.isExclusive));
}

/** Whether the bounds of a shape leave no value of the measure's kinds. */
export function leavesNothing(shape: Shape, measure: Measure): boolean {
  const declared = (side: "lower" | "upper"): Limit[] => [
    tightest(shape, measure, side),
    ...shape.layers.flatMap((layer) => measure[side].flatMap((keyword) => limitOf(layer, keyword) ?? [])),
  ];
  const uppers = declared("upper");
  return declared("lower").some((lower) =>
    uppers.some(
      (upper) =>
        !isWithin(
          { value: -lower.value, isExclusive: false },
          { ...upper, isExclusive: upper.isExclusive || lower.isExclusive },
        ),
    ),
  );
}

function toWhole({ value, isExclusive }: Limit): Limit {
  return { value: isExclusive ? Math.ceil(value) - 1 : Math.floor(value), isExclusive: false };
}

function sizeOf(value: JsonNode, { kinds }: Measure): number | undefined {
  if (value.kind === "number") return kinds.includes("integer") ? Number(value.literal) : undefined;
  if (!kinds.includes(value.kind)) return undefined;
  if (value.kind === "string") return [...value.value].length;
  return value.kind === "array" ? value.items.length : value.kind === "object" ? value.members.size : undefined;
}

export function keepsStep(shape: Shape, step: string): boolean {
  const literals = (nodes: readonly JsonNode[]): string[] =>
    nodes.flatMap((node) => (node.kind === "number" ? node.literal : []));
  const divides = (literal: string): boolean => isMultiple(decimalOf(literal), decimalOf(step));
  const values = shape.values();
  if (values) return literals(values).every(divides);
  return [...literals(shape.all("multipleOf")), ...(shape.kinds().includes("fraction") ? [] : ["1"])].some(divides);
}

/** The formats that validators check, each with those whose every value it takes. Others are only remarks. */
const FORMATS = new Map<string, readonly string[]>([
  ...["date-time", "date", "time", "duration", "email", "hostname", "ipv4", "ipv6", "uri", "uuid", "regex"].map(alone),
  ...["uri-template", "json-pointer", "relative-json-pointer"].map(alone),
  ["idn-email", ["email"]],
  ["idn-hostname", ["hostname"]],
  ["uri-reference", ["uri"]],
  ["iri", ["uri"]],
  ["iri-reference", ["uri", "uri-reference", "iri"]],
]);

function alone(format: string): [string, string[]] {
  return [format, []];
}

export function isCheckedFormat(format: string): boolean {
  return FORMATS.has(format);
}

export function keepsFormat(shape: Shape, format: string): boolean {
  const narrower = FORMATS.get(format);
  return !narrower || shape.all("format").some((own) => [format, ...narrower].includes(stringOf(own) ?? ""));
}
