import type { Recorded } from "../check/findings/finding.js";
import { formatCount, plural } from "../text/wording.js";

/** Such as "fails on 312 of 48,000 recorded messages". `verb` is used if no message fails or changes. */
export function replayCountsText({ total, failed, changed }: Recorded, verb = "fails on"): string {
  if (total === 0) return "no recorded message is of this schema";
  const parts = [
    ...(failed > 0 ? [`fails on ${formatCount(failed)}`] : []),
    ...(changed > 0 ? [`changes ${formatCount(changed)}`] : []),
  ];
  return `${parts.join(" and ") || `${verb} none`} of ${formatCount(total)} recorded ${plural(total, "message")}`;
}
