// Lint judges one schema by itself, for what is hard to change once it has consumers. ../lint-rule.ts has the rule record.
// The rules for any format are here, and those for one format are in its own lint/ folder.
import type { Diagnostic } from "../diagnostic.js";
import type { Format } from "../format.js";
import type { LintContext, LintRuleInfo } from "../lint-rule.js";

/** Their flawed schemas are in Avro. */
export const sharedLintRules: readonly LintRuleInfo[] = [];

/** The findings in all of a schema, including the parts that it imports. */
export function lintSchema(format: Format, schema: unknown, context: LintContext): Diagnostic[] {
  return format.linter.check(schema, context);
}
