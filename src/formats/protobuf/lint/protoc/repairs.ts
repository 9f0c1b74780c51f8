import type { Repair } from "../../../../compat/diagnostic.js";
import { getOrCompute } from "../../../../text/collections.js";
import { indentBefore } from "../../../../text/replace.js";
import { lastAtOrBefore, type Source, type Span } from "../../../../text/source.js";
import { listStatements } from "../../schema/statements.js";
import type { Token } from "../../schema/syntax-tree.js";

export function replace(span: Span, text: string): Repair {
  return () => [{ span, text }];
}

/** Removes an import, an option or an entry of `reserved`: from its list if it is in one, and else its whole statement. */
export function remove(entry: Span): Repair {
  return () => {
    const { source } = entry;
    const { tokens, starts } = indexTokens(source);
    const first = lastAtOrBefore(starts, entry.start);
    const [before, after] = [tokens[first - 1], tokens[lastAtOrBefore(starts, entry.end - 1) + 1]];
    if (!before || !after) return [];
    const cut = (start: number, end: number) => [{ span: { source, start, end }, text: "" }];
    if (before.text === ",") return cut(before.start, entry.end);
    if (after.text === ",") return cut(entry.start, skipSpace(source, after.end));
    if (before.text === "[") return cut(before.start - (source.text[before.start - 1] === " " ? 1 : 0), after.end);
    const { start } = /^(public|weak)$/.test(before.text) ? (tokens[first - 2] ?? before) : before;
    const [indent, end] = [indentBefore(source.text, start), skipSpace(source, after.end)];
    return indent !== undefined && source.text[end] === "\n" ? cut(start - indent.length, end + 1) : cut(start, end);
  };
}

const indexes = new WeakMap<Source, { readonly tokens: readonly Token[]; readonly starts: readonly number[] }>();

function indexTokens(source: Source) {
  return getOrCompute(indexes, source, () => {
    const tokens = listStatements(source).flatMap((statement) => statement.tokens);
    return { tokens, starts: tokens.map(({ start }) => start) };
  });
}

function skipSpace({ text }: Source, offset: number): number {
  let end = offset;
  while (text[end] === " " || text[end] === "\t") end++;
  return end;
}
