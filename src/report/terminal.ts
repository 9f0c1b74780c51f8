import type { ChalkInstance } from "chalk";

/** The colours and the width of the stream that a text report goes to. */
export interface Terminal {
  readonly paint: ChalkInstance;
  /** Prose is wrapped to this width. It is `Infinity` for a pipe or a file. */
  readonly columns: number;
}

/** Control characters, line separators, and the bidirectional marks that reorder text. */
const UNSAFE_CHARACTERS = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Escapes untrusted text, so that it can neither send control sequences to a terminal nor start a new line. */
export function sanitize(text: string): string {
  return text.replace(UNSAFE_CHARACTERS, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/**
 * Sanitizes and wraps prose. Each line but the first gets `indent`; the caller gives the first a prefix of that width.
 */
export function wrap(text: string, indent: string, { columns }: Terminal): string {
  const width = Math.max(30, columns - indent.length);
  const lines = [""];
  for (const word of sanitize(text).split(" ")) {
    const line = lines.pop() ?? "";
    if (line !== "" && line.length + 1 + word.length > width) lines.push(line, word);
    else lines.push(line === "" ? word : `${line} ${word}`);
  }
  return lines.join(`\n${indent}`);
}
