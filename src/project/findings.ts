import type { Example } from "../compat/example.js";
import { type Conflict, isAtLeast, type Problem, type Severity } from "../compat/finding.js";
import type { Direction } from "../compat/level.js";
import { ROOT_PATH } from "../compat/outline.js";
import type { Release } from "../compat/release.js";
import { type Place, placeOf } from "./place.js";

/** The registry's verdict, or why there is none. */
export type Verdict = "compatible" | "incompatible" | "invalid" | "new" | "unchanged" | "removed" | "unknown";

/** One cause, at its place in the new text. For something that was removed, the place is its former parent. */
export interface Finding extends Place {
  readonly rule: string;
  readonly severity: Severity;
  /** Absent for a finding that is about one version alone. */
  readonly direction?: Direction;
  readonly waived: boolean;
  /** The waiver that names this finding. It covers it unless it has expired. */
  readonly waiver?: { readonly reason: string; readonly until?: string };
  readonly registryCodes: readonly string[];
  /** The field or type in the author's words: `Order.email`. */
  readonly path: string;
  readonly message: string;
  /** The newest earlier version that has this conflict. */
  readonly against?: string;
  /** Set where only this release of the registry refuses the change. */
  readonly refusedBy?: Release;
  readonly example?: Example;
  /** Why a breaking or risky finding has no example. */
  readonly noExample?: string;
  /** With `--replay`, where recorded messages can show the finding. */
  readonly replay?: Recorded;
  /** `automatic` is set where `--fix` applies it. */
  readonly fix?: { readonly description: string; readonly automatic?: true };
}

/** How many recorded messages are of a schema, and how many of those a consumer would fail on or misread. */
export interface Recorded {
  readonly total: number;
  readonly failed: number;
  readonly changed: number;
}

/** Whether a finding makes the answer no. */
export function blocks({ waived, severity }: Finding, failOn: Severity): boolean {
  return !waived && isAtLeast(severity, failOn);
}

export function findingOf(problem: Problem & Partial<Conflict>, cwd: string, against?: string): Finding {
  const { rule, direction, registryCodes = [], path = ROOT_PATH, message, refusedBy, fix = rule.advice } = problem;
  return {
    rule: rule.id,
    severity: rule.severity,
    ...(direction && { direction }),
    waived: false,
    registryCodes,
    ...placeOf(problem.span, cwd),
    path,
    message,
    ...(against && { against }),
    ...(refusedBy && { refusedBy }),
    ...(fix && { fix: { description: fix } }),
  };
}
