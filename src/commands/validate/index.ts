// `validate`: checks that a producer with the schema could have written each message. validate.ts has that check, and
// messages/evidence/ runs it over the input. Both are loaded on the first call.
import type { EvidenceOptions, EvidenceReport } from "../../messages/evidence/options.js";

/** Whether each message's value is one that the schema allows. */
export async function validate(options: EvidenceOptions): Promise<EvidenceReport> {
  return (await import("./validate.js")).validate(options);
}
