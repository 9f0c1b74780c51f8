import type { FindingsReport } from "../check/report.js";
import { dialectClause } from "./dialect-clause.js";
import { sanitize } from "./terminal.js";

/** A report's first line, such as "Checking 4 schemas against git main". */
export function headingText({ baseline, dialect }: FindingsReport, schemas?: string): string {
  const words = baseline === undefined ? ["Linting", schemas] : ["Checking", schemas, "against", sanitize(baseline)];
  return `${words.filter(Boolean).join(" ")}${dialectClause(dialect)}`;
}
