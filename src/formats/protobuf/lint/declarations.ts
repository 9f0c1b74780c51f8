import type { Declaration } from "../../../compat/lint-rule.js";
import type { ProtoSchema } from "../schema/build.js";
import { listTypes } from "../schema/type-table.js";

/** The messages and enums of the root file. */
export function listDeclarations({ root }: ProtoSchema): Declaration[] {
  return listTypes(root).map(([, { definition }]) => {
    const { kind, name, path } = definition;
    return { kind: "types", noun: kind, name: name.text, path, span: name };
  });
}
