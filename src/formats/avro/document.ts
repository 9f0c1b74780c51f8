import type { Document, Import, NameScanner } from "../../compat/format.js";
import { itemsOf, type JsonNode, type JsonString, memberOf, stringOf } from "../../text/json-tree.js";
import { parseData } from "../../text/parse-data.js";
import type { Source } from "../../text/source.js";
import { unlessUnreadable } from "../../text/text-error.js";
import { isPrimitive } from "./model.js";
import { meaningsOf, nameOfDefinition, qualify, simpleName } from "./names.js";

export interface AvroDocument extends Document {
  readonly root: JsonNode;
}

/** Finds what a file defines and what it needs from others. Whether it is valid is for `buildSchema`. */
export function parseDocument(source: Source): AvroDocument {
  const root = parseData(source, { comments: true, textAfterRoot: false });
  const defines = new Set<string>();
  const uses = new Map<string, { meanings: readonly string[]; span: JsonString }>();

  function walk(node: JsonNode | undefined, namespace: string): void {
    if (node?.kind === "array") for (const branch of node.items) walk(branch, namespace);
    const word = node?.kind === "object" ? node.members.get("type") : node;
    if (word?.kind !== "string" || isPrimitive(word.value)) return;

    if (node?.kind === "object" && DEFINITIONS.has(word.value)) {
      const name = nameOfDefinition(node, namespace);
      if (name) defines.add(name.fullName);
      const fields = itemsOf(node.members.get("fields"));
      for (const field of fields) walk(memberOf(field, "type"), name?.namespace ?? namespace);
    } else if (node?.kind === "object" && (word.value === "array" || word.value === "map")) {
      walk(node.members.get(word.value === "array" ? "items" : "values"), namespace);
    } else {
      const meanings = meaningsOf(word.value, namespace);
      if (!uses.has(meanings[0]) && !defines.has(word.value)) uses.set(meanings[0], { meanings, span: word });
    }
  }
  walk(root, "");

  const imports = [...uses]
    .filter(([name]) => !defines.has(name))
    .map(([name, { meanings, span }]): Import => {
      return { name, span, lookups: meanings.map((meaning) => ({ by: "name", name: meaning })) };
    });
  const rootName = root.kind === "object" ? nameOfDefinition(root, "")?.fullName : undefined;
  return { source, root, imports, defines: [...defines], rootName, identities: identitiesOf(root) };
}

const DEFINITIONS = new Set(["record", "error", "enum", "fixed"]);

function identitiesOf(root: JsonNode): string[] {
  if (root.kind === "array") return root.items.flatMap(identitiesOf);
  const name = root.kind === "object" ? nameOfDefinition(root, "") : undefined;
  if (!name) return [];
  const aliases = itemsOf(memberOf(root, "aliases")).flatMap((alias) => stringOf(alias) ?? []);
  return [name.fullName, ...aliases.map((alias) => qualify(alias, name.namespace).fullName)];
}

export function importerTest({ source: target }: { readonly source: Source }): (text: string) => boolean {
  const names = /\b(fields|symbols|size)\b/.test(target.text) ? namesDefinedIn(target) : [];
  return (text) => names.some((name) => text.includes(name)) || (names.length > 0 && ESCAPED_LETTER.test(text));
}

function namesDefinedIn(source: Source): string[] {
  const document = unlessUnreadable(() => parseDocument(source));
  return document ? document.defines.map(simpleName) : namesMentionedIn(source);
}

function namesMentionedIn({ text }: Source): string[] {
  return Array.from(text.matchAll(NAME_MEMBER), (match) => match[1] ?? "");
}

const ESCAPED_LETTER = /\\u00[2-7]/;

/** A `name` member, unless the `type` after it shows that it belongs to a field of a primitive type. */
const NAME_MEMBER = /"name"\s*:\s*"(?:[^"]*\.)?([^".]*)"(?!\s*,\s*"type"\s*:\s*(?:\[|"(?:string|int|long)"))/g;

/** An escape, a comment after a key or YAML's bare words could hide a name from the patterns. */
function isObscure({ text, quirks }: Source): boolean {
  return (
    quirks.includes("yaml") ||
    (text.includes("\\") && ESCAPED_LETTER.test(text)) ||
    (text.includes("/") && /"name"\s*(?::\s*)?\//.test(text))
  );
}

export const nameScanner: NameScanner = {
  keyOf: simpleName,
  keysIn: (source) => (isObscure(source) ? namesDefinedIn(source) : namesMentionedIn(source)),
  testFor(key) {
    // Starting from the key, which is rare, is quicker than starting from every "name".
    const pattern = /^\w+$/.test(key) ? new RegExp(`${key}"(?<="name"\\s*:\\s*"(?:[^"]*\\.)?${key}")`) : /^/;
    return (source) => pattern.test(source.text) || isObscure(source);
  },
};
