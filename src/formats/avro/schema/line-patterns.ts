import { ESCAPED_ASCII, type LinePatterns, literalPattern } from "../../shared/line-patterns.js";

/** A `"name"` whose value does not follow plainly on its line: it may be on the next one, or behind a comment. */
const DETACHED_NAME = String.raw`"name"(?![ \t]*(?::[ \t]*"|[,}\]]))`;

/** Spares parsing the JSON and YAML files of a change that are no schemas. */
const MAY_DEFINE = /\b(fields|symbols|size)\b|\\/;

/** JSON imports only by a type's name, which it may write with or without the namespace. */
export const linePatterns: LinePatterns = {
  extensions: [".avsc", ".json"],
  importing({ text }, parse) {
    const names = MAY_DEFINE.test(text) ? parse()?.defines : [];
    return names && [...names.map(simpleNamePattern), ESCAPED_ASCII];
  },
  defining: (name) => [
    String.raw`"name"[ \t]*:[ \t]*"(?:[^"]*\.)?${simpleNamePattern(name)}"`,
    DETACHED_NAME,
    ESCAPED_ASCII,
  ],
};

function simpleNamePattern(name: string): string {
  return literalPattern(name.slice(name.lastIndexOf(".") + 1));
}
