import { type LinePatterns, literalPattern } from "../../shared/line-patterns.js";

/** Any `import` but one plain string and its semicolon. An escape, or adjacent strings, would hide the file's name. */
const OBSCURE_IMPORT = String.raw`\bimport\b(?![ \t]*(?:(?:public|weak)[ \t]*)?(?:"[^"\\]*"|'[^'\\]*')[ \t]*;)`;

export const linePatterns: LinePatterns = {
  extensions: [".proto"],
  importing: ({ path }) => [literalPattern(path.slice(path.lastIndexOf("/") + 1)), OBSCURE_IMPORT],
};
