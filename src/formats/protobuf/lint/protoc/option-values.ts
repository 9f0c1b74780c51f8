import { didYouMean } from "../../../../text/suggest.js";
import { SCALAR_TYPES } from "../../schema/scalar-types.js";
import type { Compilation } from "./compilation.js";
import { describeExpected, type Position } from "./literals.js";
import { type FieldSymbol, isRepeated, type MessageSymbol } from "./symbols.js";

export type Value =
  | { readonly kind: "scalar"; readonly text: string }
  | { readonly kind: "list"; readonly items: readonly Value[] }
  | { readonly kind: "message"; readonly entries: readonly Entry[] };

type Entry = readonly [name: string, value: Value];

/** A string, a key with its colon, a bracket or a word, in the layout that the parser gives an option's value. */
const TOKEN = /"(?:[^"\\]|\\.)*"|(?<=[{,] )[^\s,:{}"]+:|[{}[\]]|[\w.-]+/g;

export function parseValue(text: string): Value {
  return takeValue((text.match(TOKEN) ?? []).reverse());
}

/** The first thing that is wrong with a value for this field. */
export function checkValue(
  value: Value,
  field: FieldSymbol,
  at: Position,
  compilation: Compilation,
): string | undefined {
  const type = field.node.type.map
    ? makeMapEntry(field)
    : (compilation.findType(field) ?? SCALAR_TYPES.get(field.node.type.text));
  if (value.kind === "list") return `${field.name} cannot hold a list of lists.`;
  if (type?.kind === "message") {
    if (value.kind !== "message") return `${field.name} must be a message in braces.`;
    return checkEntries(value.entries, type, compilation);
  }
  const expected = describeExpected(value.kind === "scalar" ? value.text : "", type, at);
  return expected && `${field.name} must be ${expected}.`;
}

export function describeUnknownField(name: string, message: MessageSymbol): string {
  const names = message.fields.map((field) => field.name);
  return `${message.name} has no field ${name}.${didYouMean(name, names)}`;
}

function checkEntries(entries: readonly Entry[], message: MessageSymbol, compilation: Compilation): string | undefined {
  /** For each field that holds one value, and for each oneof: the field that has set it. */
  const setters = new Map<object, FieldSymbol>();
  for (const [name, value] of entries) {
    const field = findField(name, message, compilation);
    if (!field) {
      const isSkipped = name.startsWith("[")
        ? compilation.lacksImport
        : message.reserved.some(({ text }) => text === `"${name}"`);
      if (isSkipped) continue;
      return describeUnknownField(name, message);
    }
    if (!isRepeated(field)) {
      const earlier = setters.get(field.node.oneof ?? field);
      if (earlier) return earlier === field ? `${name} is set twice.` : `${earlier.name} and ${name} are in one oneof.`;
      if (value.kind === "list") return `${name} cannot be a list.`;
      setters.set(field.node.oneof ?? field, field);
    }
    for (const item of value.kind === "list" ? value.items : [value]) {
      const problem = checkValue(item, field, "braces", compilation);
      if (problem) return problem;
    }
  }
  const missing = message.fields.find((field) => field.node.label === "required" && !setters.has(field));
  return missing && `${message.name} requires ${missing.name}.`;
}

/** The text format names a group by its type too, and puts an extension in brackets. */
function findField(name: string, message: MessageSymbol, compilation: Compilation): FieldSymbol | undefined {
  if (!name.startsWith("[")) return message.fields.find((field) => field.name === name || field.node.name === name);
  const { found } = compilation.visible.lookUp(name.slice(1, -1), message.scope, "anything");
  return found?.kind === "field" && compilation.isFieldOf(found, message) ? found : undefined;
}

function makeMapEntry(field: FieldSymbol): MessageSymbol {
  const parts = Object.entries(field.node.type.map ?? {});
  const fields = parts.map(([name, type]) => ({ ...field, name, node: { ...field.node, name, type } }));
  return { ...field, kind: "message", fields, reserved: [], extensionRanges: [] };
}

/** `tokens` are in reverse order. */
function takeValue(tokens: string[]): Value {
  const text = tokens.pop() ?? "";
  if (text !== "[" && text !== "{") return { kind: "scalar", text };
  const [items, entries]: [Value[], Entry[]] = [[], []];
  while (!/^[\]}]?$/.test(tokens.at(-1) ?? "")) {
    if (text === "[") items.push(takeValue(tokens));
    else entries.push([tokens.pop()?.slice(0, -1) ?? "", takeValue(tokens)]);
  }
  tokens.pop();
  return text === "[" ? { kind: "list", items } : { kind: "message", entries };
}
