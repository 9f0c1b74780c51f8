import type { Declaration } from "../../../compat/lint-rule.js";
import { getMember, memberSpan, objectMembers } from "../../../text/json-tree.js";
import type { JsonSchema } from "../schema/build.js";

/** The properties of the root. */
export function listDeclarations({ unit }: JsonSchema): Declaration[] {
  return [...objectMembers(getMember(unit.root.root, "properties"))].map(([name, json]) => {
    return { kind: "fields", noun: "property", name, path: name, span: memberSpan(json) };
  });
}
