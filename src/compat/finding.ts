import type { Replacement } from "../text/replace.js";
import type { Span } from "../text/source.js";
import type { Direction } from "./level.js";
import type { Release } from "./release.js";

/** `breaking`: the registry refuses it. `risky`: it accepts it, but values are harmed. `info`: worth knowing. */
export const SEVERITIES = ["breaking", "risky", "info"] as const;
export type Severity = (typeof SEVERITIES)[number];

export function isAtLeast(severity: Severity, threshold: Severity): boolean {
  return SEVERITIES.indexOf(severity) <= SEVERITIES.indexOf(threshold);
}

/** What every rule has, whether it looks at one schema or at two. */
export interface RuleInfo {
  /** Public API: scripts and configs name it. */
  readonly id: string;
  readonly severity: Severity;
  readonly summary: string;
  /** The registry's own codes for this cause. */
  readonly codes?: readonly string[];
  /** The way out, for a finding that proposes none of its own. */
  readonly advice?: string;
}

/** The edits that carry out a fix which needs no judgement. They are worked out only when somebody asks. */
export type Repair = () => readonly Replacement[];

/** Something to say about a place in a schema. */
export interface Problem {
  readonly rule: RuleInfo;
  readonly span: Span;
  readonly message: string;
  readonly path?: string;
  readonly fix?: string;
  readonly repair?: Repair | undefined;
}

/** The place of a mismatch on one side: the thing itself, or its parent where that side lacks it. */
export type Anchor = Span | { readonly missingFrom: Span };

export function spanOf(anchor: Anchor): Span {
  return "missingFrom" in anchor ? anchor.missingFrom : anchor;
}

/** One reason why a reader and a writer do not fit. */
export interface Mismatch {
  readonly rule: RuleInfo;
  /** What the registry says for this cause, which may be the code of a union around it. */
  readonly registryCodes: readonly string[];
  readonly reader: Anchor;
  readonly writer: Anchor;
  readonly path: string;
  readonly message: string;
  readonly fix: string;
  readonly repair?: Repair | undefined;
}

/** A mismatch seen in time: `span` is in the candidate, whichever side that was. */
export interface Conflict extends Problem {
  readonly direction: Direction;
  readonly registryCodes: readonly string[];
  readonly before: Anchor;
  readonly after: Anchor;
  /** Set when the other release of the registry accepts this. */
  readonly refusedBy?: Release;
}

export function isBreaking({ rule }: { readonly rule: RuleInfo }): boolean {
  return rule.severity === "breaking";
}
