import type { CheckReport } from "../../project/check-compat.js";
import type { ReplayCheckOptions } from "./check.js";
import type { Cause, EvidenceOptions, EvidenceReport } from "./options.js";

export type { Cause, EvidenceOptions, EvidenceReport, ReplayCheckOptions };

/** Whether each message's value is one that the schema allows. */
export async function validate(options: EvidenceOptions): Promise<EvidenceReport> {
  return (await import("./validate.js")).validate(options);
}

/** What a consumer with the schema would get of each message: the same values, other values, or a failure. */
export async function replay(options: EvidenceOptions): Promise<EvidenceReport> {
  return (await import("./replay.js")).replay(options);
}

/** `checkCompat`, with the number of recorded messages that meet each finding. */
export async function checkWithReplay(options: ReplayCheckOptions): Promise<CheckReport> {
  return (await import("./check.js")).checkWithReplay(options);
}
