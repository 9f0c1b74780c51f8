// A format says what a schema means, and a syntax says how it is written. Every syntax parses to the same tree with
// spans, so that a format's model, rules and codecs serve them all. JSON and YAML are here, because several formats
// share them. A syntax that belongs to one format, such as Avro IDL, is in that format's folder.

import { addMember, moveToType, prependToMember } from "./json-edit.js";
import { type JsonTolerance, parseJson } from "./json-parse.js";
import { printJson } from "./json-print.js";
import type { JsonNode, JsonObject } from "./json-tree.js";
import type { Replacement } from "./replace.js";
import type { Source } from "./source.js";
import { parseYaml } from "./yaml-parse.js";

export interface Syntax {
  /** The syntax's name in messages. */
  readonly title: string;
  /** Throws a `TextError` where the text cannot be parsed. Only JSON needs the `tolerance`. */
  parse(source: Source, tolerance: JsonTolerance): JsonNode;
  /** Every key and string is in double quotes, so that a scan for names can search the text in place of parsing it. */
  readonly quotesNames: boolean;
  /** The file as JSON, for a registry. Absent if the tree is no schema yet, so that its format must print one. */
  toJson?(source: Source): string;
  readonly editor: Editor;
  readonly spell: Spelling;
}

/** Writes parts of a schema as their author would, for the text of a fix. Values and types are given as JSON. */
export interface Spelling {
  members(members: Readonly<Record<string, string>>): string;
  key(key: string): string;
  type(type: string): string;
}

/** Edits that keep the comments and the layout of a text. Values are JSON. No edits mean that there is no safe way. */
export interface Editor {
  /** Adds a member, after `sibling` if the syntax leaves its place open. */
  addMember(object: JsonObject, sibling: JsonNode, key: string, value: string): Replacement[];
  /** Makes a member a list that starts with `value`. `moved` is the later item that has this value now, if any. */
  prependToMember(object: JsonObject, key: string, value: string, moved?: JsonNode): Replacement[];
  /** Moves members of a field to `type`, a primitive within it. A type that is only a name becomes a definition. */
  moveToType(field: JsonObject, keys: readonly string[], type: JsonNode): Replacement[];
}

export const JSON_SYNTAX: Syntax = {
  title: "JSON",
  parse: parseJson,
  quotesNames: true,
  toJson: ({ text }) => text,
  editor: { addMember, prependToMember, moveToType },
  spell: {
    members: (members) =>
      Object.entries(members)
        .map(([key, value]) => `"${key}": ${value}`)
        .join(", "),
    key: (key) => `"${key}"`,
    type: (type) => type,
  },
};

/** JSON is valid YAML, so edits and fixes are written in it. */
const YAML_SYNTAX: Syntax = {
  ...JSON_SYNTAX,
  title: "YAML",
  parse: parseYaml,
  quotesNames: false,
  toJson: (source) => `${printJson(parseYaml(source), { indent: true, keepOrder: true })}\n`,
};

/** The syntax of a file that holds data: YAML if it was saved as such, and otherwise JSON. */
export function dataSyntax({ quirks }: Source): Syntax {
  return quirks.includes("yaml") ? YAML_SYNTAX : JSON_SYNTAX;
}
