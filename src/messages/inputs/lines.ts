import { fromBase64 } from "../../formats/shared/wire/json-values.js";
import { toBuffer, toSlice } from "../../formats/shared/wire/reader.js";
import { NEWLINE } from "../../formats/shared/wire/writer.js";
import { shorten } from "../../text/wording.js";
import { looksFramed } from "../framing/frame.js";
import type { Position } from "../records/events.js";
import { damage, type Entry, note, THE_LIMIT } from "../records/record.js";
import { parseDeadLetter } from "./dead-letter.js";
import { parseDump, parseKcatRecord } from "./dumps/dumps.js";
import type { Window } from "./stream/window.js";

/** Whole lines of an input that has one message on each. */
export interface LinesChunk {
  readonly kind: "lines";
  readonly file: string;
  readonly bytes: Uint8Array;
  readonly input: "hex" | "base64" | "kcat" | "dead-letter";
  readonly line: number;
  /** Whether a blank line is an empty message, which is valid for Protobuf without framing. */
  readonly blankIsMessage: boolean;
}

export async function* lineChunks(
  window: Window,
  settings: Pick<LinesChunk, "file" | "input" | "blankIsMessage">,
): AsyncGenerator<LinesChunk | { kind: "entries"; entries: Entry[] }> {
  for (let line = 1; await window.fill(1); ) {
    const bytes = await window.takeUntil((buffered, from) =>
      buffered.includes(NEWLINE, from) ? buffered.lastIndexOf(NEWLINE) + 1 : -1,
    );
    if (bytes.at(-1) === NEWLINE || window.ended) yield { kind: "lines", ...settings, bytes, line };
    else
      yield {
        kind: "entries",
        entries: [damage({ file: settings.file, line }, `This line is beyond ${THE_LIMIT}.`, bytes)],
      };
    for (let at = bytes.indexOf(NEWLINE); at >= 0; at = bytes.indexOf(NEWLINE, at + 1)) line++;
  }
}

export function* lineEntries({ file, bytes, input, line, blankIsMessage }: LinesChunk): Generator<Entry, undefined> {
  // kcat copies raw bytes into its JSON, and only latin1 preserves every one of them.
  const lines = toBuffer(toSlice(bytes))
    .toString("latin1")
    .split(/\r\n?|\n/);
  if (lines.at(-1) === "") lines.pop();
  for (const [index, written] of lines.entries()) {
    const position = { file, line: line + index };
    const text = written.trim();
    if (text === "" && !(blankIsMessage && (input === "hex" || input === "base64"))) continue;
    if (input === "kcat") yield parseDump(text, position, parseKcatRecord);
    else if (input === "dead-letter") yield parseDeadLetter(text, position);
    else if (isTombstone(text)) yield { kind: "record", position, value: null };
    else {
      const value = decodeLine(text, input);
      if (value && input === "hex" && text.length > 2 * value.length) yield note(DECORATED, position);
      if (value && WRAP_WIDTHS[input].includes(text.length) && isContinued(value, lines[index + 1], input))
        yield note(WRAPPED, position);
      yield toEntry(value, text, input === "hex" ? "whole bytes in hex" : "base64", position);
    }
  }
}

const DECORATED = "The hex has spaces, separators or 0x, which are passed over.";
const WRAPPED = "A message seems to be wrapped over several lines. Keep each on one, as base64 -w0 and xxd -p -c0 do.";
/** The line widths at which xxd, openssl and base64 wrap their output. */
const WRAP_WIDTHS = { hex: [60], base64: [64, 76] };

function decodeLine(text: string, input: "hex" | "base64"): Buffer | undefined {
  if (input === "base64") return fromBase64(text);
  const digits = hexDigits(text);
  return digits === undefined ? undefined : Buffer.from(digits, "hex");
}

function isContinued(value: Buffer, nextLine: string | undefined, input: "hex" | "base64"): boolean {
  const next = nextLine && !isTombstone(nextLine) && decodeLine(nextLine.trim(), input);
  return looksFramed(value) && Boolean(next && !looksFramed(next));
}

/** Whether a line is a tombstone as the console consumer or `kcat -Z` prints it. */
export function isTombstone(line: string): boolean {
  return line === "null" || line === "NULL";
}

/** The digits of `00ff`, `00 FF`, `0x00, 0xff`, `00:ff` or `\x00\xff`. */
export function hexDigits(line: string): string | undefined {
  if (!/[^\da-f]/i.test(line)) return line.length % 2 === 0 ? line : undefined;
  const groups = line.split(/\\x|[\s,:]+/).map((group) => group.replace(/^0x/i, ""));
  return groups.every((group) => group.length % 2 === 0 && !/[^\da-f]/i.test(group)) ? groups.join("") : undefined;
}

function toEntry(value: Buffer | undefined, text: string, expected: string, position: Position): Entry {
  if (value) return { kind: "record", position, value: toSlice(value) };
  const bytes = Buffer.from(text, "latin1");
  return damage(position, `This line is not ${expected}: ${shorten(bytes.toString("utf8", 0, 256))}`, bytes);
}
