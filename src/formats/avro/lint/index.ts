// The lint rules for Avro alone. sites.ts lists the fields and types that they look at, and declarations.ts presents
// those to the rules for any format.
import { applyLintRules, type Linter, numberRepeatedPaths } from "../../../compat/lint-rule.js";
import type { Slot } from "../schema/model.js";
import { listDeclarations } from "./declarations.js";
import { enumWithoutDefault, nullableWithoutDefault } from "./default-rules.js";
import { logicalTypeInvalid } from "./logical-type-invalid.js";
import { logicalTypeMisplaced } from "./logical-type-misplaced.js";
import { logicalTypeUnknown } from "./logical-type-unknown.js";
import { listSites } from "./sites.js";

const rules = [
  enumWithoutDefault,
  nullableWithoutDefault,
  logicalTypeMisplaced,
  logicalTypeUnknown,
  logicalTypeInvalid,
];

export const linter: Linter<Slot> = {
  rules,
  check: (root, context) => numberRepeatedPaths(applyLintRules(rules, listSites(root), context)),
  listDeclarations,
};
