// `replay`: reads recorded messages with a candidate schema. The work is done in messages/evidence/, which is loaded
// on the first call.
import type { EvidenceOptions, EvidenceReport } from "../../messages/evidence/options.js";

/** What a consumer with the schema would get of each message: the same values, other values, or a failure. */
export async function replay(options: EvidenceOptions): Promise<EvidenceReport> {
  return (await import("./replay.js")).replay(options);
}
