import type { RuleInfo } from "../diagnostic.js";

/** The rules about a named consumer: a reader in production, with a schema of its own. */
export const consumerRules = {
  cannotRead: {
    id: "consumer/cannot-read",
    severity: "risky",
    summary: "A named consumer fails on, or misreads, a message that the schema allows. It applies at every level.",
    advice: "Deploy the consumer with a schema that can read such messages, and then make this change.",
  },
  readsFallback: {
    id: "consumer/reads-fallback",
    severity: "info",
    summary:
      "A named consumer still reads every message, but gets its own default, a rounded number or no value for a field.",
    advice: "Make sure that the consumer can do without the value.",
  },
  deployFirst: {
    id: "consumer/deploy-first",
    severity: "info",
    summary: "The change also updates a named consumer, whose earlier schema cannot read the new messages.",
    advice: "Deploy that consumer before any producer.",
  },
} as const satisfies Record<string, RuleInfo>;
