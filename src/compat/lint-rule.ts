import type { Span } from "../text/source.js";
import type { Declaration } from "./declaration.js";
import type { Diagnostic, Repair, RuleInfo } from "./diagnostic.js";
import type { Dialect } from "./dialect.js";
import type { Level, Policy } from "./level.js";

/** `recommended` has only the rules that prevent harm to data. `strict` adds conventions to those. */
export const LINT_PRESETS = ["recommended", "strict"] as const;
export type LintPreset = (typeof LINT_PRESETS)[number];

export interface LintRuleInfo extends RuleInfo {
  /** The smaller of the presets that have the rule. */
  readonly preset: LintPreset;
  /** A schema that triggers this rule, and no other of its preset. The tests lint it, and `explain` shows it. */
  readonly flawedSchema: string;
}

/** A rule for one kind of node in a single schema. */
export interface LintRule<Node> extends LintRuleInfo {
  check(node: Node, context: LintContext): Iterable<LintViolation>;
}

/** What a lint rule gets besides its node: the schema's settings. */
export interface LintContext {
  readonly level: Level;
  readonly policy: Policy;
  readonly dialect: Dialect;
  readonly naming: NamingPatterns;
  /** The keys that `metadata.properties` must have. */
  readonly requiredMetadata: readonly string[];
  /** The metadata that the schema is registered with. */
  readonly metadata: {
    readonly properties?: Readonly<Record<string, string>>;
    readonly tags?: Readonly<Record<string, readonly string[]>>;
  };
  isOn(rule: Pick<LintRuleInfo, "id" | "preset">): boolean;
}

/** For each kind of name, the patterns that it must all match. A pattern is a style's name or a regular expression. */
export type NamingPatterns = Readonly<Partial<Record<NameKind, readonly string[]>>>;

export const NAME_KINDS = ["types", "fields", "symbols"] as const;
export type NameKind = (typeof NAME_KINDS)[number];

export interface LintViolation {
  readonly span: Span;
  /** A waiver names the finding by this, and a check tells by it whether the earlier version had the finding too. */
  readonly path: string;
  readonly message: string;
  readonly fix: string;
  readonly repair?: Repair | undefined;
}

/** A format's part in linting. */
export interface Linter<Schema> {
  /** The rules that concern this format alone. */
  readonly rules: readonly LintRuleInfo[];
  check(schema: Schema, context: LintContext): Diagnostic[];
  /** What the rules for any format look at. It may leave out what the schema imports. */
  listDeclarations(schema: Schema): Declaration[];
}

export function isLintRule(rule: RuleInfo): rule is LintRuleInfo {
  return "preset" in rule;
}

export function applyLintRules<Node>(rules: readonly LintRule<Node>[], node: Node, context: LintContext): Diagnostic[] {
  return rules
    .filter((rule) => context.isOn(rule))
    .flatMap((rule) => Array.from(rule.check(node, context), (violation) => ({ rule, ...violation })));
}

/** Two branches of a union can have one path. A rule's second finding there gets `#2`, so that a waiver can name it. */
export function numberRepeatedPaths(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const counts = new Map<string, number>();
  return diagnostics.map((diagnostic) => {
    const key = `${diagnostic.rule.id} ${diagnostic.path}`;
    const count = (counts.get(key) ?? 0) + 1;
    counts.set(key, count);
    return count === 1 ? diagnostic : { ...diagnostic, path: `${diagnostic.path}#${count}` };
  });
}
