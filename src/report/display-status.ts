import { type Finding, isOpen } from "../check/findings/finding.js";
import type { FindingsReport, FindingsResult } from "../check/report.js";
import { describeQuirk } from "../check/verdict/notes.js";
import { schemaRules } from "../compat/schema-rules.js";

/** How a report shows a result: by its verdict, unless it has a risky finding or a waived one. */
export type DisplayStatus = FindingsResult["verdict"] | "risky" | "waived" | "unchecked";

type Colour = "red" | "green" | "yellow" | "dim";

/** Each status's mark, colour and label, in the order in which the totals line lists them. */
export const STATUS_STYLES: Record<
  DisplayStatus,
  { readonly mark: string; readonly colour: Colour; readonly label: string }
> = {
  incompatible: { mark: "✖", colour: "red", label: "breaking" },
  invalid: { mark: "✖", colour: "red", label: "invalid" },
  unknown: { mark: "?", colour: "yellow", label: "not judged" },
  risky: { mark: "!", colour: "yellow", label: "risky" },
  waived: { mark: "~", colour: "yellow", label: "waived" },
  compatible: { mark: "✔", colour: "green", label: "compatible" },
  valid: { mark: "✔", colour: "green", label: "valid" },
  unchanged: { mark: "=", colour: "dim", label: "unchanged" },
  removed: { mark: "-", colour: "yellow", label: "removed" },
  new: { mark: "+", colour: "green", label: "new (not compared)" },
  unchecked: { mark: "?", colour: "yellow", label: "not checked" },
};

export function displayStatus({ verdict, versions, findings }: FindingsResult): DisplayStatus {
  const isWaived = findings.some(({ waived }) => waived);
  // No registry has a say in whether a consumer can read, so there it is a risky finding that makes the verdict.
  const cause = versions ? "risky" : "breaking";
  if (verdict === "incompatible" && (!isWaived || findings.some((finding) => isOpen(finding, cause)))) return verdict;
  // Where a registry has compared nothing, a new or unchanged schema can still have findings against git.
  const isWeighed = ["compatible", "incompatible", "valid"].includes(verdict) || findings.some(isAboutChange);
  if (!isWeighed || verdict === "invalid" || verdict === "unknown") return verdict;
  return findings.some((finding) => isOpen(finding, "risky")) ? "risky" : isWaived ? "waived" : verdict;
}

/** Whether a finding is about the change or the policy, so that a waiver is the way to approve it. */
export function isAboutChange({ against, rule }: Finding): boolean {
  return (
    against !== undefined ||
    [schemaRules.searchCutShort.id, schemaRules.removed.id].some((id) => id === rule) ||
    /^(project|lint|consumer)\//.test(rule)
  );
}

/**
 * Notes that need not be read at every change, unless the config says so. A team that writes YAML does so on purpose, and
 * a removed schema's own line already says that it is.
 */
export function isVerboseOnly({ rule, message, severity }: Finding): boolean {
  return severity === "info" && (rule === schemaRules.removed.id || message === describeQuirk("yaml"));
}

/** The totals line, such as "1 breaking, 2 unchanged". */
export function totalsText(
  { results, unchecked }: FindingsReport,
  paint = (text: string, _colour: Colour) => text,
): string {
  const statuses: string[] = [...results.map(displayStatus), ...unchecked.map(() => "unchecked")];
  const parts = Object.entries(STATUS_STYLES).flatMap(([status, { colour, label }]) => {
    const count = statuses.filter((each) => each === status).length;
    return count > 0 ? paint(`${count} ${label}`, colour) : [];
  });
  return parts.join(", ");
}
