import type { Finding } from "../check/findings/finding.js";
import type { FindingsReport } from "../check/report.js";
import type { DiffReport } from "../commands/diff/report.js";
import type { FixReport } from "../commands/fix.js";
import { sanitize } from "./terminal.js";

export function checkJson(
  { baseline, dialect, settings, results, unchecked, warnings }: FindingsReport,
  fixed?: FixReport,
): string {
  return jsonText({
    baseline,
    dialect,
    settings,
    results: results.map(withoutExcerpts),
    unchecked: unchecked.map(withoutExcerpts),
    ...(warnings.length > 0 && { warnings }),
    ...fixed,
  });
}

function withoutExcerpts(result: { readonly findings: readonly Finding[] }): object {
  return result.findings.length > 0 ? { ...result, findings: result.findings.map(withoutExcerpt) } : result;
}

export function diffJson({ baseline, results }: DiffReport): string {
  return jsonText({
    baseline,
    results: results.map((result) => ({
      ...result,
      changes: result.changes.map(({ trail, ...change }) => change),
      errors: result.errors?.map(withoutExcerpt),
    })),
  });
}

export function withoutExcerpt({ excerpt, ...finding }: Finding): Omit<Finding, "excerpt"> {
  return finding;
}

/**
 * Control characters that `JSON.stringify` leaves as they are. JSON is often printed to a terminal, which would obey
 * them.
 */
const UNESCAPED = /[\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, null, 2).replace(UNESCAPED, sanitize)}\n`;
}

/** A value as one line of JSON Lines. */
export function jsonLine(value: unknown): string {
  return `${JSON.stringify(value).replace(UNESCAPED, sanitize)}\n`;
}
