import type { Declaration } from "../../../compat/lint-rule.js";
import { collectTypes, isNamed, type Slot } from "../schema/model.js";
import { member } from "../schema/spans.js";

/** The named types. */
export function listDeclarations(root: Slot): Declaration[] {
  return [...collectTypes(root.type)]
    .filter(isNamed)
    .map((type) => ({ kind: "types", noun: type.kind, name: type.name, path: type.name, span: member(type) }));
}
