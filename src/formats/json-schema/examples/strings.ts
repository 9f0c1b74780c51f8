import type { Budget } from "../../../compat/example.js";
import type { Patterns } from "./patterns.js";
import { type Shape, tightest } from "./shape.js";

/** The formats that examples respect. `#` takes a digit, for where values must differ. */
export const FORMAT_SAMPLES: ReadonlyMap<string, string> = new Map([
  ["date-time", "2026-01-0#T00:00:00Z"],
  ["date", "2026-01-0#"],
  ["time", "0#:00:00Z"],
  ["duration", "P#D"],
  ["email", "a#@example.com"],
  ["hostname", "a#.example.com"],
  ["ipv4", "192.0.2.#"],
  ["ipv6", "2001:db8::#"],
  ["uri", "urn:a:#"],
  ["uri-reference", "a#"],
  ["uri-template", "a#"],
  ["uuid", "00000000-0000-4000-a000-00000000000#"],
  ["json-pointer", "/#"],
  ["relative-json-pointer", "#"],
  ["regex", "a#"],
]);

/** Between them, these miss most patterns and formats. */
const FILLERS = [..."abA1-_ !(é"];

/** Whether it is certain that no string fits all the shapes. */
export function noStringFits(shapes: readonly Shape[]): boolean {
  const isAsked = ({ pattern, format }: Shape): boolean =>
    shapes.some((shape) => (pattern !== undefined && shape.pattern === pattern) || (format && shape.format === format));
  const isTooLong = Math.max(0, tightest(shapes, "minLength")) > tightest(shapes, "maxLength");
  return isTooLong || shapes.some(({ unlike }) => unlike && isAsked(unlike));
}

/** Strings that may fit all the shapes, the plainest first. */
export function* stringsFor(shapes: readonly Shape[], patterns: Patterns, budget: Budget): Iterable<string> {
  const least = Math.max(0, Math.ceil(tightest(shapes, "minLength")));
  const length = Math.min(Math.max(1, least), Math.floor(tightest(shapes, "maxLength")));
  budget.spend(length);

  for (const { format } of shapes) {
    const sample = FORMAT_SAMPLES.get(format ?? "");
    if (!sample) continue;
    for (let digit = 1; digit <= 9; digit++) yield sample.replace("#", `${digit}`);
    yield sample.replace("#", "1").toUpperCase();
    yield sample.replace("#", "1".repeat(Math.max(1, length - sample.length + 1)));
  }
  for (const { pattern } of shapes) if (pattern !== undefined) yield* patterns.samples(pattern, length);
  for (const filler of FILLERS) yield filler.repeat(length);
  if (least === 0) yield "";
  for (const more of [1, 2, 8, 64]) yield "a".repeat(length + more);
  const excluded = shapes.reduce((count, { unlike }) => count + (unlike?.enum?.length ?? 0), 0);
  for (let count = 0; count <= excluded; count++) yield count.toString(36).padStart(length, "a");
}
