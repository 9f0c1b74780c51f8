import type { CheckReport } from "../../project/check-compat.js";
import { jsonText } from "../json.js";
import { distinctNotices, fingerprinter, linesOf } from "./notices.js";

const SEVERITIES = { error: "blocker", warning: "major", note: "info" };

/** A Code Quality report, which GitLab shows in a merge request. */
export function codeQuality(report: CheckReport): string {
  const fingerprintOf = fingerprinter();
  return jsonText(
    distinctNotices(report).map((notice) => ({
      description: linesOf(notice.finding).join(" "),
      check_name: notice.finding.rule,
      fingerprint: fingerprintOf(notice),
      severity: SEVERITIES[notice.level],
      location: { path: notice.path, lines: { begin: notice.finding.line } },
    })),
  );
}
