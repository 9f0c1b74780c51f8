// The ids of the rules that a config may set or waive. scripts/generate.js reads them from the rule records, so that
// checking a config loads no format.

/** Rules for what the registry refuses. They can be waived, but not lowered. */
export declare const BREAKING_RULE_IDS: readonly string[];
export declare const OTHER_RULE_IDS: readonly string[];
