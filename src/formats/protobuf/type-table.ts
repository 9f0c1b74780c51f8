import { once, remember } from "../../text/collections.js";
import { builtInFiles } from "./built-in-files.js";
import { type Definition, isMapEntry, type Message, type ProtoFile, type TypeUse } from "./model.js";
import { parseFile } from "./parse.js";

/** A definition and the file that holds it. */
export interface Located<D extends Definition = Definition> {
  readonly definition: D;
  readonly file: ProtoFile;
}

/** A field's type after lookup. The registry sorts types into these three kinds. */
export type Resolved =
  | { readonly kind: "scalar"; readonly name: string; readonly wireClass: string; readonly target?: Located }
  | { readonly kind: "map"; readonly key: Resolved; readonly value: Resolved }
  | { readonly kind: "message"; readonly name: string; readonly spelling: string; readonly target?: Located<Message> };

/** Scalars of one class read each other's bytes. */
const WIRE_CLASSES = {
  varint: ["int32", "int64", "uint32", "uint64", "bool"],
  zigzag: ["sint32", "sint64"],
  fixed32: ["fixed32", "sfixed32"],
  fixed64: ["fixed64", "sfixed64"],
  float: ["float"],
  double: ["double"],
  text: ["string", "bytes"],
};

export const SCALARS: ReadonlyMap<string, Resolved> = new Map(
  Object.entries(WIRE_CLASSES).flatMap(([wireClass, names]) =>
    names.map((name) => [name, { kind: "scalar", name, wireClass }] as const),
  ),
);

/** Every type that one version of a schema can name: its own, its imports' and the built-in ones. */
export class TypeTable {
  private readonly types = new Map<string, Located>();
  private readonly lookups = new Map<string, Map<string, Located | undefined>>();

  /** Later files win a clash, so the root goes last. */
  constructor(files: readonly ProtoFile[]) {
    for (const file of files) addFile(this.types, file);
  }

  /** `scope` is the full name of the message that holds the use. */
  resolve(use: TypeUse, scope: string, entered: readonly Message[] = []): Resolved {
    const scalar = SCALARS.get(use.text);
    if (scalar) return scalar;
    if (use.map) {
      const [key, value] = [use.map.key, use.map.value].map((part) => this.resolve(part, scope, entered));
      if (key && value) return { kind: "map", key, value };
    }
    const found = this.find(use.text, scope);
    if (!found) return { kind: "message", name: use.text, spelling: use.text };
    const { definition, file } = found;
    if (definition.kind === "enum") {
      return { kind: "scalar", name: definition.path, wireClass: "varint", target: found };
    }
    const entry = isMapEntry(definition) && !entered.includes(definition) && entryTypes(definition);
    if (!entry) return { kind: "message", name: definition.path, spelling: use.text, target: { definition, file } };
    return this.resolve({ ...use, map: entry }, scope, [...entered, definition]);
  }

  find(name: string, scope: string): Located | undefined {
    const inScope = remember(this.lookups, scope, () => new Map<string, Located | undefined>());
    return remember(inScope, name, () => this.search(name, scope));
  }

  /** Each type by its full name, its name within the package and its simple name. */
  spellings(): string[] {
    return [...this.types, ...builtInTypes()].flatMap(([fullName, { definition, file }]) =>
      file.source.path.startsWith(BUILT_IN) ? fullName : [definition.name.text, definition.path, fullName],
    );
  }

  /** Unlike protoc, the registry tries the whole name in each enclosing scope. */
  private search(name: string, scope: string): Located | undefined {
    if (name.startsWith(".")) return this.byFullName(name.slice(1));
    for (let end = scope.length; end > 0; end = scope.lastIndexOf(".", end - 1)) {
      const found = this.byFullName(`${scope.slice(0, end)}.${name}`);
      if (found) return found;
    }
    return this.byFullName(name);
  }

  private byFullName(fullName: string): Located | undefined {
    const own = this.types.get(fullName);
    if (own || !/^(google\.(protobuf|type)|confluent)\./.test(fullName)) return own;
    return builtInTypes().get(fullName);
  }
}

export function fullNameOf({ definition, file }: Located): string {
  return file.package ? `${file.package.text}.${definition.path}` : definition.path;
}

export function entryTypes({ fields }: Message): TypeUse["map"] {
  const [key, value] = ["key", "value"].map((wanted) => fields.findLast(({ name }) => name === wanted)?.type);
  return key && value && { key, value };
}

/** `withKind` tells apart an enum, a message and an unresolved type that have one name. */
export function describeType(type: Resolved, withKind = false): string {
  if (type.kind === "map") return `map<${describeType(type.key)}, ${describeType(type.value, withKind)}>`;
  if (!withKind || SCALARS.get(type.name) === type) return type.name;
  return `${type.target?.definition.kind ?? "the undefined"} ${type.name}`;
}

const typesByFile = new WeakMap<ProtoFile, readonly [string, Located][]>();

function addFile(table: Map<string, Located>, file: ProtoFile): void {
  const entriesOf = (definition: Definition): [string, Located][] => [
    [fullNameOf({ definition, file }), { definition, file }],
    ...(definition.kind === "message" ? definition.types.flatMap(entriesOf) : []),
  ];
  for (const [name, type] of remember(typesByFile, file, () => file.types.flatMap(entriesOf))) table.set(name, type);
}

const BUILT_IN = "built-in:";

const builtInTypes = once(() => {
  const table = new Map<string, Located>();
  for (const [path, text] of builtInFiles()) addFile(table, parseFile({ path: BUILT_IN + path, text, quirks: [] }));
  return table;
});
