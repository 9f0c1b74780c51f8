import { getOrCompute } from "../../../../text/collections.js";
import { joinList } from "../../../../text/wording.js";
import { INT32_RANGE, type IntegerRange, type ScalarType, wrapToRange } from "../../schema/scalar-types.js";
import type { EnumNode } from "../../schema/syntax-tree.js";
import type { EnumSymbol } from "./symbols.js";

/** Where a value is written. Within an option's braces, Protobuf's text format applies, which has more spellings. */
export type Position = "default" | "option" | "braces";

const INTEGER = /^(-?)(0[xX][\da-fA-F]+|\d+)$/;
const FLOAT = /^-?((0|[1-9]\d*)(\.\d*)?|\.\d+)([eE]-?\d+)?$/;

/** What a value of this type must be, if `text` is none. Nothing can be said of a type that is not known. */
export function describeExpected(
  text: string,
  type: ScalarType | EnumSymbol | undefined,
  position: Position,
): string | undefined {
  if (!type) return undefined;
  if (type.kind === "enum") return isConstant(text, type, position) ? undefined : describeConstants(type);
  if (type.integer) return isInteger(text, type.integer) ? undefined : describeRange(type.integer);
  if (type.encoding === "bytes") return text.startsWith('"') ? undefined : "a string in quotes";
  if (type.name !== "bool") return isFloat(text, position) ? undefined : "a number, inf or nan";
  const spellings = position === "braces" ? /^([Tt]rue|[Ff]alse|[tf01])$/ : /^(true|false)$/;
  return spellings.test(text) ? undefined : "true or false";
}

function isInteger(text: string, range: IntegerRange): boolean {
  const [, sign, digits] = INTEGER.exec(text) ?? [];
  if (!digits || (sign && !range.isSigned)) return false;
  const size = BigInt(/^0[0-7]+$/.test(digits) ? `0o${digits}` : digits);
  const value = sign ? -size : size;
  return wrapToRange(value, range) === value;
}

function isFloat(text: string, position: Position): boolean {
  if (position === "braces") return FLOAT.test(text) || /^-?(inf|infinity|nan)$/i.test(text);
  return INTEGER.test(text) || FLOAT.test(text) || /^-?(inf|nan)$/.test(text);
}

function isConstant(text: string, { node, file }: EnumSymbol, position: Position): boolean {
  if (position !== "braces" || !isInteger(text, INT32_RANGE)) return listNames(node).has(text);
  return file.syntax === "proto3" || node.constants.some(({ number }) => number === Number(text));
}

const constantNames = new WeakMap<EnumNode, ReadonlySet<string>>();

function listNames(node: EnumNode): ReadonlySet<string> {
  return getOrCompute(constantNames, node, () => new Set(node.constants.map(({ name }) => name)));
}

function describeConstants({ node }: EnumSymbol): string {
  const names = node.constants.map(({ name }) => name);
  return `${joinList(names, "or")}, without quotes`;
}

function describeRange({ bits, isSigned }: IntegerRange): string {
  const count = 2n ** BigInt(bits);
  return isSigned ? `an integer from ${-count / 2n} to ${count / 2n - 1n}` : `an integer from 0 to ${count - 1n}`;
}
