import { type FormatName, formatManifest } from "../formats/index.js";
import { printJson } from "../text/json-print.js";
import { parseData } from "../text/parse-data.js";
import { ignoreTextError } from "../text/text-error.js";

/** Indents a schema that a registry stored as one line of JSON. Key order and the digits of numbers are kept. */
export function readableText({ format, text }: { readonly format: FormatName; readonly text: string }): string {
  if (!formatManifest(format).hasJsonSyntax || text.trim().includes("\n")) return text;
  const root = ignoreTextError(() =>
    parseData({ path: "", text, quirks: [] }, { comments: false, textAfterRoot: false }),
  );
  return root ? `${printJson(root, { indent: true, keepOrder: true })}\n` : text;
}
