import type { Replacement } from "../text/replace.js";
import type { Span } from "../text/source.js";
import type { Direction } from "./level.js";

/**
 * `breaking`: the registry refuses the change. `risky`: the registry accepts it, but consumers lose or misread values.
 * `info`: worth knowing.
 */
export const SEVERITIES = ["breaking", "risky", "info"] as const;
export type Severity = (typeof SEVERITIES)[number];

export function isAtLeast(severity: Severity, threshold: Severity): boolean {
  return SEVERITIES.indexOf(severity) <= SEVERITIES.indexOf(threshold);
}

/** The releases of Confluent Schema Registry whose verdicts are known to differ. */
export type Release = "8.3" | "8.5";

/** What every rule has, whether it looks at one schema or at two. */
export interface RuleInfo {
  /** Public API: scripts and configs name it. */
  readonly id: string;
  readonly severity: Severity;
  readonly summary: string;
  /** The registry's own error codes for this cause, such as `TYPE_MISMATCH`. */
  readonly codes?: readonly string[];
  /** How to fix a finding of this rule, unless the finding proposes a fix of its own. */
  readonly advice?: string;
  /** Set for a check that Confluent lacks. It runs only in a dialect that gives it a severity. */
  readonly isOptIn?: boolean;
  /** Set for a rule that, even where it breaks nothing, matters against each version that the level covers, not only the newest. */
  readonly concernsEveryVersion?: boolean;
}

/**
 * One thing that a rule has to say about a place in a schema. Every layer below the report works with this type; the
 * public `Finding`, with lines, waivers and examples, is made from it last.
 */
export interface Diagnostic {
  readonly rule: RuleInfo;
  /** For a comparison, the place in the newer version. */
  readonly span: Span;
  readonly message: string;
  /** The field or type concerned: `Order.email`. */
  readonly path?: string;
  readonly fix?: string;
  readonly repair?: Repair | undefined;
  /** Set where the config, or a server's verdict, overrides the rule's severity. It never changes a verdict. */
  readonly severity?: Severity;
  /** The named consumer that it is about. */
  readonly consumer?: string;
  /** For a rule that restates another's diagnostic, as `consumer/cannot-read` does: that other rule. */
  readonly cause?: RuleInfo;
  /** Why no example message may be looked for. */
  readonly noExample?: string;
  /** For a risk in one schema: what is wrong at its path. It is known from the last version only if this is the same. */
  readonly flaw?: string;

  // The remaining members are set only where two versions were compared.
  readonly direction?: Direction;
  readonly registryCodes?: readonly string[];
  /** See `Mismatch.refusal`. */
  readonly refusal?: string | undefined;
  /** Set where the registry accepts the change although the offline check refuses it. */
  readonly isAccepted?: boolean;
  /** See `Mismatch.gist`. */
  readonly gist?: string;
  /** The label of the earlier version. */
  readonly against?: string | undefined;
  /** Set where only this release of the registry refuses the change. */
  readonly refusedBy?: Release;
  /** Each version's built schema and the place in it. The example search and the diff start from these. */
  readonly sides?: BeforeAfter<{ readonly schema: unknown; readonly anchor: Anchor }>;
}

export interface BeforeAfter<T> {
  readonly before: T;
  readonly after: T;
}

/** Computes the text edits that `--fix` applies. It is a function because most runs never need them. */
export type Repair = () => readonly Replacement[];

/** A place in one version: the element itself, or its parent where that version lacks the element. */
export type Anchor = Span | { readonly missingFrom: Span };

export function anchorSpan(anchor: Anchor): Span {
  return "missingFrom" in anchor ? anchor.missingFrom : anchor;
}

/** A format's answer in terms of reader and writer. `compareSchemas` knows which is newer, and makes a `Diagnostic`. */
export interface Mismatch {
  readonly rule: RuleInfo;
  /** The codes that the registry gives for this cause, which may be those of a union around it. */
  readonly registryCodes: readonly string[];
  readonly reader: Anchor;
  readonly writer: Anchor;
  readonly path: string;
  readonly message: string;
  /** The end of the message, where that says why the registry refuses the change. It is dropped if a server accepts it. */
  readonly refusal?: string | undefined;
  /** The message without the path. A format sets it if it can reach one pair of places along several paths. */
  readonly gist?: string;
  readonly fix: string;
  readonly repair?: Repair | undefined;
  /** See `Diagnostic.noExample`. */
  readonly noExample?: string;
}

/** Whether the registry refuses this. It depends on the rule and the dialect, whatever severity the config has set. */
export function isBreaking({ rule }: { readonly rule: RuleInfo }): boolean {
  return rule.severity === "breaking";
}

export function effectiveSeverity({ severity, rule }: Diagnostic): Severity {
  return severity ?? rule.severity;
}

type Worded = Pick<Mismatch, "message" | "refusal">;

/** Appends a sentence that holds only as long as the registry refuses the change. */
export function withRefusal<T extends Worded>(worded: T, sentence: string | undefined): T {
  if (sentence === undefined) return worded;
  const refusal = worded.refusal === undefined ? sentence : `${worded.refusal} ${sentence}`;
  return { ...worded, message: `${worded.message} ${sentence}`, refusal };
}

/** The reverse of `withRefusal`, for a change that a registry turns out to accept. */
export function withoutRefusal<T extends Worded>(worded: T): T {
  const { message, refusal } = worded;
  return refusal === undefined
    ? worded
    : { ...worded, message: message.replace(` ${refusal}`, ""), refusal: undefined };
}
