import { toBuffer, toSlice } from "../../../formats/shared/wire/reader.js";
import { NEWLINE } from "../../../formats/shared/wire/writer.js";
import { type Damage, damage, THE_LIMIT } from "../../records/record.js";
import type { Window } from "./window.js";

/** Whole lines of an input, and the number of the first. */
export interface LineBlock {
  readonly bytes: Uint8Array;
  readonly line: number;
}

/** Cuts a stream at line ends. A line that is beyond the size limit is damage. */
export async function* lineBlocks(window: Window, file: string): AsyncGenerator<LineBlock | Damage> {
  for (let line = 1, isInLongLine = false; await window.fill(1); ) {
    const bytes = await window.takeUntil((buffered, from) => {
      if (!buffered.includes(NEWLINE, from)) return -1;
      return (isInLongLine ? buffered.indexOf(NEWLINE, from) : buffered.lastIndexOf(NEWLINE)) + 1;
    });
    const hasEnded = bytes.at(-1) === NEWLINE || window.ended;
    // The end of a line that was too long is no message either.
    yield hasEnded && !isInLongLine
      ? { bytes, line }
      : damage({ file, line }, `This line is beyond ${THE_LIMIT}.`, bytes);
    isInLongLine = !hasEnded;
    line += countLines(bytes);
  }
}

export function countLines(bytes: Buffer): number {
  let count = 0;
  for (let at = bytes.indexOf(NEWLINE); at >= 0; at = bytes.indexOf(NEWLINE, at + 1)) count++;
  return count;
}

/** The lines in Latin-1, which alone preserves every byte. */
export function splitLines(bytes: Uint8Array): string[] {
  const lines = toBuffer(toSlice(bytes))
    .toString("latin1")
    .split(/\r\n?|\n/);
  if (lines.at(-1) === "") lines.pop();
  return lines;
}

/** Whether a line is a tombstone as the console consumer or `kcat -Z` prints it. */
export function isTombstone(line: string): boolean {
  return line === "null" || line === "NULL";
}

/** What the console consumer prints on stderr as it exits. */
export const CONSUMER_TRAILER = /^Processed a total of \d+ messages(\r?\n|$)/;
export const TRAILER_NOTE = 'The line "Processed a total of … messages" is passed over.';
