import { highestScoring } from "../../../../text/collections.js";
import { joinList } from "../../../../text/wording.js";
import { Trace, type Violation } from "./test.js";
import type { Key } from "./value.js";

const [OTHER_TAG, OTHER_TYPE] = [1e6, 1e9];

/** Of the branches of a union, which have all failed at `path`, the one that came closest. It speaks for them all. */
export function closestBranch(branches: readonly Trace[], path: readonly Key[]): Trace {
  const [closest] = highestScoring(branches, (branch) => -distance(branch, path.length));
  if (closest && distance(closest, path.length) < OTHER_TYPE) return closest;

  const mistyped = branches.flatMap(({ violations }) =>
    [...violations].filter((each) => isOtherType(each, path.length)),
  );
  const allowed = [...new Set(mistyped.flatMap((violation) => violation.allowed ?? []))];
  const trace = new Trace(path);
  trace.reject({ keyword: "type", requirement: `must be ${joinList(allowed.map(String), "or")}`, allowed });
  return trace;
}

/** How far a value is from a branch. A wrong type counts most, and then a wrong constant, which usually tags a branch. */
function distance(branch: Trace, depth: number): number {
  const violations = [...branch.violations];
  if (violations.some((violation) => isOtherType(violation, depth))) return OTHER_TYPE;
  const isTag = ({ keyword, allowed, path }: Violation): boolean =>
    keyword === "enum" && allowed?.length === 1 && path.length === depth + 1;
  // Missing and unknown keys count double: an error inside a property shows that the branch at least has that property.
  const aboutKeys = violations.filter(
    (violation) => (violation.keyword === "required" && violation.path.length === depth) || isUnknownKey(violation),
  );
  return violations.length + aboutKeys.length + (violations.some(isTag) ? OTHER_TAG : 0);
}

function isOtherType({ keyword, path }: Violation, depth: number): boolean {
  return keyword === "type" && path.length === depth;
}

export function isUnknownKey({ keyword }: Violation): boolean {
  return keyword === "additionalProperties" || keyword === "unevaluatedProperties";
}
