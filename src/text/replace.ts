import type { Span } from "./source.js";

/** Text to stand in place of a span, which is empty for an insertion. Its line ends are `\n`. */
export interface Replacement {
  readonly span: Span;
  readonly text: string;
}

export function insertAt({ source }: Span, offset: number, text: string): Replacement {
  return { span: { source, start: offset, end: offset }, text };
}

/**
 * Carries out replacements in a file's text as it was saved. Spans count each line end as one character, whatever
 * the file has; new lines end as the line before them does. Insertions at one place keep their order.
 */
export function replaceIn(saved: string, replacements: readonly Replacement[]): string {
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

/** The blanks before an offset, if nothing else stands before it on its line. */
export function indentBefore(text: string, offset: number): string | undefined {
  let start = offset;
  while (text[start - 1] === " " || text[start - 1] === "\t") start--;
  return start === 0 || text[start - 1] === "\n" ? text.slice(start, offset) : undefined;
}
