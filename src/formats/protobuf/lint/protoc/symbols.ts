import { getOrCompute } from "../../../../text/collections.js";
import type { Span } from "../../../../text/source.js";
import { makeEntryName } from "../../schema/map-entries.js";
import type * as Syntax from "../../schema/syntax-tree.js";
import { isGroup } from "../../schema/syntax-tree.js";

/** Anything that has a name. protoc keeps all of these in one table, where the registry has only messages and enums. */
export type ProtoSymbol =
  | (Named & { readonly kind: "package" | "service" | "constant" | "map entry" })
  | (Named & { readonly kind: "oneof"; readonly isEmpty: boolean })
  | (Named & { readonly kind: "method"; readonly node: Syntax.MethodNode })
  | MessageSymbol
  | EnumSymbol
  | FieldSymbol;

interface Named {
  readonly name: string;
  /** The full name of the package, message or service that has the name. The names that it uses are looked up from there. */
  readonly scope: string;
  readonly fullName: string;
  /** As a finding gives it: `Order.email`. */
  readonly path: string;
  readonly span: Span;
  readonly options: readonly Syntax.OptionNode[];
  readonly file: Syntax.ProtoFile;
}

/** A message, or the type that a group declares. */
export interface MessageSymbol extends Named {
  readonly kind: "message";
  /** In source order, with groups. */
  readonly fields: readonly FieldSymbol[];
  readonly reserved: readonly Syntax.Token[];
  readonly extensionRanges: readonly Syntax.Token[];
}

export interface EnumSymbol extends Named {
  readonly kind: "enum";
  readonly node: Syntax.EnumNode;
}

export interface FieldSymbol extends Named {
  readonly kind: "field";
  readonly node: Syntax.FieldNode;
  /** Set for an extension: the message that it extends, as spelt. */
  readonly extendee: Syntax.Token | undefined;
}

const cache = new WeakMap<Syntax.ProtoFile, readonly ProtoSymbol[]>();

/** All that a file declares, in source order. */
export function listSymbols(file: Syntax.ProtoFile): readonly ProtoSymbol[] {
  return getOrCompute(cache, file, () => new Collector(file).collect());
}

export function isRepeated({ node }: FieldSymbol): boolean {
  return node.label === "repeated" || node.type.map !== undefined;
}

export function joinName(scope: string, name: string): string {
  return scope ? `${scope}.${name}` : name;
}

type Owner = Pick<Named, "fullName" | "path">;

class Collector {
  private readonly symbols: ProtoSymbol[] = [];

  constructor(private readonly file: Syntax.ProtoFile) {}

  collect(): ProtoSymbol[] {
    const { file, symbols } = this;
    const top = { fullName: this.addPackages(), path: "" };
    this.addNested(file, top);
    for (const { name, methods, options } of file.services) {
      const service = this.name(name.text, name, top, options);
      symbols.push({ ...service, kind: "service" });
      for (const node of methods) {
        symbols.push({ ...this.name(node.name.text, node.name, service, node.options), kind: "method", node });
      }
    }
    return symbols.sort((a, b) => a.span.start - b.span.start);
  }

  /** `package a.b` declares both `a` and `a.b`. Returns the package's full name. */
  private addPackages(): string {
    const span = this.file.package;
    if (!span) return "";
    let fullName = "";
    for (const part of span.text.split(".")) {
      const named = this.name(part, span, { fullName, path: "" }, []);
      this.symbols.push({ ...named, kind: "package", path: "package" });
      fullName = named.fullName;
    }
    return fullName;
  }

  private addNested(parent: Syntax.ProtoFile | Syntax.MessageNode, owner: Owner): void {
    for (const type of parent.types) {
      if (type.kind === "message") this.addMessage(type, owner);
      else this.addEnum(type, owner);
    }
    for (const { target, fields, groups } of parent.extends) {
      this.addFields([...fields, ...groups], { fullName: owner.fullName, path: target.text }, target);
    }
  }

  private addMessage(node: Syntax.MessageNode, owner: Owner): void {
    const { name, options, reserved, extensionRanges } = node;
    const message = this.name(name.text, name, owner, options);
    const fields = this.addFields([...node.fields, ...node.groups], message);
    this.symbols.push({ ...message, kind: "message", fields, reserved, extensionRanges });
    const filled = new Set(fields.map((field) => field.node.oneof));
    for (const oneof of node.oneofs) {
      const named = this.name(oneof.name.text, oneof.name, message, oneof.options);
      this.symbols.push({ ...named, kind: "oneof", isEmpty: !filled.has(oneof) });
    }
    this.addNested(node, message);
  }

  /** As in C++, a constant is a sibling of its enum, and not a child. */
  private addEnum(node: Syntax.EnumNode, owner: Owner): void {
    this.symbols.push({ ...this.name(node.name.text, node.name, owner, node.options), kind: "enum", node });
    const beside = { fullName: owner.fullName, path: node.path };
    for (const constant of node.constants) {
      this.symbols.push({ ...this.name(constant.name, constant, beside, constant.options), kind: "constant" });
    }
  }

  private addFields(nodes: readonly Syntax.FieldNode[], owner: Owner, extendee?: Syntax.Token): FieldSymbol[] {
    const inOrder = nodes.toSorted((a, b) => a.start - b.start);
    return inOrder.map((node) => {
      const { path } = this.name(node.name, node, owner, []);
      // A group's name is that of its type. The field has the same one in lower case.
      const named = this.name(isGroup(node) ? node.name.toLowerCase() : node.name, node, owner, node.options);
      const field: FieldSymbol = { ...named, kind: "field", path, node, extendee };
      this.symbols.push(field);
      if (isGroup(node)) this.addGroup(node, owner);
      if (node.type.map)
        this.symbols.push({ ...this.name(makeEntryName(node.name), node, owner, []), kind: "map entry", path });
      return field;
    });
  }

  private addGroup(node: Syntax.GroupNode, owner: Owner): void {
    const group = this.name(node.name, node, owner, []);
    const fields = this.addFields(node.fields, group);
    this.symbols.push({ ...group, kind: "message", fields, reserved: node.reserved, extensionRanges: [] });
  }

  private name(name: string, span: Span, owner: Owner, options: readonly Syntax.OptionNode[]): Named {
    const [scope, path] = [owner.fullName, joinName(owner.path, name)];
    return { name, scope, fullName: joinName(scope, name), path, span, options, file: this.file };
  }
}
