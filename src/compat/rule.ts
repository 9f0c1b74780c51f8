import type { Span } from "../text/source.js";
import {
  type Anchor,
  type BeforeAfter,
  isBreaking,
  type Mismatch,
  type Repair,
  type RuleInfo,
  withRefusal,
} from "./diagnostic.js";
import { type Dialect, ruleInDialect } from "./dialect.js";
import type { Direction, Policy } from "./level.js";

/** What a rule gets besides its pair of nodes. */
export interface RuleContext {
  /** Only for wording: no verdict depends on which side is the newer one. */
  readonly direction: Direction;
  readonly policy: Policy;
  /** Ask it for a quirk only where the answer matters: a check that never does runs once for all releases. */
  readonly dialect: Dialect;
  /**
   * Turns off every fast path that keeps a pair from the rules. The tests compare the findings with and without it,
   * so that a fast path cannot hide a rule that was added after it.
   */
  readonly exhaustive?: boolean;
  /** Reports a limit that a search for risks has reached. A verdict has no such thing: it throws a `LimitError`. */
  readonly reportCutShort?: (search: CutShort) => void;
}

/** A part of a change that was not searched for risks. It becomes a `schema/search-cut-short` diagnostic. */
export interface CutShort extends Partial<ReaderWriter<Span | undefined>> {
  /** Names what was not searched, where, and the limit. */
  readonly message: string;
  readonly path?: string;
  /** Set where the search could have found only notes, or other words for a finding that is reported anyway. */
  readonly isAdvisory?: boolean;
}

/** What a rule's `check` yields. `applyRules` adds the rule and the path to make a `Mismatch`. */
export interface Violation {
  /** The registry's error code, for a breaking rule. */
  readonly code?: string;
  readonly reader: Anchor;
  readonly writer: Anchor;
  /** Replaces the path of the pair, for a violation in one of its members. */
  readonly path?: string;
  /** What changed, and what that does to the data. It must hold whether the registry refuses the change or not. */
  readonly message: string;
  /** A sentence on why the registry refuses the change. It follows the message only where the registry does. */
  readonly refusal?: string | undefined;
  readonly fix: string;
  readonly repair?: Repair | undefined;
}

export interface ComparisonRule extends RuleInfo {
  readonly example: RuleExample;
}

/** Schemas that trigger this rule and no other. The tests run them, and `explain` shows them. */
export interface RuleExample {
  readonly writer: string;
  readonly reader: string;
  /** A version between the two, for a rule that looks further back than the level does. */
  readonly between?: string;
  readonly direction?: Direction;
  readonly policy?: Policy;
  /** For a rule that depends on the subject's name. */
  readonly subject?: string;
  /** Runs the example under NONE, because a level that checks this direction would refuse the change first. */
  readonly isUnguarded?: boolean;
}

export interface ReaderWriter<T> {
  readonly reader: T;
  readonly writer: T;
}

/** A rule for one kind of matched pair. The format's walker does the matching. */
export interface Rule<Pair> extends ComparisonRule {
  check(pair: Pair, context: RuleContext): Iterable<Violation>;
}

export function applyRules<Pair extends { readonly path: string }>(
  rules: readonly Rule<Pair>[],
  pair: Pair,
  context: RuleContext,
): Mismatch[] {
  const mismatches: Mismatch[] = [];
  for (const record of rules) {
    const rule = ruleInDialect(record, context.dialect);
    if (!rule) continue;
    for (const { code, path = pair.path, refusal, ...violation } of rule.check(pair, context)) {
      const mismatch = { rule, registryCodes: [], path, ...violation };
      mismatches.push(
        isBreaking(mismatch) ? { ...withRefusal(mismatch, refusal), registryCodes: code ? [code] : [] } : mismatch,
      );
    }
  }
  return mismatches;
}

/** Picks the wording for the direction: a field that the reader lacks was removed (backward) or added (forward). */
export function inDirection<T>({ direction }: RuleContext, backward: T, forward: T): T {
  return direction === "backward" ? backward : forward;
}

/** The reader and the writer as the older and the newer version. */
export function toBeforeAfter<T>(context: RuleContext, { reader, writer }: ReaderWriter<T>): { before: T; after: T } {
  return inDirection(context, { before: writer, after: reader }, { before: reader, after: writer });
}

/** The reverse of `toBeforeAfter`. */
export function toReaderWriter<T>(context: RuleContext, before: T, after: T): ReaderWriter<T> {
  return assignRoles(context.direction, { before, after });
}

/** The reader and the writer of two versions in one direction. */
export function assignRoles<T>(direction: Direction, { before, after }: BeforeAfter<T>): ReaderWriter<T> {
  return direction === "backward" ? { reader: after, writer: before } : { reader: before, writer: after };
}

export function whoReads(context: RuleContext): string {
  return inDirection(context, "new consumers", "existing consumers");
}

/** "from a to b", in the order in which the author made the change. */
export function fromTo(context: RuleContext, writer: string, reader: string): string {
  return inDirection(context, `from ${writer} to ${reader}`, `from ${reader} to ${writer}`);
}

export function whoCannotRead(context: RuleContext): string {
  return inDirection(
    context,
    "new consumers cannot read existing messages",
    "existing consumers cannot read new messages",
  );
}
