// Quick searches of a file's text for type names, which spare parsing every schema of a project. They may give false
// positives, but never miss a name.

import type { NameScanner } from "../../../compat/format.js";
import type { Source } from "../../../text/source.js";
import { ignoreTextError } from "../../../text/text-error.js";
import { parseDocument } from "./document.js";
import { simpleName } from "./names.js";

export const nameScanner: NameScanner = {
  keyOf: simpleName,
  keysIn: (source) => (mayHideNames(source) ? namesDefinedIn(source) : namesMentionedIn(source)),
  testFor(key) {
    // The pattern starts at the key and looks behind, which is faster than starting at every "name".
    const pattern = /^\w+$/.test(key) ? new RegExp(`${key}"(?<="name"\\s*:\\s*"(?:[^"]*\\.)?${key}")`) : /^/;
    return (source) => pattern.test(source.text) || mayHideNames(source);
  },
};

/** Makes a test that passes at least every text that refers to a type defined in `target`. */
export function importerTest({ source: target }: { readonly source: Source }): (text: string) => boolean {
  const names = /\b(fields|symbols|size)\b/.test(target.text) ? namesDefinedIn(target) : [];
  return (text) => names.some((name) => text.includes(name)) || (names.length > 0 && ESCAPED_LETTER.test(text));
}

function namesDefinedIn(source: Source): string[] {
  const document = ignoreTextError(() => parseDocument(source));
  return document ? document.defines.map(simpleName) : namesMentionedIn(source);
}

function namesMentionedIn({ text }: Source): string[] {
  return Array.from(text.matchAll(NAME_MEMBER), (match) => match[1] ?? "");
}

const ESCAPED_LETTER = /\\u00[2-7]/;

/** A `name` member, unless the `type` after it shows that it belongs to a field of a primitive type. */
const NAME_MEMBER = /"name"\s*:\s*"(?:[^"]*\.)?([^".]*)"(?!\s*,\s*"type"\s*:\s*(?:\[|"(?:string|int|long)"))/g;

/** Whether an escape, a comment after a key or YAML's unquoted strings could hide a name from the patterns. */
function mayHideNames({ text, quirks }: Source): boolean {
  return (
    quirks.includes("yaml") ||
    (text.includes("\\") && ESCAPED_LETTER.test(text)) ||
    (text.includes("/") && /"name"\s*(?::\s*)?\//.test(text))
  );
}
