import type { EvidenceOptions, EvidenceReport } from "./options.js";
import { Replayer } from "./replayer.js";
import { examine } from "./run.js";

export function replay(options: EvidenceOptions): Promise<EvidenceReport> {
  return examine(options, {
    judgeBy: (candidate, writer) => new Replayer(candidate, writer),
    // To take the candidate for the writer would prove nothing, but JSON needs no writer.
    assumesTarget: ({ format }) => format === "json",
  });
}
