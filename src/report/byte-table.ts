import type { ExplainedPart, ExplanationEvent } from "../messages/records/events.js";
import { clip, counted } from "../text/wording.js";
import { positionText } from "./messages-text.js";
import { sanitize, type Terminal } from "./terminal.js";

const BYTES_PER_ROW = 8;
const MAX_ROWS_PER_PART = 4;
const MAX_LABEL_LENGTH = 40;
const MAX_MEANING_LENGTH = 200;

/**
 * What `decode --explain` prints for a message. Each part has a row: its offset, its bytes, its path and its meaning.
 */
export function byteTableText({ position, size, parts, failure }: ExplanationEvent, { paint }: Terminal): string {
  const width = Math.min(MAX_LABEL_LENGTH, Math.max(0, ...[...parts, failure].map((part) => part?.label.length ?? 0)));
  const partRows = ({ at, hex, label }: ExplainedPart, meaning: string, colour: (text: string) => string): string[] => {
    const rows = Math.max(1, Math.ceil(hex.length / 2 / BYTES_PER_ROW));
    return Array.from({ length: Math.min(rows, MAX_ROWS_PER_PART) }, (_, row) => {
      const start = row * BYTES_PER_ROW;
      const bytes = hex.slice(2 * start, 2 * (start + BYTES_PER_ROW)).replace(/..(?=.)/g, "$& ");
      const cell =
        row === MAX_ROWS_PER_PART - 1 && rows > MAX_ROWS_PER_PART ? `… ${hex.length / 2 - start} more bytes` : bytes;
      const words =
        row === 0
          ? `${" ".repeat(3 * BYTES_PER_ROW + 1 - cell.length)}${sanitize(label).padEnd(width)}  ${meaning}`
          : "";
      return `${paint.dim(String(at + start).padStart(6))}  ${colour(cell)}${words}`;
    });
  };
  const clipped = (text: string): string => sanitize(clip(text, MAX_MEANING_LENGTH));
  const lines = [
    paint.bold(`${positionText(position)}: ${size === undefined ? "a tombstone" : counted(size, "byte")}`),
    ...parts.flatMap((part) => partRows(part, clipped(part.meaning), paint.cyan)),
    ...(failure ? partRows(failure, paint.red(`✖ ${sanitize(failure.meaning)}`), paint.red) : []),
  ];
  return `${lines.join("\n")}\n\n`;
}
