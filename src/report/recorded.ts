import type { Recorded } from "../project/findings.js";
import { grouped, plural } from "../text/wording.js";

/** "fails on 312 of 48,000 recorded messages". `verb` is for a count of none. */
export function recordedText({ total, failed, changed }: Recorded, verb = "fails on"): string {
  if (total === 0) return "no recorded message is of this schema";
  const parts = [
    ...(failed > 0 ? [`fails on ${grouped(failed)}`] : []),
    ...(changed > 0 ? [`changes ${grouped(changed)}`] : []),
  ];
  return `${parts.join(" and ") || `${verb} none`} of ${grouped(total)} recorded ${plural(total, "message")}`;
}
