// `check-compat --replay`: runs the check, and then replays recorded messages against each changed schema (check.ts).
// ownership.ts picks the messages that belong to a schema, attribution.ts traces each problem to findings, and
// finding-counts.ts adds the counts to the result.
import type { CheckReport } from "../../check/report.js";
import type { ReplayCheckOptions } from "./check.js";

export type { ReplayCheckOptions };

/** `checkCompat`, with the number of recorded messages that meet each finding. */
export async function checkWithReplay(options: ReplayCheckOptions): Promise<CheckReport> {
  return (await import("./check.js")).checkWithReplay(options);
}
