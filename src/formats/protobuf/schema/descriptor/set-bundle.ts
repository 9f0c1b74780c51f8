import type { Buffer } from "node:buffer";
import { type Bundle, parseBundle } from "../../../../compat/bundle.js";
import { SchemaproofError } from "../../../../text/errors.js";
import { joinList } from "../../../../text/wording.js";
import { parseForMessages } from "../parse.js";
import type { ProtoFile } from "../syntax-tree.js";
import { TypeTable } from "../type-table.js";
import { listTypeUses } from "../type-uses.js";
import { readDescriptorSet } from "./read-set.js";
import { pickSetRoot, type SetChoice } from "./set-root.js";
import { fileToText } from "./to-text.js";

/**
 * A descriptor set as `.proto` texts. The files that the root does not import are kept too, since they may define its
 * extensions and what an `Any` holds. Returns `undefined` for JSON that is no set.
 */
export function bundleDescriptorSet(bytes: Buffer, form: "binary" | "json", choice: SetChoice): Bundle | undefined {
  const files = readDescriptorSet(bytes, form, choice.label);
  if (!files) return undefined;
  const root = pickSetRoot(files, choice);
  const ordered = [...files.filter(({ name }) => name !== root.file.name), root.file];
  const indexes = new Map(ordered.map(({ name }, index) => [name, index]));
  const bundle = ordered.map((file) => ({
    source: { path: `${choice.label}#${file.name}`, text: fileToText(file), quirks: [] },
    options: file === root.file ? { root: root.message } : undefined,
    imports: new Map(
      file.dependency.flatMap((name) => {
        const index = indexes.get(name);
        return index === undefined ? [] : [[name, index] as const];
      }),
    ),
  }));
  if (files.some(({ dependency }) => dependency.some((name) => !indexes.has(name)))) requireTypes(bundle, choice.label);
  return bundle;
}

/** A missing import does no harm if it is built in, or declares only options. */
function requireTypes(bundle: Bundle, label: string): void {
  const { root, documents, imported } = parseBundle({ parse: parseForMessages }, bundle);
  const types = new TypeTable(documents);
  const needed = new Set<ProtoFile>([root]);
  for (const file of needed) {
    const missing = file.imports.filter(({ name, builtIn }) => !builtIn && !imported(file, name));
    const use = missing.length > 0 && listTypeUses(file).find(({ node, scope }) => !types.find(node.text, scope));
    if (use) {
      const paths = joinList(missing.map(({ name }) => name));
      throw new SchemaproofError(
        `${label} lacks the imported ${paths}, and so the type ${use.node.text.replace(/^\./, "")}.`,
        {
          code: "invalid-schema",
          fix: "Write the set with protoc --include_imports, or with buf build and without --exclude-imports.",
        },
      );
    }
    for (const { name } of file.imports) needed.add(imported(file, name) ?? root);
  }
}
