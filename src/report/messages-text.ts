import type { FailureEvent, NoteEvent, Position } from "../messages/records/events.js";
import { counted } from "../text/wording.js";
import { recordDetailsText } from "./record-details.js";
import { sanitize, type Terminal } from "./terminal.js";

interface Tally {
  readonly passed: number;
  readonly failed: number;
}

/** A failure or a warning. It is always one line, so that a script can count them. */
export function failureOrNoteText(event: FailureEvent | NoteEvent, { paint }: Terminal): string {
  const [title, text] =
    event.kind === "failure"
      ? [
          paint.red.bold("error:"),
          (event.path ? `${event.path}: ${event.reason}` : event.reason) + recordDetailsText(event),
        ]
      : [paint.yellow("warning:"), event.text];
  return `${title} ${event.position ? `${paint.cyan(positionText(event.position))}: ` : ""}${sanitize(text)}\n`;
}

export function positionText({ file, line, message, byte, partition, offset }: Position, withFile = true): string {
  const parts = Object.entries({ line, message, partition, offset, byte }).filter(([, number]) => number !== undefined);
  return [...(withFile ? [sanitize(file)] : []), ...parts.map((part) => part.join(" "))].join(", ");
}

export function summaryText({ passed, failed }: Tally, deadLetter: string | undefined): string {
  const kept = failed > 0 && deadLetter !== undefined ? `, kept in ${sanitize(deadLetter)}` : "";
  return `${counted(passed, "message")} written, ${failed} failed${kept}\n`;
}

export function progressText({ passed, failed }: Tally, read: number, total: number | undefined): string {
  return `${bytesReadText(read, total)}, ${counted(passed, "message")}${failed > 0 ? `, ${failed} failed` : ""}`;
}

export function bytesReadText(read: number, total: number | undefined): string {
  const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(0)} MB`;
  return total ? `${Math.min(100, Math.floor((100 * read) / total))}% of ${megabytes(total)}` : megabytes(read);
}
