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
  const found: Extension[] = [];
  const collect = (owner: ProtoFile | MessageNode): void => {
    for (const extend of owner.extends) {
      const scope = "path" in owner ? qualifyName({ definition: owner, file }) : (file.package?.text ?? "");
      const target = types.find(extend.target.text, scope);
      if (target) found.push({ extend, target, file, scope });
    }
    for (const type of owner.types) if (type.kind === "message") collect(type);
  };
  collect(file);
  return found;
}
