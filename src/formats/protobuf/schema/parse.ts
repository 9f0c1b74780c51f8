import type { ReadOptions } from "../../../compat/format.js";
import type { Source } from "../../../text/source.js";
import { didYouMean } from "../../../text/suggest.js";
import { checkNesting, LimitError } from "../../../text/text-error.js";
import { Cursor } from "./cursor.js";
import { type FieldContext, readConstant, readExtensions, readField, readReserved, readType } from "./parse-fields.js";
import { readImport, readSyntax } from "./parse-header.js";
import { readOptionStatement } from "./parse-options.js";
import type * as Syntax from "./syntax-tree.js";
import { isGroup } from "./syntax-tree.js";

/**
 * Parses a file by the registry's grammar, which differs from protoc's. The parser in protobufjs would not do, since it
 * keeps no positions.
 */
export function parseFile(source: Source): Syntax.ProtoFile {
  return new FileParser(new Cursor(source, false)).parse();
}

/**
 * Also reads what protoc compiles and the registry refuses, such as editions, since messages are written with that too.
 * As in protoc, a group becomes a message and a field of that type. `root` names a message type, which the codec finds.
 */
export function parseForMessages(source: Source, readOptions?: ReadOptions): Syntax.ProtoFile {
  return { ...new FileParser(new Cursor(source, true)).parse(), readOptions };
}

const KEYWORDS = ["syntax", "package", "import", "option", "message", "enum", "service", "extend"];

/** A node whose lists are still being read. */
type Growing<Node> = { readonly [Key in keyof Node]: Node[Key] extends readonly (infer Item)[] ? Item[] : Node[Key] };

class FileParser {
  private declared: Syntax.SyntaxVersion | undefined;

  constructor(private readonly cursor: Cursor) {}

  private get syntax(): Syntax.SyntaxVersion {
    return this.declared ?? "proto2";
  }

  parse(): Syntax.ProtoFile {
    const cursor: Cursor = this.cursor;
    const { source } = cursor;
    if (/^[A-Za-z0-9+/]{16,}={0,2}\s*$/.test(source.text)) {
      const message = "This looks like a serialized descriptor, which is not read.";
      throw new LimitError(message, { source, start: 0, end: 16 }, "Save the schema as .proto text.");
    }
    const imports: Syntax.ProtoImport[] = [];
    const types: Syntax.DefinitionNode[] = [];
    const services: Syntax.ServiceNode[] = [];
    const extensions: Syntax.ExtendNode[] = [];
    const options: Syntax.OptionNode[] = [];
    let packageName: Syntax.Token | undefined;

    for (let index = 0; cursor.peek() !== ""; index++) {
      if (cursor.take(";")) continue;
      if (cursor.peek() === "}") cursor.unexpected("a declaration", "Remove this }, or add the { that it closes.");
      const keyword = this.skipVisibility(cursor.word("a declaration"));
      if (keyword.text === "message") types.push(this.message("", 1));
      else if (keyword.text === "enum") types.push(this.enum(""));
      else if (keyword.text === "import") imports.push(readImport(cursor));
      else if (keyword.text === "option") options.push(readOptionStatement(cursor));
      else if (keyword.text === "service") services.push(this.service());
      else if (keyword.text === "extend") extensions.push(this.extend(this.fieldContext(types, "", 1)));
      else if (keyword.text === "reserved") readReserved(cursor);
      else if (keyword.text === "syntax" || keyword.text === "edition")
        this.declared = readSyntax(cursor, keyword, index);
      else if (keyword.text === "package") packageName = this.package();
      else this.failUnknownDeclaration(keyword);
    }
    this.refuseDuplicateNames(types);
    this.refuseDuplicateNames(services);

    const root = types.find(({ kind }) => kind === "message") ?? types[0];
    const rootName = root && (packageName ? `${packageName.text}.${root.path}` : root.path);
    return {
      source,
      imports,
      defines: [],
      rootName,
      identities: rootName ? [rootName] : [],
      syntax: this.syntax,
      declaresSyntax: this.declared !== undefined,
      package: packageName,
      types,
      services,
      extends: extensions,
      options,
    };
  }

  /** Returns the word after `export` or `local`. They limit who may use a type, which makes no difference to bytes. */
  private skipVisibility(first: Syntax.Token): Syntax.Token {
    const isVisibility = this.cursor.edition >= 2024 && (first.text === "export" || first.text === "local");
    return isVisibility ? this.cursor.word("message or enum") : first;
  }

  private package(): Syntax.Token {
    const name = this.cursor.word("a package name");
    this.cursor.expect(";");
    return name;
  }

