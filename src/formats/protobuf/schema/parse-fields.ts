import { checkNesting } from "../../../text/text-error.js";
import type { Cursor } from "./cursor.js";
import { readOptionList } from "./parse-options.js";
import type {
  ConstantNode,
  FieldNode,
  GroupNode,
  Label,
  OneofNode,
  OptionNode,
  SyntaxVersion,
  Token,
  TypeNode,
} from "./syntax-tree.js";
import { isGroup } from "./syntax-tree.js";

export interface FieldContext {
  readonly syntax: SyntaxVersion;
  readonly oneof?: OneofNode;
  readonly depth: number;
  /** Reads a group's body, and declares it as a message beside the field. Only the lenient grammar calls it. */
  declareGroup(name: Token): void;
}

/** Reads a field or a group whose first word, `first`, has already been read. */
export function readField(cursor: Cursor, first: Token, context: FieldContext): FieldNode | GroupNode {
  const label = readLabel(cursor, first, context);
  const type = readType(cursor, label ? cursor.word("a type") : first);
  if (label && type.map) cursor.fail("A map cannot have a label.", first, `Remove ${label}.`);
  if (cursor.peek() === "[") cursor.unexpected("a field name", `Write a list as: repeated ${type.text} name`);

  const nameToken = cursor.word("a field name");
  const name = readIdentifier(cursor, nameToken);
  cursor.expect("=", "Write a field as: type name = number;");
  const number = cursor.integer("a field number");
  const { source, end } = cursor;
  const options = readOptionList(cursor);
  const field = { source, start: first.start, end, name, number, label, type, oneof: context.oneof, options };
  if (type.text !== "group") {
    cursor.endStatement();
    return field;
  }
  if (!cursor.isLenient) return { ...field, ...readGroupBody(cursor, context) };
  if (cursor.isEdition)
    cursor.fail("An edition has no groups.", type, "Use a message field with features.message_encoding = DELIMITED.");
  context.declareGroup(nameToken);
  return { ...field, name: name.toLowerCase(), type: nameToken, isDelimited: true };
}

function readLabel(cursor: Cursor, first: Token, { syntax, oneof }: FieldContext): Label | undefined {
  const { text } = first;
  if (text === "optional" || text === "repeated" || text === "required") {
    if (oneof) cursor.fail("A member of a oneof cannot have a label.", first, `Remove ${text}.`);
    if (text === "required" && syntax === "proto3") {
      cursor.fail("proto3 has no required fields.", first, "Remove required.");
    }
    if (text !== "repeated" && syntax === "editions")
      cursor.fail(`An edition has no label ${text}.`, first, "Remove it, and set features.field_presence if need be.");
    return text;
  }
  if (syntax !== "proto2" || oneof || (text === "map" && cursor.peek() === "<")) return undefined;
  const fix = 'Start it with optional, required or repeated, or start the file with syntax = "proto3";';
  return cursor.fail("This field has no label, which proto2 requires.", first, fix);
}

export function readType(cursor: Cursor, first: Token, depth = 0): TypeNode {
  if (first.text !== "map") return first;
  checkNesting(depth, first);
  cursor.expect("<");
  const key = readType(cursor, cursor.word("a key type"), depth + 1);
  cursor.expect(",");
  const value = readType(cursor, cursor.word("a value type"), depth + 1);
  cursor.expect(">");
  const { source, end } = cursor;
  return { source, start: first.start, end, text: `map<${key.text}, ${value.text}>`, map: { key, value } };
}

function readGroupBody(cursor: Cursor, context: FieldContext): Pick<GroupNode, "fields" | "reserved"> {
  const { depth } = context;
  const [fields, reserved]: [FieldNode[], Token[]] = [[], []];
  cursor.block(() => {
    const first = cursor.word("a field");
    checkNesting(depth, first);
    if (first.text === "reserved") return void reserved.push(...readReserved(cursor));
    const isDeclaration = ["message", "enum", "oneof", "option", "extend", "extensions"].includes(first.text);
    const field = isDeclaration
      ? undefined
      : readField(cursor, first, { ...context, oneof: undefined, depth: depth + 1 });
    if (field && !isGroup(field)) fields.push(field);
    else cursor.fail("The registry allows only fields in a group.", first, "Use a nested message instead.");
  });
  return { fields, reserved };
}

export function readConstant(cursor: Cursor, first: Token): ConstantNode {
  const name = readIdentifier(cursor, first);
  cursor.expect("=", "Write a constant as: NAME = number;");
  const number = cursor.integer("a number");
  const { source, end } = cursor;
  const constant = { source, start: first.start, end, name, number, options: readOptionList(cursor) };
  if (cursor.peek() === ",") cursor.unexpected(";", "Constants end with a semicolon, not a comma.");
  cursor.endStatement();
  return constant;
}

export function readReserved(cursor: Cursor): Token[] {
  const entries: Token[] = [];
  do {
    const isIdentifier = /[A-Za-z_]/.test(cursor.peek());
    if (isIdentifier && !cursor.isEdition) cursor.unexpected("a number or a quoted name", "Put the name in quotes.");
    const name = isIdentifier ? cursor.word("a name") : cursor.atString() && cursor.string("a name");
    entries.push(name ? { ...name, text: JSON.stringify(name.text) } : readRange(cursor));
  } while (cursor.take(","));
  cursor.endStatement();
  return entries;
}

export function readExtensions(cursor: Cursor): { ranges: Token[]; options: readonly OptionNode[] } {
  const ranges = [readRange(cursor)];
  while (cursor.take(",")) ranges.push(readRange(cursor));
  const options = readOptionList(cursor);
  cursor.expect(";");
  return { ranges, options };
}

function readRange(cursor: Cursor): Token {
  const start = cursor.start();
  const from = cursor.integer("a number");
  if (cursor.peek() !== "t") return { ...cursor.spanFrom(start), text: `${from}` };
  const to = cursor.word("to");
  if (to.text !== "to") cursor.fail(`Expected to, but found ${to.text}.`, to);
  if (!cursor.isLenient && /0[xX]/.test(cursor.source.text.slice(cursor.start(), cursor.start() + 2))) {
    cursor.unexpected("a decimal number or max", "The registry reads no hex at the end of a range.");
  }
  const last = cursor.peek() === "m" ? cursor.word("max") : undefined;
  if (last && last.text !== "max") cursor.fail(`Expected a number or max, but found ${last.text}.`, last);
  const text = `${from} to ${last?.text ?? cursor.integer("a number")}`;
  return { ...cursor.spanFrom(start), text };
}

function readIdentifier(cursor: Cursor, word: Token): string {
  const first = word.text.charAt(0);
  if (first < "0" || first > "9") return word.text;
  return cursor.fail(`A name cannot start with a digit, as ${word.text} does.`, word, "Start it with a letter.");
}
