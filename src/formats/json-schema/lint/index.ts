// The lint rules for JSON Schema alone. places.ts lists the subschemas of a file with their paths, and declarations.ts
// presents those to the rules for any format, with reach.ts. open-object.ts has the one rule, with object-walk.ts and
// conjunctions.ts.
import { applyLintRules, type Linter, numberRepeatedPaths } from "../../../compat/lint-rule.js";
import type { JsonSchema } from "../schema/build.js";
import { listDeclarations } from "./declarations.js";
import { openObject } from "./open-object.js";

const rules = [openObject];

export const linter: Linter<JsonSchema> = {
  rules,
  check: (schema, context) => numberRepeatedPaths(applyLintRules(rules, schema, context)),
  listDeclarations,
};
