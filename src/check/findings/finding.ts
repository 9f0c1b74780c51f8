import { type Diagnostic, effectiveSeverity, isAtLeast, type Release, type Severity } from "../../compat/diagnostic.js";
import type { Example } from "../../compat/example.js";
import type { Direction } from "../../compat/level.js";
import { ROOT_PATH } from "../../compat/outline.js";
import { toPlace } from "../../project/files/place.js";
import type { Place } from "../../text/errors.js";

/** One cause, at its place in the new text. For something that was removed, the place is its former parent. */
export interface Finding extends Place {
  readonly rule: string;
  readonly severity: Severity;
  /** Absent for a finding that is about one version alone. */
  readonly direction?: Direction;
  /** The named consumer that the finding is about. */
  readonly consumer?: string;
  readonly waived: boolean;
  /** The waiver that matches this finding. If it has expired, `waived` is false. */
  readonly waiver?: { readonly reason: string; readonly until?: string };
  /** Set where another config than the project's own weighs the finding, and has another `failOn` than the report. */
  readonly failOn?: Severity;
  /** Set where a config in a subfolder has raised the finding: its file. */
  readonly config?: string;
  readonly registryCodes: readonly string[];
  /** The field or type in the author's words: `Order.email`. */
  readonly path: string;
  readonly message: string;
  /** The newest earlier version that has this finding. */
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

/** Whether a finding fails the check. */
export function blocks(finding: Finding, failOn: Severity): boolean {
  return isOpen(finding, finding.failOn ?? failOn);
}

/** Whether a finding has at least this severity, and is not waived. */
export function isOpen({ waived, severity }: Finding, threshold: Severity): boolean {
  return !waived && isAtLeast(severity, threshold);
}

/** The finding without waiver and example, which `finishFindings` adds. Its file is named relative to `cwd`. */
export function toFinding(diagnostic: Diagnostic, cwd: string): Finding {
  const { rule, direction, consumer, registryCodes = [], path = ROOT_PATH, message, against, refusedBy } = diagnostic;
  const fix = diagnostic.fix ?? rule.advice;
  return {
    rule: rule.id,
    severity: effectiveSeverity(diagnostic),
    ...(direction && { direction }),
    ...(consumer !== undefined && { consumer }),
    waived: false,
    registryCodes,
    ...toPlace(diagnostic.span, cwd),
    path,
    message,
    ...(against && { against }),
    ...(refusedBy && { refusedBy }),
    ...(fix && { fix: { description: fix } }),
  };
}
