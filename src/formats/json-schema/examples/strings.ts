import type { StepBudget } from "../../../compat/example.js";
import type { Patterns } from "../risks/patterns.js";
import { CHECKED_FORMATS } from "../schema/semantics/formats.js";
import type { NormalSchema } from "../schema/semantics/normal-schema.js";
import { tightest } from "./constraints.js";

/** Between them, these miss most patterns and formats. */
const FILLERS = [..."abA1-_ !(é"];

/** Whether it is certain that no string fits all the schemas. */
export function noStringFits(schemas: readonly NormalSchema[]): boolean {
  const isAsked = ({ pattern, format }: NormalSchema): boolean =>
    schemas.some(
      (schema) => (pattern !== undefined && schema.pattern === pattern) || (format && schema.format === format),
    );
  const isTooLong = Math.max(0, tightest(schemas, "minLength")) > tightest(schemas, "maxLength");
  return isTooLong || schemas.some(({ unlike }) => unlike && isAsked(unlike));
}

/** Strings that may fit all the schemas, the plainest first. */
export function* stringsFor(
  schemas: readonly NormalSchema[],
  patterns: Patterns,
  budget: StepBudget,
): Iterable<string> {
  const least = Math.max(0, Math.ceil(tightest(schemas, "minLength")));
  const length = Math.min(Math.max(1, least), Math.floor(tightest(schemas, "maxLength")));
  budget.spend(length);

  for (const { format } of schemas) {
    const sample = CHECKED_FORMATS.get(format ?? "");
    if (!sample) continue;
    for (let digit = 1; digit <= 9; digit++) yield sample.replace("#", `${digit}`);
    yield sample.replace("#", "1").toUpperCase();
    yield sample.replace("#", "1".repeat(Math.max(1, length - sample.length + 1)));
  }
  for (const { pattern } of schemas) if (pattern !== undefined) yield* patterns.samples(pattern, length);
  for (const filler of FILLERS) yield filler.repeat(length);
  if (least === 0) yield "";
  for (const more of [1, 2, 8, 64]) yield "a".repeat(length + more);
  const excluded = schemas.reduce((count, { unlike }) => count + (unlike?.enum?.length ?? 0), 0);
  for (let count = 0; count <= excluded; count++) yield count.toString(36).padStart(length, "a");
}
