import type { CheckReport } from "../project/check-compat.js";
import type { DiffReport } from "../project/diff.js";
import type { Finding } from "../project/findings.js";
import type { FixReport } from "../project/fix/index.js";
import { plain } from "./terminal.js";

export function checkJson({ baseline, results, warnings }: CheckReport, fixed?: FixReport): string {
  return jsonText({
    baseline,
    results: results.map((result) => ({ ...result, findings: result.findings.map(withoutExcerpt) })),
    ...(warnings.length > 0 && { warnings }),
    ...fixed,
  });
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

function withoutExcerpt({ excerpt, ...finding }: Finding): Omit<Finding, "excerpt"> {
  return finding;
}

/** JSON may hold these as they are, but it is often printed to a terminal, which would obey them. */
const UNESCAPED = /[\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, null, 2).replace(UNESCAPED, plain)}\n`;
}
