import { checkNesting } from "../../../text/text-error.js";
import type { Cursor } from "./cursor.js";
import { readFeatures } from "./features.js";
import type { OptionNode } from "./syntax-tree.js";

const NO_OPTIONS: readonly OptionNode[] = [];

/** Reads a list such as `[a = 1, (b).c = "d"]`, if one comes next. */
export function readOptionList(cursor: Cursor): readonly OptionNode[] {
  if (!cursor.take("[")) return NO_OPTIONS;
  const options = [readOption(cursor)];
  while (cursor.take(",")) options.push(readOption(cursor));
  cursor.expect("]");
  return options;
}

/** Reads the rest of a statement whose keyword `option` has already been read. */
export function readOptionStatement(cursor: Cursor): OptionNode {
  const option = readOption(cursor);
  cursor.expect(";");
  return option;
}

function readOption(cursor: Cursor): OptionNode {
  const start = cursor.start();
  const name = readName(cursor);
  cursor.expect("=");
  const value = readValue(cursor, 0);
  const option = { source: cursor.source, start, end: cursor.end, name, value };
  // Features are resolved when a message type is first used, which is too late to refuse a wrong one.
  if (cursor.isEdition) readFeatures([option]);
  return option;
}

function readName(cursor: Cursor): string {
  let name = "";
  do {
    const close = cursor.take("(") ? ")" : cursor.take("[") ? "]" : "";
    const { text } = cursor.word("an option's name");
    if (close) cursor.expect(close);
    name += close ? `${close === ")" ? "(" : "["}${text}${close}` : text;
  } while (cursor.peek() === "." || (name.endsWith(".") && cursor.peek() === "("));
  return name;
}

function readValue(cursor: Cursor, depth: number): string {
  checkNesting(depth, cursor.spanFrom(cursor.end - 1));
  if (cursor.atString()) return JSON.stringify(cursor.string("a value").text);
  if (cursor.take("[")) return readList(cursor, depth + 1);
  if (cursor.peek() === "{") return readMessage(cursor, depth + 1);
  const { text } = cursor.word("a value");
  return cursor.isLenient && /[\d.]e$/i.test(text) && cursor.take("+") ? text + cursor.word("an exponent").text : text;
}

function readList(cursor: Cursor, depth: number): string {
  const values: string[] = [];
  while (!cursor.take("]")) {
    values.push(readValue(cursor, depth));
    if (!cursor.take(",") && cursor.peek() !== "]") cursor.unexpected("a comma or ]");
  }
  return `[${values.join(", ")}]`;
}

/** Reads a value in Protobuf's text format, where separators and the colon before a nested message are optional. */
function readMessage(cursor: Cursor, depth: number): string {
  const entries: string[] = [];
  cursor.block(() => {
    const name = readName(cursor);
    if (cursor.peek() !== "{" && !(cursor.isLenient && cursor.peek() === "[")) cursor.expect(":");
    entries.push(`${name}: ${readValue(cursor, depth)}`);
    if (!cursor.take(",")) cursor.take(";");
  });
  return `{ ${entries.join(", ")} }`;
}
