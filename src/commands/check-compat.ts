import type { CheckOptions, CheckReport } from "../check/report.js";
import { openAhead } from "../project/git/open-ahead.js";

/** The registry's verdict on each schema, with its causes. Throws a `SchemaproofError` where none can be given. */
export async function checkCompat(options: CheckOptions = {}): Promise<CheckReport> {
  const opened = openAhead(options.cwd, options.env);
  const [{ planCheck }, { runCheck }] = await Promise.all([import("../check/plan.js"), import("../check/index.js")]);
  return runCheck(await planCheck({ ...options, opened }), options);
}
