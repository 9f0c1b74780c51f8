import { once } from "../../../../text/collections.js";
import type { ProtoSchema } from "../../schema/build.js";
import { parseFile } from "../../schema/parse.js";
import { SCALAR_TYPES } from "../../schema/scalar-types.js";
import { isGroup, type ProtoFile, type ProtoImport } from "../../schema/syntax-tree.js";
import { builtInTypes, getBuiltInPath } from "../../schema/type-table.js";
import { SymbolTable } from "./symbol-table.js";
import { type EnumSymbol, type FieldSymbol, listSymbols, type MessageSymbol, type ProtoSymbol } from "./symbols.js";

/** A schema as protoc has it when it compiles the root file. */
export class Compilation {
  readonly root: ProtoFile;
  /** The root's own. */
  readonly symbols: readonly ProtoSymbol[];
  /** Each file that the root imports, directly or not, with the path that it is imported by. */
  readonly imported: ReadonlyMap<ProtoFile, string>;
  /** What the root may name: its own symbols, its imports', and those that they pass on with `import public`. */
  readonly visible: SymbolTable;
  /** Set if one of those files is missing, so that it cannot be told what is undefined. */
  readonly lacksImport: boolean;
  /** Also the symbols that the root would have to import, and all that are built in. */
  readonly everything = once(() => new SymbolTable([this.root, ...this.imported.keys(), ...builtInFiles().values()]));

  constructor(readonly schema: ProtoSchema) {
    const { root } = schema;
    const visible = this.followImports(root, (each, from) => from === root || each.isPublic);
    this.root = root;
    this.symbols = listSymbols(root);
    this.imported = this.followImports(root, () => true).files;
    this.visible = new SymbolTable([root, ...visible.files.keys()]);
    this.lacksImport = visible.isAnyMissing;
  }

  list<Kind extends ProtoSymbol["kind"]>(kind: Kind): (ProtoSymbol & { readonly kind: Kind })[] {
    return this.symbols.filter((symbol): symbol is ProtoSymbol & { kind: Kind } => symbol.kind === kind);
  }

  /** The message or enum that a field holds, directly or as a map's value. The field may be an imported file's. */
  findType({ node, scope, file }: FieldSymbol): MessageSymbol | EnumSymbol | undefined {
    const name = isGroup(node) ? node.name : (node.type.map?.value ?? node.type).text;
    if (SCALAR_TYPES.has(name)) return undefined;
    const { found } = this.tableFor(file).lookUp(name, scope, "type");
    return found?.kind === "message" || found?.kind === "enum" ? found : undefined;
  }

  findExtendee({ extendee, scope, file }: FieldSymbol): MessageSymbol | undefined {
    const found = extendee && this.tableFor(file).lookUp(extendee.text, scope, "anything").found;
    return found?.kind === "message" ? found : undefined;
  }

  /** A field that extends a message which is not found gets the benefit of the doubt. */
  isFieldOf(field: FieldSymbol, { fullName }: MessageSymbol): boolean {
    return (field.extendee ? (this.findExtendee(field)?.fullName ?? fullName) : field.scope) === fullName;
  }

  findImport(from: ProtoFile, { name }: ProtoImport): ProtoFile | undefined {
    const own = getBuiltInPath(from) ? undefined : this.schema.unit.imported(from, name);
    return own ?? builtInFiles().get(name);
  }

  /** The path by which another file is imported, or would be. */
  getImportPath(file: ProtoFile): string | undefined {
    return this.imported.get(file) ?? getBuiltInPath(file);
  }

  private tableFor(file: ProtoFile): SymbolTable {
    return file === this.root ? this.visible : this.everything();
  }

  private followImports(root: ProtoFile, isFollowed: (each: ProtoImport, from: ProtoFile) => boolean) {
    const files = new Map([[root, ""]]);
    let isAnyMissing = false;
    for (const from of files.keys()) {
      for (const each of from.imports) {
        if (!isFollowed(each, from)) continue;
        const file = this.findImport(from, each);
        if (!file) isAnyMissing = true;
        else if (!files.has(file)) files.set(file, each.name);
      }
    }
    files.delete(root);
    return { files, isAnyMissing };
  }
}

const META_PATH = "confluent/meta.proto";
/** The built-in files have only types, since the registry looks up no option. These are the options of Confluent's. */
const META_OPTIONS = { File: "file", Message: "message", Field: "field", Enum: "enum", EnumValue: "enum_value" };

const builtInFiles = once(() => {
  const files = new Map([...builtInTypes().values()].map(({ file }) => [getBuiltInPath(file), file]));
  const { source } = files.get(META_PATH) ?? {};
  const extensions = Object.entries(META_OPTIONS).map(
    ([target, name]) => `extend google.protobuf.${target}Options { Meta ${name}_meta = 1088; }`,
  );
  return source ? files.set(META_PATH, parseFile({ ...source, text: source.text + extensions.join("") })) : files;
});
