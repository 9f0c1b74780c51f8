import { runCheck } from "../check/index.js";
import { planCheck } from "../check/plan.js";
import type { CheckOptions, CheckReport } from "../check/report.js";

/** The registry's verdict on each schema, with its causes. Throws a `SchemaproofError` where none can be given. */
export async function checkCompat(options: CheckOptions = {}): Promise<CheckReport> {
  return runCheck(await planCheck(options), options);
}
