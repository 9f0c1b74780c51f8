import type { CheckResult } from "../project/check-compat.js";
import { blocks, type Verdict } from "../project/findings.js";

/** A verdict, or what a finding or a waiver has made of it. */
export type Standing = Verdict | "risky" | "waived";

type Colour = "red" | "green" | "yellow" | "dim";

/** In the order of the last line. */
export const STANDINGS: Record<Standing, { readonly mark: string; readonly colour: Colour; readonly total: string }> = {
  incompatible: { mark: "✖", colour: "red", total: "breaking" },
  invalid: { mark: "✖", colour: "red", total: "invalid" },
  unknown: { mark: "?", colour: "yellow", total: "not judged" },
  risky: { mark: "!", colour: "yellow", total: "risky" },
  waived: { mark: "~", colour: "yellow", total: "waived" },
  compatible: { mark: "✔", colour: "green", total: "compatible" },
  unchanged: { mark: "=", colour: "dim", total: "unchanged" },
  removed: { mark: "-", colour: "yellow", total: "removed" },
  new: { mark: "+", colour: "green", total: "new (not compared)" },
};

export function standingOf({ verdict, findings }: CheckResult): Standing {
  const isWaived = findings.some(({ waived }) => waived);
  if (verdict === "incompatible" && (!isWaived || findings.some((finding) => blocks(finding, "breaking"))))
    return verdict;
  if (verdict !== "compatible" && verdict !== "incompatible") return verdict;
  return findings.some((finding) => blocks(finding, "risky")) ? "risky" : isWaived ? "waived" : verdict;
}

/** "1 breaking, 2 unchanged" */
export function totalsOf(results: readonly CheckResult[], paint = (text: string, _colour: Colour) => text): string {
  const standings: string[] = results.map(standingOf);
  const parts = Object.entries(STANDINGS).flatMap(([standing, { colour, total }]) => {
    const count = standings.filter((each) => each === standing).length;
    return count > 0 ? paint(`${count} ${total}`, colour) : [];
  });
  return parts.join(", ");
}
