import { blocks } from "../check/findings/finding.js";
import type { CheckResult } from "../check/report.js";
import type { Verdict } from "../check/targets/target.js";

/** How a report shows a result: by its verdict, unless it has a risky finding or a waived one. */
export type DisplayStatus = Verdict | "risky" | "waived";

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
  unchanged: { mark: "=", colour: "dim", label: "unchanged" },
  removed: { mark: "-", colour: "yellow", label: "removed" },
  new: { mark: "+", colour: "green", label: "new (not compared)" },
};

export function displayStatus({ verdict, findings }: CheckResult): DisplayStatus {
  const isWaived = findings.some(({ waived }) => waived);
  if (verdict === "incompatible" && (!isWaived || findings.some((finding) => blocks(finding, "breaking"))))
    return verdict;
  if (verdict !== "compatible" && verdict !== "incompatible") return verdict;
  return findings.some((finding) => blocks(finding, "risky")) ? "risky" : isWaived ? "waived" : verdict;
}

/** The totals line, such as "1 breaking, 2 unchanged". */
export function totalsText(results: readonly CheckResult[], paint = (text: string, _colour: Colour) => text): string {
  const statuses: string[] = results.map(displayStatus);
  const parts = Object.entries(STATUS_STYLES).flatMap(([status, { colour, label }]) => {
    const count = statuses.filter((each) => each === status).length;
    return count > 0 ? paint(`${count} ${label}`, colour) : [];
  });
  return parts.join(", ");
}
