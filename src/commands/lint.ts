import { runCheck } from "../check/index.js";
import { planCheck } from "../check/plan.js";
import type { CheckOptions, CheckReport, CheckResult } from "../check/report.js";

export type LintOptions = Omit<CheckOptions, "against" | "summarise" | "examples">;

export interface LintReport extends Omit<CheckReport, "baseline" | "results"> {
  readonly results: readonly LintResult[];
}

export interface LintResult extends Pick<CheckResult, "file" | "root" | "subject" | "format" | "level" | "findings"> {
  /** Whether a registry would take the schema as a first version. `unknown`: the findings say why that cannot be told. */
  readonly verdict: "valid" | "invalid" | "unknown";
}

/** Judges each schema by itself, changed or not: whether it is valid, and what the lint rules find in it. */
export async function lint(options: LintOptions = {}): Promise<LintReport> {
  const plan = await planCheck({ ...options, against: [] }, "lint");
  const { baseline, results, ...report } = await runCheck(plan, { ...options, examples: false });
  return { ...report, results: results.map(toLintResult) };
}

function toLintResult(result: CheckResult): LintResult {
  const { verdict } = result;
  return { ...result, verdict: verdict === "invalid" || verdict === "unknown" ? verdict : "valid" };
}
