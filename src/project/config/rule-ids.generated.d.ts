// The ids of the rules that a config may set or waive. scripts/generate.js reads them from the rule records, so that
// checking a config loads no format.
import type { Severity } from "../../compat/diagnostic.js";
import type { LintPreset } from "../../compat/lint-rule.js";

/** Rules for what the registry refuses. They can be waived, but not lowered. */
export declare const BREAKING_RULE_IDS: readonly string[];
export declare const OTHER_RULE_IDS: readonly string[];

/** What each of the other rules is if no config names it. Only a lint rule has a preset. */
export declare const RULE_DEFAULTS: Readonly<
  Partial<Record<string, { readonly severity: Severity | "off"; readonly preset?: LintPreset }>>
>;
