// The lint rules for Protobuf alone.
import type { Linter } from "../../../compat/lint-rule.js";
import type { ProtoSchema } from "../schema/build.js";
import { listDeclarations } from "./declarations.js";

export const linter: Linter<ProtoSchema> = { rules: [], check: () => [], listDeclarations };
