import type { ChalkInstance } from "chalk";

/** Where a text report is shown. */
export interface Terminal {
  readonly paint: ChalkInstance;
  /** Prose is wrapped to this width. It is `Infinity` for a pipe or a file. */
  readonly columns: number;
}

/** Control characters, line separators, and the marks that reorder text. */
const ACTIVE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Text from a user's file, in a form that can neither command a terminal nor start a line of its own. */
export function plain(text: string): string {
  return text.replace(ACTIVE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Prose broken at spaces, with `indent` before every line but the first, whose prefix is as wide. */
export function wrap(text: string, indent: string, { columns }: Terminal): string {
  const width = Math.max(30, columns - indent.length);
  const lines = [""];
  for (const word of plain(text).split(" ")) {
    const line = lines.pop() ?? "";
    if (line !== "" && line.length + 1 + word.length > width) lines.push(line, word);
    else lines.push(line === "" ? word : `${line} ${word}`);
  }
  return lines.join(`\n${indent}`);
}
