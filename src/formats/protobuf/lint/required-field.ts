import type { LintRule } from "../../../compat/lint-rule.js";
import type { Compilation } from "./protoc/compilation.js";

export const requiredField: LintRule<Compilation> = {
  id: "lint/required-field",
  severity: "risky",
  preset: "recommended",
  summary: "A proto2 field is `required`, so it can never be dropped: a consumer fails on any message that lacks it.",
  flawedSchema: 'syntax = "proto2"; message Order { required string id = 1; }',
  *check(compilation) {
    for (const { node, path, span, extendee } of compilation.list("field")) {
      // protoc refuses a required extension.
      if (node.label !== "required" || extendee) continue;
      yield {
        span,
        path,
        message: `${path} is required, so producers can never stop writing it: a consumer fails on the whole message if it is missing.`,
        fix: "Make it optional before it has consumers, and check for it in code.",
      };
    }
  },
};
