import { splitWords } from "../../../compat/renames/words.js";
import { getOrCompute } from "../../../text/collections.js";
import type { Temporal } from "../wire/temporal.js";
import type { Site } from "./site.js";

/** Stands for the present, so that a seed gives the same values on any day. */
export const REFERENCE_TIME = Date.UTC(2026, 0, 1);
export const DAY = 86_400_000;
export const YEAR = 365 * DAY;

/** How long after its object began an event lies, by a word of its name. So an update never precedes the creation. */
const DELAYS: readonly (readonly [words: RegExp, min: number, max: number])[] = [
  [/^(dob|born|birth.*)$/, -80 * YEAR, -18 * YEAR],
  [/^(expir.*|due|deadline|until|next)$/, 30 * DAY, 2 * YEAR],
  [/^(end.*|finish.*|complet.*|closed|deliver.*|deleted|cancel.*|resolved|to)$/, 4 * DAY, 14 * DAY],
  [/^(updat.*|modif.*|changed|last|shipped|paid|received|processed)$/, 3_600_000, 4 * DAY],
  [/^(creat.*|start.*|begin|from|first|opened|placed)$/, 0, 0],
];

const beginnings = new WeakMap<Site, number>();

/** Milliseconds since 1970, mostly in the year before the reference time. */
export function drawInstant(site: Site): number {
  const { random, name, owner } = site;
  const beginning = getOrCompute(beginnings, owner, () => REFERENCE_TIME - random.integer(14 * DAY, YEAR));
  const words = splitWords(name);
  const [, min = 0, max = 3_600_000] = DELAYS.find(([known]) => words.some((word) => known.test(word))) ?? [];
  return beginning + random.integer(min, max);
}

/** A date or a time in ISO 8601. Its fraction of a second is in milliseconds, which every unit can hold. */
export function drawTimeText(site: Site, kind: Temporal["kind"]): string {
  const text = new Date(drawInstant(site)).toISOString();
  if (kind === "date") return text.slice(0, 10);
  return kind === "timestamp" ? text : text.slice(kind === "time" ? 11 : 0, -1);
}

/** A date or a time as the integer that stores it. */
export function drawTimeCount(site: Site, temporal: Temporal): bigint {
  const instant = drawInstant(site);
  const day = Math.floor(instant / DAY);
  if (temporal.kind === "date") return BigInt(day);
  return BigInt(temporal.kind === "time" ? instant - day * DAY : instant) * 10n ** BigInt(temporal.decimals - 3);
}

const UNITS_A_SECOND: readonly (readonly [words: RegExp, count: number])[] = [
  [/^(ns|(unix)?nanos?|nanoseconds)$/, 1e9],
  [/^(us|usec|micros?|microseconds)$/, 1e6],
  [/^(ms|msec|millis|milliseconds)$/, 1e3],
  [/^(s|secs?|seconds|unix|epoch)$/, 1],
];

/** A time since 1970 in the unit that the field's name gives. Otherwise in milliseconds, if the type holds those. */
export function drawEpochTime(site: Site, { max, isWhole }: NumberType): number {
  const [instant, words] = [drawInstant(site), splitWords(site.name)];
  const named = UNITS_A_SECOND.find(([known]) => words.some((word) => known.test(word)))?.[1];
  const unitsASecond = named ?? (isWhole && max > REFERENCE_TIME ? 1e3 : 1);
  return unitsASecond === 1 ? instant / 1e3 : instant * (unitsASecond / 1e3);
}

/** What a field can hold. */
export interface NumberType {
  readonly max: number;
  readonly isWhole: boolean;
}
