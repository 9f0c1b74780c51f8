import { getOrCompute, once } from "../../../text/collections.js";
import { didYouMean } from "../../../text/suggest.js";
import { builtInFiles } from "./built-in-files.js";
import { findEntryTypes, isMapEntry } from "./map-entries.js";
import { type OpaqueName, qualifyOpaqueName } from "./opaque-names.js";
import { parseFile } from "./parse.js";
import type { Encoding, IntegerRange } from "./scalar-types.js";
import { INT32_RANGE, SCALAR_TYPES } from "./scalar-types.js";
import type { DefinitionNode, MessageNode, ProtoFile, TypeNode } from "./syntax-tree.js";

/** A definition and the file that holds it. */
export interface Located<D extends DefinitionNode = DefinitionNode> {
  readonly definition: D;
  readonly file: ProtoFile;
}

/**
 * A field's type after lookup, in the registry's three kinds. To the registry an enum is a varint scalar, and a name
 * that is not defined is a message. `target` is the definition of an enum or a message, where there is one.
 */
export type ResolvedType =
  | {
      readonly kind: "scalar";
      readonly name: string;
      readonly encoding: Encoding;
      readonly integer?: IntegerRange;
      readonly target?: Located;
    }
  | { readonly kind: "map"; readonly key: ResolvedType; readonly value: ResolvedType }
  | {
      readonly kind: "message";
      readonly name: string;
      readonly spelling: string;
      readonly target?: Located<MessageNode>;
      /** Set where the type is taken to be in a file that is missing. It may then be an enum just as well. */
      readonly opaque?: OpaqueName;
    };

const NO_ENTRIES: readonly MessageNode[] = [];

/** Every type that one version of a schema can name: its own, its imports' and the built-in ones. */
export class TypeTable {
  private readonly types = new Map<string, Located>();
  private readonly lookups = new Map<string, Map<string, Located>>();

  /** If two files define one name, the later file wins, so the root must come last. */
  constructor(
    files: readonly ProtoFile[],
    private readonly opaqueImports: readonly string[] = [],
  ) {
    for (const file of files) addFile(this.types, file);
  }

  /**
   * `scope` is the full name of the message that holds the field. A map's entry message resolves to a map;
   * `enclosingEntries` stops one that contains itself.
   */
  resolve(node: TypeNode, scope: string, enclosingEntries = NO_ENTRIES): ResolvedType {
    const scalar = SCALAR_TYPES.get(node.text);
    if (scalar) return scalar;
    if (node.map) {
      const key = this.resolve(node.map.key, scope, enclosingEntries);
      return { kind: "map", key, value: this.resolve(node.map.value, scope, enclosingEntries) };
    }
    const found = this.find(node.text, scope);
    if (!found) return this.resolveUndefined(node.text, scope);
    const { definition, file } = found;
    if (definition.kind === "enum") {
      return { kind: "scalar", name: definition.path, encoding: "varint", integer: INT32_RANGE, target: found };
    }
    const entry = isMapEntry(definition) && !enclosingEntries.includes(definition) && findEntryTypes(definition);
    if (!entry) return { kind: "message", name: definition.path, spelling: node.text, target: { definition, file } };
    return this.resolve({ ...node, map: entry }, scope, [...enclosingEntries, definition]);
  }

  /** Looks up a name as it is spelt within `scope`. The result is cached. */
  find(name: string, scope: string): Located | undefined {
    return this.lookups.get(scope)?.get(name) ?? this.lookUpAndKeep(name, scope);
  }

  findByFullName(fullName: string): Located | undefined {
    const own = this.types.get(fullName);
    if (own || !BUILT_IN_PACKAGES.test(fullName)) return own;
    return builtInTypes().get(fullName);
  }

  /** Every type's full name, and for the schema's own types also their path and simple name. */
  listKnownNames(): string[] {
    return [...this.types, ...builtInTypes()].flatMap(([fullName, { definition, file }]) =>
      getBuiltInPath(file) ? fullName : [definition.name.text, definition.path, fullName],
    );
  }

