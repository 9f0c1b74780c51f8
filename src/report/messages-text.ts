import type { ConnectOrigin, FailureEvent, NoteEvent, Position, RecordDetails } from "../messages/records/events.js";
import { counted, joinList, shorten } from "../text/wording.js";
import { sanitize, type Terminal } from "./terminal.js";

interface Tally {
  readonly passed: number;
  readonly failed: number;
}

/** A failure or a warning. It is always one line, so that a script can count them. */
export function failureOrNoteText(event: FailureEvent | NoteEvent, { paint }: Terminal): string {
  const [title, text] =
    event.kind === "failure"
      ? [paint.red.bold("error:"), (event.path ? `${event.path}: ${event.reason}` : event.reason) + detailsText(event)]
      : [paint.yellow("warning:"), event.text];
  return `${title} ${event.position ? `${paint.cyan(positionText(event.position))}: ` : ""}${sanitize(text)}\n`;
}

const MAX_DETAIL_LENGTH = 300;

/** The record's key and headers, and what Kafka Connect said of it. `--format json` has them whole. */
function detailsText({ key, keyEncoding, headers, connect }: RecordDetails): string {
  const quote = (text: string, encoding: string | undefined): string =>
    encoding === "json" ? clip(text) : `${JSON.stringify(clip(text))}${encoding ? " (base64)" : ""}`;
  const pairs = headers?.map(
    ({ key, value, encoding }) => `${shorten(key)}=${value === null ? "null" : quote(value, encoding)}`,
  );
  const sentences = [
    key !== undefined && `Key: ${quote(key, keyEncoding)}.`,
    pairs && `Headers: ${joinList(pairs)}.`,
    connect && connectText(connect),
  ];
  return sentences.map((sentence) => (sentence ? ` ${sentence}` : "")).join("");
}

function connectText({ topic, partition, offset, connector, stage, exception, message, cause }: ConnectOrigin): string {
  const listed = (parts: object): string =>
    Object.entries(parts)
      .flatMap(([name, value]) => (value === undefined ? [] : `${name} ${shorten(`${value}`)}`))
      .join(", ");
  const [place, step] = [listed({ topic, partition, offset }), listed({ connector, stage })];
  const thrown = [exception, message].flatMap((text) => (text ? clip(text) : [])).join(": ");
  return `A dead letter of Kafka Connect${place && ` from ${place}`}${step && ` (${step})`}${thrown && `: ${thrown}`}${cause ? `; caused by ${clip(cause)}` : ""}`.replace(
    /(?<![.!?])$/,
    ".",
  );
}

function clip(text: string): string {
  return text.length > MAX_DETAIL_LENGTH ? `${text.slice(0, MAX_DETAIL_LENGTH)}…` : text;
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
