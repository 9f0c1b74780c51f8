// The lint rules for JSON Schema alone.
import type { Linter } from "../../../compat/lint-rule.js";
import type { JsonSchema } from "../schema/build.js";
import { listDeclarations } from "./declarations.js";

export const linter: Linter<JsonSchema> = { rules: [], check: () => [], listDeclarations };
