import type { Span } from "./source.js";

/** An edit that replaces a span with text. An insertion has an empty span. The text's line endings are `\n`. */
export interface Replacement {
  readonly span: Span;
  readonly text: string;
}

export function insertAt({ source }: Span, offset: number, text: string): Replacement {
  return { span: { source, start: offset, end: offset }, text };
}

/**
 * Applies replacements to a file's text as it was saved, which may have CRLF where spans count a single `\n`. An
 * inserted line gets the line ending of the line before it. Insertions at the same offset keep their order.
 */
export function applyReplacements(saved: string, replacements: readonly Replacement[]): string {
  // `at` is an index into `saved`, and `offset` is the same position as spans count it.
  let [at, offset] = [0, 0];
  let lineEnd = /\r\n?|\n/.exec(saved)?.[0] ?? "\n";
  const advanceTo = (target: number): string => {
    const from = at;
    for (; offset < target; offset++) {
      const step = saved.startsWith("\r\n", at) ? "\r\n" : saved.charAt(at);
      if (step === "\n" || step.startsWith("\r")) lineEnd = step;
      at += step.length;
    }
    return saved.slice(from, at);
  };

  const parts = replacements
    .toSorted((a, b) => a.span.start - b.span.start || a.span.end - b.span.end)
    .map(({ span, text }) => {
      const kept = advanceTo(span.start);
      advanceTo(span.end);
      return kept + text.replaceAll("\n", lineEnd);
    });
  return parts.join("") + saved.slice(at);
}

/** The indentation before an offset, or `undefined` if other text precedes the offset on its line. */
export function indentBefore(text: string, offset: number): string | undefined {
  let start = offset;
  while (text[start - 1] === " " || text[start - 1] === "\t") start--;
  return start === 0 || text[start - 1] === "\n" ? text.slice(start, offset) : undefined;
}
