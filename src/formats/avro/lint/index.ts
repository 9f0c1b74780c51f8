// The lint rules for Avro alone.
import type { Linter } from "../../../compat/lint-rule.js";
import type { Slot } from "../schema/model.js";
import { listDeclarations } from "./declarations.js";

export const linter: Linter<Slot> = { rules: [], check: () => [], listDeclarations };
