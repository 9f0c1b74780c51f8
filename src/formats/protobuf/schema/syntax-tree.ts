// One `.proto` file as it was written. No name in it has been looked up; type-table.ts does that.
import type { Document, Import } from "../../../compat/format.js";
import type { Span } from "../../../text/source.js";

export interface ProtoFile extends Document {
  readonly imports: readonly ProtoImport[];
  readonly syntax: SyntaxVersion;
  /** False for a file without a `syntax` statement, which is proto2 by default. */
  readonly declaresSyntax: boolean;
  readonly package: Token | undefined;
  readonly types: readonly DefinitionNode[];
  readonly services: readonly ServiceNode[];
  readonly extends: readonly ExtendNode[];
  readonly options: readonly OptionNode[];
}

/** Only `parseForMessages` reads editions. */
export type SyntaxVersion = "proto2" | "proto3" | "editions";

export interface ProtoImport extends Import {
  readonly isPublic: boolean;
}

/** A name, a type or a range, with its place in the file. */
export interface Token extends Span {
  readonly text: string;
}

export type DefinitionNode = MessageNode | EnumNode;

export interface MessageNode {
  readonly kind: "message";
  readonly name: Token;
  /** The name with its enclosing messages and without the package: `Order.Line`. */
  readonly path: string;
  /** In source order, including the members of oneofs but not groups. */
  readonly fields: readonly FieldNode[];
  readonly oneofs: readonly OneofNode[];
  readonly groups: readonly GroupNode[];
  readonly types: readonly DefinitionNode[];
  readonly extends: readonly ExtendNode[];
  /** One token for each entry: `7`, `2 to 5`, `9 to max`, or a name in double quotes. */
  readonly reserved: readonly Token[];
  readonly extensionRanges: readonly Token[];
  /** The options of each `extensions` statement. */
  readonly extensionOptions: readonly (readonly OptionNode[])[];
  /** True for the message that `parseForMessages` makes of a group's body. */
  readonly isGroupBody?: boolean;
  readonly options: readonly OptionNode[];
}

export interface EnumNode {
  readonly kind: "enum";
  readonly name: Token;
  readonly path: string;
  readonly constants: readonly ConstantNode[];
  readonly reserved: readonly Token[];
  readonly options: readonly OptionNode[];
}

export type Label = "optional" | "required" | "repeated";

/** The span runs from the field's label or type to its number, and so leaves out its options. */
export interface FieldNode extends Span {
  readonly name: string;
  readonly number: number;
  /** The label in the source. A map, a member of a oneof and a plain proto3 field have none. */
  readonly label: Label | undefined;
  readonly type: TypeNode;
  readonly oneof: OneofNode | undefined;
  /** True for the field that `parseForMessages` makes of a group. */
  readonly isDelimited?: boolean;
  readonly options: readonly OptionNode[];
}

/** The type of a field, as spelt. */
export interface TypeNode extends Token {
  readonly map?: { readonly key: TypeNode; readonly value: TypeNode };
}

export interface OneofNode {
  readonly name: Token;
  readonly options: readonly OptionNode[];
}

/** A proto2 group: a field that declares its own message type in place. To the registry it holds only fields. */
export interface GroupNode extends FieldNode {
  readonly fields: readonly FieldNode[];
  readonly reserved: readonly Token[];
}

export interface ConstantNode extends Span {
  readonly name: string;
  readonly number: number;
  readonly options: readonly OptionNode[];
}

export interface ExtendNode {
  readonly target: Token;
  readonly fields: readonly FieldNode[];
  readonly groups: readonly GroupNode[];
}

export interface ServiceNode {
  readonly name: Token;
  readonly methods: readonly MethodNode[];
  readonly options: readonly OptionNode[];
}

export interface MethodNode {
  readonly name: Token;
  readonly request: RpcTypeNode;
  readonly response: RpcTypeNode;
  readonly options: readonly OptionNode[];
}

/** The request or the response of a method. */
export interface RpcTypeNode {
  readonly type: TypeNode;
  readonly stream: boolean;
}

export interface OptionNode extends Span {
  readonly name: string;
  /** The value's text with its layout normalised. A string is in JSON's double quotes. */
  readonly value: string;
}

export function isGroup(field: FieldNode): field is GroupNode {
  return "fields" in field;
}
