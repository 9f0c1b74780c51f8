import { getOrCompute } from "../../../text/collections.js";
import {
  arrayItems,
  asString,
  getMember,
  type JsonNode,
  type JsonObject,
  type JsonString,
} from "../../../text/json-tree.js";
import { isPrimitive, type Name } from "./model.js";
import { candidateFullNames, parseDefinitionName, qualify } from "./names.js";

/** Where a file defines a named type. */
export interface Definition extends Name {
  readonly node: JsonObject;
  /** The namespace that is in force around the node. */
  readonly enclosing: string;
  /** The named types that its fields refer to or define. */
  readonly uses: readonly Use[];
}

export interface Use {
  /** The full names that it may mean, in the order in which they are tried. */
  readonly fullNames: readonly [string, ...string[]];
  readonly span: JsonString;
}

const NAMED_KINDS = new Set(["record", "error", "enum", "fixed"]);

/** The named types of one file, and which uses which. It is gathered from the tree alone, which may be invalid. */
export class Definitions {
  /** In written order. A name has several definitions if the file repeats it. */
  readonly byName = new Map<string, Definition[]>();
  /** Every use in the file, in written order. */
  readonly uses: Use[] = [];

  /** With `isQualified`, a simple name never means a type without a namespace, unless it is used outside of any. */
  constructor(private readonly isQualified: boolean) {}

  /** Gathers the definitions in a type. Returns the named types that it is, or holds outside of any record. */
  add(node: JsonNode | undefined, namespace: string, uses: Use[] = []): Use[] {
    if (node?.kind === "array") for (const branch of node.items) this.add(branch, namespace, uses);
    const typeName = node?.kind === "object" ? node.members.get("type") : node;
    if (typeName?.kind !== "string" || isPrimitive(typeName.value)) return uses;

    if (node?.kind === "object" && NAMED_KINDS.has(typeName.value)) {
      const name = this.define(node, namespace);
      if (name) uses.push({ fullNames: [name.fullName], span: typeName });
    } else if (node?.kind === "object" && (typeName.value === "array" || typeName.value === "map")) {
      this.add(node.members.get(typeName.value === "array" ? "items" : "values"), namespace, uses);
    } else {
      const fullNames = candidateFullNames(typeName.value, namespace);
      const use: Use = { fullNames: this.isQualified ? [fullNames[0]] : fullNames, span: typeName };
      uses.push(use);
      this.uses.push(use);
    }
    return uses;
  }

  /** The full name that a use means, if this file defines it. */
  resolve({ fullNames }: Use): string | undefined {
    return fullNames.find((name) => this.byName.has(name));
  }

  usesOf(fullName: string): Use[] {
    return (this.byName.get(fullName) ?? []).flatMap(({ uses }) => uses);
  }

  /** The types of this file that a type uses directly. */
  usedBy(fullName: string): string[] {
    return this.usesOf(fullName).flatMap((use) => this.resolve(use) ?? []);
  }

  /** These names, and the types of this file that they use, directly or not. */
  reachableFrom(fullNames: Iterable<string>): Set<string> {
    const reached = new Set(fullNames);
    for (const name of reached) for (const used of this.usedBy(name)) reached.add(used);
    return reached;
  }

  private define(node: JsonObject, enclosing: string): Name | undefined {
    const name = parseDefinitionName(node, enclosing);
    const uses: Use[] = [];
    if (name) getOrCompute(this.byName, name.fullName, () => []).push({ node, enclosing, uses, ...name });
    for (const field of arrayItems(node.members.get("fields")))
      this.add(getMember(field, "type"), name?.namespace ?? enclosing, uses);
    return name;
  }
}

export function isDefinition(node: JsonNode): node is JsonObject {
  return NAMED_KINDS.has(asString(getMember(node, "type")) ?? "") && getMember(node, "name")?.kind === "string";
}

/** The full name and the aliases of a type, or of a union's branches. */
export function listIdentities(node: JsonNode, enclosing: string): string[] {
  if (node.kind === "array") return node.items.flatMap((branch) => listIdentities(branch, enclosing));
  const name = node.kind === "object" ? parseDefinitionName(node, enclosing) : undefined;
  if (!name) return [];
  const aliases = arrayItems(getMember(node, "aliases")).flatMap((alias) => asString(alias) ?? []);
  return [name.fullName, ...aliases.map((alias) => qualify(alias, name.namespace).fullName)];
}
