import type { ExtendNode, MessageNode, ProtoFile } from "./syntax-tree.js";
import { type Located, qualifyName, type TypeTable } from "./type-table.js";

/** An `extend` block, with the type that it extends. */
export interface Extension {
  readonly extend: ExtendNode;
  readonly target: Located;
  /** The file that holds the block. Its syntax, not the target's, applies to the block's fields. */
  readonly file: ProtoFile;
  /** The full name of the package or message that holds the block. Its fields' types are looked up from there. */
  readonly scope: string;
}

/** The `extend` blocks of a file at any depth, except those whose target is not defined. */
export function listExtensions(file: ProtoFile, types: TypeTable): Extension[] {
  const listIn = (owner: ProtoFile | MessageNode, scope: string): Extension[] => [
    ...owner.extends.flatMap((extend) => {
      const target = types.find(extend.target.text, scope);
      return target ? { extend, target, file, scope } : [];
    }),
    ...owner.types.flatMap((definition) =>
      definition.kind === "message" ? listIn(definition, qualifyName({ definition, file })) : [],
    ),
  ];
  return listIn(file, file.package?.text ?? "");
}
