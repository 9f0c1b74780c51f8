import type { ExplainedPart, ExplanationEvent, FailureEvent, NoteEvent, Position } from "../messages/events.js";
import { counted } from "../text/wording.js";
import { plain, type Terminal } from "./terminal.js";

interface Tally {
  readonly passed: number;
  readonly failed: number;
}

/** Always one line, so that a script can count them. */
export function remarkText(event: FailureEvent | NoteEvent, { paint }: Terminal): string {
  const [title, text] =
    event.kind === "failure"
      ? [paint.red.bold("error:"), event.path ? `${event.path}: ${event.reason}` : event.reason]
      : [paint.yellow("warning:"), event.text];
  return `${title} ${event.position ? `${paint.cyan(positionText(event.position))}: ` : ""}${plain(text)}\n`;
}

export function positionText({ file, line, message, byte, partition, offset }: Position, withFile = true): string {
  const parts = Object.entries({ line, message, partition, offset, byte }).filter(([, number]) => number !== undefined);
  return [...(withFile ? [plain(file)] : []), ...parts.map((part) => part.join(" "))].join(", ");
}

export function summaryText({ passed, failed }: Tally, deadLetter: string | undefined): string {
  const kept = failed > 0 && deadLetter !== undefined ? `, kept in ${plain(deadLetter)}` : "";
  return `${counted(passed, "message")} written, ${failed} failed${kept}\n`;
}

export function progressText({ passed, failed }: Tally, read: number, total: number | undefined): string {
  return `${bytesText(read, total)}, ${counted(passed, "message")}${failed > 0 ? `, ${failed} failed` : ""}`;
}

export function bytesText(read: number, total: number | undefined): string {
  const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(0)} MB`;
  return total ? `${Math.min(100, Math.floor((100 * read) / total))}% of ${megabytes(total)}` : megabytes(read);
}

const BYTES_A_ROW = 8;
const MOST_ROWS = 4;
const LONGEST_LABEL = 40;
const LONGEST_MEANING = 200;

/** A row for each part: its place, its bytes, its path and its meaning. */
export function explanationText({ position, size, parts, failure }: ExplanationEvent, { paint }: Terminal): string {
  const width = Math.min(LONGEST_LABEL, Math.max(0, ...[...parts, failure].map((part) => part?.label.length ?? 0)));
  const rowsOf = ({ at, hex, label }: ExplainedPart, meaning: string, colour: (text: string) => string): string[] => {
    const rows = Math.max(1, Math.ceil(hex.length / 2 / BYTES_A_ROW));
    return Array.from({ length: Math.min(rows, MOST_ROWS) }, (_, row) => {
      const start = row * BYTES_A_ROW;
      const bytes = hex.slice(2 * start, 2 * (start + BYTES_A_ROW)).replace(/..(?=.)/g, "$& ");
      const cell = row === MOST_ROWS - 1 && rows > MOST_ROWS ? `… ${hex.length / 2 - start} more bytes` : bytes;
      const words =
        row === 0 ? `${" ".repeat(3 * BYTES_A_ROW + 1 - cell.length)}${plain(label).padEnd(width)}  ${meaning}` : "";
      return `${paint.dim(String(at + start).padStart(6))}  ${colour(cell)}${words}`;
    });
  };
  const clipped = (text: string): string =>
    plain(text.length > LONGEST_MEANING ? `${text.slice(0, LONGEST_MEANING)}…` : text);
  const lines = [
    paint.bold(`${positionText(position)}: ${size === undefined ? "a tombstone" : counted(size, "byte")}`),
    ...parts.flatMap((part) => rowsOf(part, clipped(part.meaning), paint.cyan)),
    ...(failure ? rowsOf(failure, paint.red(`✖ ${plain(failure.meaning)}`), paint.red) : []),
  ];
  return `${lines.join("\n")}\n\n`;
}