  private message(prefix: string, depth: number, name = this.cursor.word("a message name")): Syntax.MessageNode {
    const { cursor } = this;
    checkNesting(depth, name);
    const path = prefix + name.text;
    const message: Growing<Syntax.MessageNode> = {
      kind: "message",
      name,
      path,
      fields: [],
      oneofs: [],
      groups: [],
      types: [],
      extends: [],
      reserved: [],
      extensionRanges: [],
      options: [],
      extensionOptions: [],
    };
    const addExtensions = (): void => {
      const statement = readExtensions(cursor);
      message.extensionRanges.push(...statement.ranges);
      message.extensionOptions.push(statement.options);
    };
    const context = this.fieldContext(message.types, `${path}.`, depth);
    const addField = (first: Syntax.Token, oneof?: Syntax.OneofNode): void => {
      const field = readField(cursor, first, oneof ? { oneof, ...context } : context);
      if (isGroup(field)) message.groups.push(field);
      else message.fields.push(field);
    };

    this.declarations("a field", (word) => {
      const first = this.skipVisibility(word);
      if (first.text === "message") message.types.push(this.message(`${path}.`, depth + 1));
      else if (first.text === "enum") message.types.push(this.enum(`${path}.`));
      else if (first.text === "oneof") message.oneofs.push(this.oneof(addField));
      else if (first.text === "option") message.options.push(readOptionStatement(cursor));
      else if (first.text === "reserved") message.reserved.push(...readReserved(cursor));
      else if (first.text === "extensions") addExtensions();
      else if (first.text === "extend") message.extends.push(this.extend(context));
      else addField(first);
    });
    return message;
  }

  /** For the fields of one file or message, to whose `types` a group adds its body. */
  private fieldContext(types: Syntax.DefinitionNode[], prefix: string, depth: number): FieldContext {
    const declareGroup = (name: Syntax.Token): void => {
      types.push({ ...this.message(prefix, depth + 1, name), isGroupBody: true });
    };
    return { syntax: this.syntax, depth, declareGroup };
  }

  private oneof(addField: (first: Syntax.Token, oneof: Syntax.OneofNode) => void): Syntax.OneofNode {
    const { cursor } = this;
    const options: Syntax.OptionNode[] = [];
    const oneof = { name: cursor.word("a oneof name"), options };
    cursor.block(() => {
      const first = cursor.word("a field");
      if (first.text === "option") options.push(readOptionStatement(cursor));
      else addField(first, oneof);
    });
    return oneof;
  }

  private enum(prefix: string): Syntax.EnumNode {
    const { cursor } = this;
    const name = cursor.word("an enum name");
    const node: Growing<Syntax.EnumNode> = {
      kind: "enum",
      name,
      path: prefix + name.text,
      constants: [],
      reserved: [],
      options: [],
    };
    this.declarations("a constant", (first) => {
      if (first.text === "option") node.options.push(readOptionStatement(cursor));
      else if (first.text === "reserved") node.reserved.push(...readReserved(cursor));
      else node.constants.push(readConstant(cursor, first));
    });
    return node;
  }

  private extend(context: FieldContext): Syntax.ExtendNode {
    const { cursor } = this;
    const target = cursor.word("the message to extend");
    const fields: Syntax.FieldNode[] = [];
    this.declarations("a field", (first) => {
      if (first.text === "option") readOptionStatement(cursor);
      else if (first.text === "reserved") readReserved(cursor);
      else fields.push(readField(cursor, first, context));
    });
    return { target, fields: fields.filter((field) => !isGroup(field)), groups: fields.filter(isGroup) };
  }

  private service(): Syntax.ServiceNode {
    const name = this.cursor.word("a service name");
    const methods: Syntax.MethodNode[] = [];
    const options = this.optionBlock("rpc", () => methods.push(this.method()));
    return { name, methods, options };
  }

  private method(): Syntax.MethodNode {
    const { cursor } = this;
    const name = cursor.word("a method name");
    const request = this.rpcType();
    const returns = cursor.word("returns");
    if (returns.text !== "returns") cursor.fail(`Expected returns, but found ${returns.text}.`, returns);
    const response = this.rpcType();
    if (cursor.peek() === "{") return { name, request, response, options: this.optionBlock() };
    cursor.expect(";");
    return { name, request, response, options: [] };
  }

  private rpcType(): Syntax.RpcTypeNode {
    const { cursor } = this;
    cursor.expect("(");
    const first = cursor.word("a message type");
    const stream = first.text === "stream";
    const type = readType(cursor, stream ? cursor.word("a message type") : first);
    cursor.expect(")");
    return { type, stream };
  }

  /** Reads a block of options. If `keyword` is given, `readOther` reads each declaration that starts with it. */
  private optionBlock(keyword = "option", readOther?: () => void): Syntax.OptionNode[] {
    const options: Syntax.OptionNode[] = [];
    this.declarations(keyword, (first) => {
      if (first.text === "option") options.push(readOptionStatement(this.cursor));
      else if (first.text === keyword) readOther?.();
      else this.cursor.fail(`Expected ${keyword}, but found ${first.text}.`, first);
    });
    return options;
  }

  private declarations(expected: string, read: (first: Syntax.Token) => void): void {
    const { cursor } = this;
    cursor.block(() => {
      if (!cursor.take(";")) read(cursor.word(expected));
    });
  }

  private failUnknownDeclaration(keyword: Syntax.Token): never {
    const cursor: Cursor = this.cursor;
    const hint = didYouMean(keyword.text, KEYWORDS);
    const fix = hint ? undefined : "If this belongs in a message, look for one } too many above it.";
    cursor.fail(`Expected a declaration, but found ${keyword.text}.${hint}`, keyword, fix);
  }

  private refuseDuplicateNames(declarations: readonly { readonly name: Syntax.Token }[]): void {
    if (declarations.length < 2) return;
    const seen = new Set<string>();
    for (const { name } of declarations) {
      if (seen.has(name.text)) this.cursor.fail(`${name.text} is defined twice.`, name, "Remove or rename one.");
      seen.add(name.text);
    }
  }
}
