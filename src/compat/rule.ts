import type { Anchor, Mismatch, Repair, RuleInfo } from "./finding.js";
import type { Direction, Policy } from "./level.js";
import type { Release } from "./release.js";

/** What a rule may know beyond the two nodes in front of it. */
export interface RuleContext {
  /** Only for wording: no verdict depends on which side is the newer one. */
  readonly direction: Direction;
  readonly policy: Policy;
  /** Call this only where releases differ: a check that never does runs once for all of them. */
  release(): Release;
}

export interface Violation {
  readonly code?: string;
  readonly reader: Anchor;
  readonly writer: Anchor;
  /** Replaces the path of the pair, for a violation in one of its members. */
  readonly path?: string;
  readonly message: string;
  readonly fix: string;
  readonly repair?: Repair | undefined;
}

export interface ComparisonRule extends RuleInfo {
  readonly example: RuleExample;
}

/** Schemas for which a rule, and no other, has something to say. The tests run them, and `explain` shows them. */
export interface RuleExample {
  readonly writer: string;
  readonly reader: string;
  /** A version between the two, for a rule that looks further back than the level does. */
  readonly between?: string;
  readonly direction?: Direction;
  readonly policy?: Policy;
  /** The level is NONE, since any that guards the direction refuses the change first. */
  readonly isUnguarded?: boolean;
}

export interface Sides<T> {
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
  for (const rule of rules) {
    for (const { code, path = pair.path, ...violation } of rule.check(pair, context)) {
      mismatches.push({ rule, registryCodes: code ? [code] : [], path, ...violation });
    }
  }
  return mismatches;
}

/** Picks the words that are true in this direction. What a reader lacks was removed, or else is new. */
export function inDirection<T>({ direction }: RuleContext, backward: T, forward: T): T {
  return direction === "backward" ? backward : forward;
}

/** The two sides as the author sees them. */
export function inTime<T>(context: RuleContext, { reader, writer }: Sides<T>): { before: T; after: T } {
  return inDirection(context, { before: writer, after: reader }, { before: reader, after: writer });
}

/** The reverse of `inTime`. */
export function asSides<T>(context: RuleContext, before: T, after: T): Sides<T> {
  return inDirection(context, { reader: after, writer: before }, { reader: before, writer: after });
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
