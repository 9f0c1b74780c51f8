import { prependItem, withoutItem } from "../../../../text/json-edit.js";
import { printJson } from "../../../../text/json-print.js";
import type { JsonArray, JsonNode, JsonObject } from "../../../../text/json-tree.js";
import { applyReplacements, indentBefore, insertAt, type Replacement } from "../../../../text/replace.js";
import type { Span } from "../../../../text/source.js";
import type { Editor, Spelling } from "../../../../text/syntax.js";
import type { FieldNode, SharedField } from "./nodes.js";

export const editor: Editor = { addMember, prependToMember, moveToType };

export const spell: Spelling = { members: spellMembers, key: (key) => key, type: spellType };

/** Members of a field or a named type as IDL has them: `@aliases(["id"])`, `= null`, `union { null, long }`. */
function spellMembers(members: Readonly<Record<string, string>>): string {
  const { type, default: value, ...annotations } = members;
  return [
    ...(type ? [spellType(type)] : []),
    ...Object.entries(annotations).map(([key, json]) => `@${key}(${json})`),
    ...(type && value ? ["name"] : []),
    ...(value ? [`= ${value}`] : []),
  ].join(" ");
}

/** Spells the name of a type, or a union of names. */
function spellType(json: string): string {
  return json.replaceAll('"', "").replace(/^\[(.*)\]$/, "union { $1 }");
}

function addMember(object: JsonObject, _sibling: JsonNode, key: string, value: string): Replacement[] {
  const name = object.members.get("name");
  if (!name) return [];
  const written = spellMembers({ [key]: value });
  if (key === "default" && isField(object)) return [insertAt(object, name.end, ` ${written}`)];
  if (key === "default")
    return object.members.has("symbols") ? [insertAt(object, object.end, ` = ${JSON.parse(value)};`)] : [];
  // An annotation before a field's type would belong to the type.
  if (isField(object)) return [insertAt(object, name.start, `${written} `)];
  const indent = indentBefore(object.source.text, object.start);
  return [insertAt(object, object.start, `${written}${indent === undefined ? " " : `\n${indent}`}`)];
}

function isField(object: JsonObject): object is FieldNode {
  return "isField" in object;
}

function prependToMember(object: JsonObject, key: string, value: string, moved?: JsonNode): Replacement[] {
  const member = object.members.get(key);
  if (!member) return [];
  if (key !== "type") return member.kind === "array" ? withoutItem(prependItem(member, value), member, moved) : [];
  const movedIndex = member.kind === "array" && moved ? member.items.indexOf(moved) : -1;
  const edit = (type: JsonNode): Replacement[] => prependBranch(type, spellType(value), movedIndex);
  return isShared(object) ? splitDeclaration(object, edit(object.shared.type)) : edit(member);
}

/** The other fields of a shared declaration would get the annotations too, so it is left as it is. */
function moveToType(field: JsonObject, keys: readonly string[], type: JsonNode): Replacement[] {
  if (isShared(field)) return [];
  const { source } = field;
  const moved = [...field.members].filter(([key]) => keys.includes(key));
  const annotations = spellMembers(Object.fromEntries(moved.map(([key, value]) => [key, printJson(value)])));
  const removals = moved.map(([, { keyStart, end }]) => {
    const spaces = source.text.slice(end, field.end).search(/\S/);
    return { span: { source, start: keyStart, end: end + spaces }, text: "" };
  });
  return [insertAt(type, type.start, `${annotations} `), ...removals];
}

function prependBranch(type: JsonNode, branch: string, movedIndex: number): Replacement[] {
  if (type.kind === "array") return prependToUnion(type, branch, movedIndex);
  const takesQuestionMark = branch === "null" && type.source.text[type.end - 1] !== ">";
  if (takesQuestionMark) return [insertAt(type, type.end, "?")];
  return [insertAt(type, type.start, `union { ${branch}, `), insertAt(type, type.end, " }")];
}

function prependToUnion(union: JsonArray, branch: string, movedIndex: number): Replacement[] {
  const { text } = union.source;
  const [first] = union.items;
  if (!first || text[union.end - 1] !== "}") return [];
  const indent = indentBefore(text, first.start);
  const added = insertAt(union, first.start, `${branch},${indent === undefined ? " " : `\n${indent}`}`);
  return withoutItem([added], union, union.items[movedIndex]);
}

function isShared(field: JsonObject): field is SharedField {
  return "shared" in field;
}

/** Gives a field a declaration of its own, so that the edits of its type leave the other fields as they are. */
function splitDeclaration({ shared }: SharedField, edits: readonly Replacement[]): Replacement[] {
  const { type, doc, commaBefore, commaAfter } = shared;
  if (edits.length === 0) return [];
  const { text } = type.source;
  const restart = (comma: Span, typeText: string): Replacement => {
    const docText = doc ? `${text.slice(doc.start, doc.end)} ` : "";
    const space = /\s/.test(text.charAt(comma.end)) ? "" : " ";
    return { span: comma, text: `; ${docText}${typeText}${space}` };
  };
  const edited = applyReplacements(text.slice(0, type.end), edits).slice(type.start);
  return [
    ...(commaBefore ? [restart(commaBefore, edited)] : edits),
    ...(commaAfter ? [restart(commaAfter, text.slice(type.start, type.end))] : []),
  ];
}
