import type { RuleContext } from "./rule.js";

/** What a rule on the edit itself gets. Its reader is always the newer version. */
export interface EditContext extends RuleContext {
  /** Whether the schema is that of a topic's keys. */
  readonly isKey: boolean;
}
