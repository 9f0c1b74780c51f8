// Writes Markdown for a pull request's comment, in which text from a schema must stay text.
import { counted } from "../text/wording.js";
import { escapeCommands } from "./runner-commands.js";
import { sanitize } from "./terminal.js";

/** GitHub takes comments of up to 65,536 characters. */
const MAX_LENGTH = 60_000;

/** `start` and as many entries as a comment can hold. `command` is what prints them all. */
export function fitComment(start: string, entries: readonly string[], command: string): string {
  let text = start;
  // Escaping lengthens the text, so it comes before the cut.
  for (const [index, entry] of entries.map((each) => escapeCommands(each)).entries()) {
    if (text.length + entry.length > MAX_LENGTH)
      return `${text}\nThe list is cut short by ${counted(entries.length - index, "entry")}. Run \`schemas ${command}\` for all.\n`;
    text += `\n${entry}\n`;
  }
  return text;
}

/** A code span ends only at a run of backticks as long as the one that opened it. */
export function code(text: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((length, run) => Math.max(length, run.length), 0);
  const fence = "`".repeat(longest + 1);
  return longest > 0 ? `${fence} ${sanitize(text)} ${fence}` : `${fence}${sanitize(text)}${fence}`;
}

/**
 * Escapes Markdown. Backslashes do not stop mentions, issue links, emoji or autolinks, so such words become code spans.
 */
export function prose(text: string): string {
  return sanitize(text).replace(/\S+/g, (word) =>
    /[@#!%$]|:\S|www\./i.test(word) ? code(word) : word.replace(/[\\`*_~[\]<>&|]/g, "\\$&"),
  );
}
