// The lint rules for Protobuf alone. They see a schema as protoc does, since that is what producers and consumers are
// generated from.
import { applyLintRules, type Linter } from "../../../compat/lint-rule.js";
import type { ProtoSchema } from "../schema/build.js";
import { listDeclarations } from "./declarations.js";
import { enumZeroHasMeaning } from "./enum-zero.js";
import { Compilation } from "./protoc/compilation.js";
import { refusedByProtoc } from "./protoc/index.js";
import { requiredField } from "./required-field.js";

const rules = [enumZeroHasMeaning, requiredField, refusedByProtoc];

export const linter: Linter<ProtoSchema> = {
  rules,
  check: (schema, context) => applyLintRules(rules, new Compilation(schema), context),
  listDeclarations,
};
