// Lint judges one schema by itself, for what is hard to change once it has consumers. ../lint-rule.ts has the rule record.
// The rules for any format are here, and look at a schema's declarations (../declaration.ts). Those for one format are
// in its own lint/ folder.
import type { Diagnostic } from "../diagnostic.js";
import type { Format } from "../format.js";
import { applyLintRules, type LintContext, type LintRuleInfo, numberRepeatedPaths } from "../lint-rule.js";
import { missingDoc, missingMetadata } from "./documentation.js";
import { moneyInFloat } from "./money.js";
import { naming } from "./naming.js";
import { untaggedPersonalData } from "./personal-data.js";

const declarationRules = [moneyInFloat, untaggedPersonalData, missingDoc, naming];

/** Their flawed schemas are in Avro. */
export const sharedLintRules: readonly LintRuleInfo[] = [...declarationRules, missingMetadata];

/** The findings in a schema. Some may be in the parts that it imports. */
export function lintSchema(format: Format, schema: unknown, context: LintContext): Diagnostic[] {
  const { linter } = format;
  return [
    ...linter.check(schema, context),
    ...numberRepeatedPaths(applyLintRules(declarationRules, linter.listDeclarations(schema), context)),
    ...applyLintRules([missingMetadata], format.outline(schema), context),
  ];
}
