import type { FindingsReport } from "../../check/report.js";
import { jsonText } from "../json.js";
import { createFingerprinter, describeNotice, distinctNotices } from "./notices.js";

const SEVERITIES = { error: "blocker", warning: "major", note: "info" };

/** A Code Quality report, which GitLab shows in a merge request. */
export function codeQuality(report: FindingsReport): string {
  const fingerprint = createFingerprinter();
  return jsonText(
    distinctNotices(report).map((notice) => ({
      description: describeNotice(notice).join(" "),
      check_name: notice.finding.rule,
      fingerprint: fingerprint(notice),
      severity: SEVERITIES[notice.level],
      location: { path: notice.path, lines: { begin: notice.finding.line } },
    })),
  );
}