  /** A sentence such as " Did you mean shop.Order?" for a name that no type has. It is empty if nothing is close. */
  suggestName(name: string): string {
    const knownNames = this.listKnownNames();
    const longer = knownNames.find((known) => known.endsWith(`.${name}`));
    return longer ? ` Did you mean ${longer}?` : didYouMean(name, [...SCALAR_TYPES.keys(), ...knownNames]);
  }

  private resolveUndefined(spelling: string, scope: string): ResolvedType {
    if (this.opaqueImports.length === 0) return { kind: "message", name: spelling, spelling };
    const ownPackage = this.types.has(scope) ? (this.types.get(scope)?.file.package?.text ?? "") : scope;
    const opaque = qualifyOpaqueName(spelling, ownPackage, this.opaqueImports);
    return { kind: "message", name: opaque.fullName, spelling, opaque };
  }

  private lookUpAndKeep(name: string, scope: string): Located | undefined {
    const found = this.lookUp(name, scope);
    if (found) getOrCompute(this.lookups, scope, () => new Map()).set(name, found);
    return found;
  }

  /** Tries the whole name in each enclosing scope, as the registry does. protoc searches only for its first part. */
  private lookUp(name: string, scope: string): Located | undefined {
    if (name.startsWith(".")) return this.findByFullName(name.slice(1));
    for (let end = scope.length; end > 0; end = scope.lastIndexOf(".", end - 1)) {
      const found = this.findByFullName(`${scope.slice(0, end)}.${name}`);
      if (found) return found;
    }
    return this.findByFullName(name);
  }
}

/** The full name of a definition, with its package and without a leading dot. */
export function qualifyName({ definition, file }: Located): string {
  return file.package ? `${file.package.text}.${definition.path}` : definition.path;
}

/** The name of the opaque type that a field holds, directly or as a map's value. */
export function getOpaqueName(type: ResolvedType): OpaqueName | undefined {
  if (type.kind === "map") return getOpaqueName(type.value);
  return type.kind === "message" ? type.opaque : undefined;
}

/**
 * Names a type for a message to the user. `withKind` tells apart an enum, a message and an undefined type of one name.
 */
export function describeType(type: ResolvedType, withKind = false): string {
  if (type.kind === "map") return `map<${describeType(type.key)}, ${describeType(type.value, withKind)}>`;
  if (!withKind || SCALAR_TYPES.get(type.name) === type) return type.name;
  return `${type.target?.definition.kind ?? "the undefined"} ${type.name}`;
}

/** The import path of a file that the registry supplies, or `undefined` for any other file. */
export function getBuiltInPath({ source: { path } }: ProtoFile): string | undefined {
  return path.startsWith(BUILT_IN_PREFIX) ? path.slice(BUILT_IN_PREFIX.length) : undefined;
}

/** The messages and enums of a file at any depth, each with its full name. */
export function listTypes(file: ProtoFile): readonly [string, Located][] {
  return getOrCompute(typesByFile, file, () => collectTypes(file, file, []));
}

function collectTypes(owner: ProtoFile | MessageNode, file: ProtoFile, found: [string, Located][]): typeof found {
  for (const definition of owner.types) {
    const type = { definition, file };
    found.push([qualifyName(type), type]);
    if (definition.kind === "message") collectTypes(definition, file, found);
  }
  return found;
}

const typesByFile = new WeakMap<ProtoFile, readonly [string, Located][]>();

function addFile(table: Map<string, Located>, file: ProtoFile): void {
  for (const [name, type] of listTypes(file)) table.set(name, type);
}

const BUILT_IN_PREFIX = "built-in:";
const BUILT_IN_PACKAGES = /^(google\.(protobuf|type)|confluent)\./;

export const builtInTypes = once(() => {
  const table = new Map<string, Located>();
  for (const [path, text] of builtInFiles())
    addFile(table, parseFile({ path: BUILT_IN_PREFIX + path, text, quirks: [] }));
  return table;
});
