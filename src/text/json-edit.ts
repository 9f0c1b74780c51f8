// Edits to JSON or YAML in the layout of the surrounding text. New values are JSON, which is also valid YAML.
import { printJson } from "./json-print.js";
import type { JsonArray, JsonNode, JsonObject } from "./json-tree.js";
import { indentBefore, insertAt, type Replacement } from "./replace.js";
import { contains } from "./source.js";

/** Adds a member after `sibling`. In YAML's block style it goes below the object's first one-line string member. */
export function addMember(object: JsonObject, sibling: JsonNode, key: string, value: string): Replacement[] {
  const { text } = object.source;
  if (text[object.start] !== "{") return addBlockMember(object, `${key}: ${value}`);
  if (!contains(object, sibling)) return [];

  const colon = /\s*:[ \t]*/.exec(text.slice(sibling.keyStart, sibling.start))?.[0] ?? ": ";
  const member = `${JSON.stringify(key)}${colon}${value}`;
  const last = [...object.members.values()].at(-1) ?? sibling;
  const indent = indentBefore(text, last.keyStart);
  if (indent === undefined) return [insertAt(object, sibling.end, `,${colon.endsWith(" ") ? " " : ""}${member}`)];

  // A comment that ends the sibling's line stays on that line.
  const [trailingComment = "", comma] = /^(?:[ \t]*(,))?[ \t]*(?:\/\/|#).*/.exec(restOfLine(text, sibling.end)) ?? [];
  const line = `\n${indent}${member}`;
  if (comma) return [insertAt(object, sibling.end + trailingComment.length, `${line},`)];
  return [insertAt(object, sibling.end, ","), insertAt(object, sibling.end + trailingComment.length, line)];
}

function addBlockMember(object: JsonObject, member: string): Replacement[] {
  const { text } = object.source;
  const anchor = [...object.members.values()].find(
    ({ kind, keyStart, end }) => kind === "string" && !text.slice(keyStart, end).includes("\n"),
  );
  if (!anchor) return [];
  const column = anchor.keyStart - text.lastIndexOf("\n", anchor.keyStart) - 1;
  return [insertAt(object, anchor.end + restOfLine(text, anchor.end).length, `\n${" ".repeat(column)}${member}`)];
}

/** Makes a member a list that starts with `value`, and removes the later item `moved`. */
export function prependToMember(object: JsonObject, key: string, value: string, moved?: JsonNode): Replacement[] {
  const list = object.members.get(key);
  // A value that is written elsewhere, and reached through a reference, is shared with others.
  if (!list || !contains(object, list)) return [];
  if (list.kind !== "array") return wrapInList(list, value);
  return withoutItem(prependItem(list, value), list, moved);
}

/** Adds to `edits` the removal of a later item with its comma. Returns no edit if that would delete a comment. */
export function withoutItem(edits: Replacement[], list: JsonArray, item: JsonNode | undefined): Replacement[] {
  const previous = item && list.items[list.items.indexOf(item) - 1];
  if (!previous || edits.length === 0) return edits;
  const span = { source: item.source, start: previous.end, end: item.end };
  return /[/#]/.test(item.source.text.slice(span.start, span.end)) ? [] : [...edits, { span, text: "" }];
}

/** Adds an item before the others. Returns no edit for a list in YAML's block style. */
export function prependItem(list: JsonArray, value: string): Replacement[] {
  const { text } = list.source;
  const [first] = list.items;
  if (text[list.start] !== "[") return [];
  if (!first) return [insertAt(list, list.start + 1, value)];
  const indent = indentBefore(text, first.start);
  return [insertAt(list, first.start, `${value},${indent === undefined ? " " : `\n${indent}`}`)];
}

/** Moves members of a field to a type within it. Returns no edit unless every part of that is safe. */
export function moveToType(field: JsonObject, keys: readonly string[], type: JsonNode): Replacement[] {
  const moved = [...field.members].filter(([key]) => keys.includes(key));
  if (!contains(field, type)) return [];
  const removals = removeMembers(field, new Set(moved.map(([, value]) => value)));
  if (removals.length === 0) return [];
  if (type.kind !== "object") {
    const members = [["type", type] as const, ...moved].map(([key, value]) => `"${key}": ${printJson(value)}`);
    return [{ span: type, text: `{ ${members.join(", ")} }` }, ...removals];
  }
  const last = [...type.members.values()].at(-1);
  const additions = moved.map(([key, value]) => (last ? addMember(type, last, key, printJson(value)) : []));
  return additions.every((edits) => edits.length > 0) ? [...additions.flat(), ...removals] : [];
}

/** Returns no edit if that would delete a comment, or if a member is written elsewhere, under a YAML anchor. */
function removeMembers(object: JsonObject, removed: ReadonlySet<JsonNode>): Replacement[] {
  const { source } = object;
  const members = [...object.members.values()].sort((a, b) => a.keyStart - b.keyStart);
  if (!members.every((member) => contains(object, member))) return [];
  const lastKept = members.findLastIndex((member) => !removed.has(member));
  const edits: Replacement[] = [];
  for (const [index, member] of members.entries()) {
    if (!removed.has(member)) continue;
    // A member goes with the separator after it. Those at the end go with the one before them.
    const [left, right] = index < lastKept ? [member, members[index + 1]] : [members[index - 1], member];
    if (!left || !right || !/^[\s,]*$/.test(source.text.slice(left.end, right.keyStart))) return [];
    // A collection in YAML's block style ends after its last line break.
    const start = left === member ? member.keyStart : left.end - (source.text[left.end - 1] === "\n" ? 1 : 0);
    edits.push({ span: { source, start, end: left === member ? right.keyStart : member.end }, text: "" });
  }
  return edits;
}

/** Turns a value into the list `[first, value]`. Returns no edit for a mapping in YAML's block style. */
function wrapInList(node: JsonNode, first: string): Replacement[] {
  if (node.kind === "object" && node.source.text[node.start] !== "{") return [];
  return [insertAt(node, node.start, `[${first}, `), insertAt(node, node.end, "]")];
}

function restOfLine(text: string, offset: number): string {
  const end = text.indexOf("\n", offset);
  return text.slice(offset, end === -1 ? undefined : end);
}
