import { checkMessages } from "../../messages/evidence/check-messages.js";
import type { EvidenceOptions, EvidenceReport } from "../../messages/evidence/options.js";
import { Replayer } from "../../messages/evidence/replayer.js";

export function replay(options: EvidenceOptions): Promise<EvidenceReport> {
  return checkMessages(options, {
    createChecker: Replayer.create,
    // Reading a binary message as if the candidate had written it would prove nothing. A JSON body needs no writer.
    canBeFallback: (codec) => codec.hasJsonBodies,
  });
}
