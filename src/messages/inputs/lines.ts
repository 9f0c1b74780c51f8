import { fromBase64 } from "../../formats/shared/wire/json-values.js";
import { toSlice } from "../../formats/shared/wire/reader.js";
import { shorten } from "../../text/wording.js";
import { looksFramed } from "../framing/frame.js";
import type { Position } from "../records/events.js";
import { damage, type Entry, note } from "../records/record.js";
import { parseDeadLetter } from "./dead-letter.js";
import { parseDump } from "./dumps/dumps.js";
import { parseKcatRecord } from "./dumps/kcat.js";
import { isTombstone, type LineBlock, splitLines } from "./stream/lines.js";

/** Whole lines of an input that has one message on each. */
export interface LinesChunk extends LineBlock {
  readonly kind: "lines";
  readonly file: string;
  readonly input: "hex" | "base64" | "kcat" | "dead-letter";
  /** Whether a blank line is an empty message, which is valid for Protobuf without framing. */
  readonly blankIsMessage: boolean;
}

export function* lineEntries({ file, bytes, input, line, blankIsMessage }: LinesChunk): Generator<Entry, undefined> {
  const lines = splitLines(bytes);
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
  return input === "base64" ? fromBase64(text) : hexBytes(text);
}

function isContinued(value: Buffer, nextLine: string | undefined, input: "hex" | "base64"): boolean {
  const next = nextLine && !isTombstone(nextLine) && decodeLine(nextLine.trim(), input);
  return looksFramed(value) && Boolean(next && !looksFramed(next));
}

/** The bytes of `00ff`, `00 FF`, `0x00, 0xff`, `00:ff` or `\x00\xff`. */
export function hexBytes(line: string): Buffer | undefined {
  if (!/[^\da-f]/i.test(line)) return line.length % 2 === 0 ? Buffer.from(line, "hex") : undefined;
  if (line.includes("\\x", 1) && !isOnlyEscapes(line)) return undefined;
  const groups = line.split(/\\x|[\s,:]+/).map((group) => group.replace(/^0x/i, ""));
  const isHex = groups.every((group) => group.length % 2 === 0 && !/[^\da-f]/i.test(group));
  return isHex ? Buffer.from(groups.join(""), "hex") : undefined;
}

/** In `\x02ab` or `\x00\x02 \x04`, the characters between the escapes are bytes too, unless all have one separator. */
function isOnlyEscapes(line: string): boolean {
  const [before, ...groups] = line.split("\\x");
  const separator = groups[0]?.slice(2) ?? "";
  const isSeparated = (group: string, index: number): boolean =>
    group.slice(2) === (index < groups.length - 1 ? separator : "");
  return before === "" && /^[\s,:]*$/.test(separator) && groups.every(isSeparated);
}

function toEntry(value: Buffer | undefined, text: string, expected: string, position: Position): Entry {
  if (value) return { kind: "record", position, value: toSlice(value) };
  const bytes = Buffer.from(text, "latin1");
  return damage(position, `This line is not ${expected}: ${shorten(bytes.toString("utf8", 0, 256))}`, bytes);
}
