import { compact, isSpace } from "../../../formats/json-schema/codec/compact.js";
import { asDecodeError } from "../../../formats/shared/wire/body.js";
import { Reader } from "../../../formats/shared/wire/reader.js";
import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  NEWLINE,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  Writer,
} from "../../../formats/shared/wire/writer.js";
import { THE_LIMIT } from "../../records/record.js";
import { QUIET_PIPE_MS, type Window } from "./window.js";

/** The text of one JSON value, not yet parsed or validated. */
export interface JsonText {
  readonly bytes: Buffer;
  readonly line: number;
  /** Set if the text is already known to be unusable, with the reason. */
  readonly fault?: string;
}

/**
 * Splits a stream into JSON values: lines, concatenated documents and, if `opensLists`, the items of top-level arrays.
 */
export async function* jsonTexts(window: Window, opensLists: boolean): AsyncGenerator<JsonText[]> {
  const splitter = new Splitter(opensLists);
  do {
    for (let texts = splitter.split(window); texts.length > 0; texts = splitter.split(window)) yield texts;
  } while (await window.more());
  yield splitter.finish(window);
}

/** The first values of a stream, or the first items of its list, which stay in the window. */
export async function peekJsonTexts(window: Window, count: number): Promise<JsonText[]> {
  const found: JsonText[] = [];
  const ahead = window.lookAhead(() => (found.length > 0 ? QUIET_PIPE_MS : undefined));
  for await (const texts of jsonTexts(ahead, true)) if (found.push(...texts.slice(0, count)) >= count) break;
  return found.slice(0, count);
}

/** Where the JSON value that starts the bytes ends, or why it does not. */
export function findJsonEnd(bytes: Buffer): number | "truncated" | "invalid" {
  const from = new Reader().open(bytes);
  try {
    compact(from, new Writer());
    return from.at;
  } catch (error) {
    return asDecodeError(error).kind === "truncated" ? "truncated" : "invalid";
  }
}

export function isJsonText(bytes: Buffer): boolean {
  const end = findJsonEnd(bytes);
  return typeof end === "number" && bytes.subarray(end).every(isSpace);
}

/** The objects of a larger batch would outlive the young generation of the heap, and add half to the peak memory. */
const MAX_BATCH = 512;

class Splitter {
  private line = 1;
  private isInList = false;
  /** How much of the window has been scanned. */
  private at = 0;
  /** The line on which the current value starts. That value is at the start of the window. */
  private startLine: number | undefined;
  private depth = 0;
  private isInString = false;
  private isEscaped = false;

  constructor(private readonly opensLists: boolean) {}

  split(window: Window): JsonText[] {
    const texts: JsonText[] = [];
    while (texts.length < MAX_BATCH && (this.startLine || this.findStart(window))) {
      const hasEnded = this.findEnd(window.bytes);
      if (!hasEnded && !window.isFull) break;
      texts.push(this.cut(window, hasEnded ? undefined : `This value is beyond ${THE_LIMIT}.`));
    }
    return texts;
  }

  finish(window: Window): JsonText[] {
    const texts = this.startLine ? [this.cut(window)] : [];
    const fault = "The input ends before the list of messages does.";
    return this.isInList ? [...texts, { bytes: Buffer.alloc(0), line: this.line, fault }] : texts;
  }

  private cut(window: Window, fault?: string): JsonText {
    const text = { bytes: window.take(this.at), line: this.startLine ?? this.line, fault };
    [this.startLine, this.at, this.depth, this.isInString, this.isEscaped] = [undefined, 0, 0, false, false];
    return text;
  }

  private findStart(window: Window): boolean {
    const { bytes } = window;
    let at = 0;
    for (; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === NEWLINE) this.line++;
      else if (this.opensLists && byte === (this.isInList ? CLOSE_BRACKET : OPEN_BRACKET))
        this.isInList = !this.isInList;
      else if (!isSpace(byte) && !(this.isInList && byte === COMMA)) break;
    }
    window.take(at);
    if (at < bytes.length) this.startLine = this.line;
    return at < bytes.length;
  }

  /**
   * Scans to the end of the current value. An incomplete value can end too, so that it does not swallow later lines.
   */
  private findEnd(bytes: Buffer): boolean {
    for (; this.at < bytes.length; this.at++) {
      const byte = bytes[this.at];
      if (byte === NEWLINE) {
        if (this.isInString || this.depth === 0) return true;
        this.line++;
      } else if (this.isInString) {
        this.isInString = this.isEscaped || byte !== QUOTE;
        this.isEscaped = !this.isEscaped && byte === BACKSLASH;
      } else if (byte === QUOTE) this.isInString = true;
      else if (this.depth === 0 && this.isInList && (byte === COMMA || byte === CLOSE_BRACKET)) return true;
      else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) {
        if (byte === bytes[0] && bytes[this.at - 1] === NEWLINE && !this.expectsValue(bytes)) return true;
        this.depth++;
      } else if ((byte === CLOSE_BRACE || byte === CLOSE_BRACKET) && this.depth > 0 && --this.depth === 0) {
        // A text that starts with anything else is not JSON, and runs to the end of its line.
        if (bytes[0] === OPEN_BRACE || bytes[0] === OPEN_BRACKET) return ++this.at > 0;
      }
    }
    return false;
  }

  private expectsValue(bytes: Buffer): boolean {
    let at = this.at - 1;
    while (isSpace(bytes[at])) at--;
    if (bytes[at] === COMMA) return this.depth > 1 || bytes[0] === OPEN_BRACKET;
    return bytes[at] === OPEN_BRACKET || bytes[at] === COLON;
  }
}
