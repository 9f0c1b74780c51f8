import type { Source, Span } from "../../../text/source.js";
import { findMergeConflict, TextError } from "../../../text/text-error.js";
import { shorten } from "../../../text/wording.js";
import type { Token } from "./syntax-tree.js";

const WORD_CHARACTERS = Uint8Array.from({ length: 128 }, (_, code) => +/[\w.-]/.test(String.fromCharCode(code)));
const [TAB, NEWLINE, RETURN, SPACE, SLASH, ZERO] = [9, 10, 13, 32, 47, 48];
const ESCAPES: Record<string, string> = { a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };
const STRING = /"((?:[^"\\]+(?=["\\])|\\[\s\S])*)"|'((?:[^'\\]+(?=['\\])|\\[\s\S])*)'/y;
const PROTOC_INTEGER = /^(-?)(\d+|0[xX][\da-fA-F]+)$/;
const REGISTRY_INTEGER = /^(-(?!0[xX]))?(\d+|0[xX][\da-fA-F]+)$/;
const CODE_AFTER_COMMENT = /[ \t]*\/\*(?:(?!\*\/)[\s\S])*\*\/[ \t]*(?=[^ \t\n])/y;

/** Reads the tokens of a `.proto` file. Like the registry's parser, it counts `-` and `.` as word characters. */
export class Cursor {
  /** The end of the last token that was read. */
  end = 0;
  /** The year of the edition, once the file has named one. */
  edition = 0;
  private at = 0;
  private readonly text: string;

  constructor(
    readonly source: Source,
    /** Also reads what protoc does and the registry does not. */
    readonly isLenient: boolean,
  ) {
    this.text = source.text;
  }

  get isEdition(): boolean {
    return this.edition > 0;
  }

  /** The next character that is neither space nor comment, or "" at the end of the file. */
  peek(): string {
    this.skipSpace();
    return this.text[this.at] ?? "";
  }

  /** Where the next token starts. */
  start(): number {
    this.skipSpace();
    return this.at;
  }

  spanFrom(start: number): Span {
    return { source: this.source, start, end: this.end };
  }

  /** Consumes the symbol if it comes next. */
  take(symbol: string): boolean {
    this.skipSpace();
    if (this.text[this.at] !== symbol) return false;
    this.end = ++this.at;
    return true;
  }

  expect(symbol: string, fix?: string): void {
    if (this.take(symbol)) return;
    const lineEnded = this.text.slice(this.end, this.at).includes("\n");
    if (symbol === ";" && (lineEnded || this.peek() === "}")) {
      this.fail("A semicolon is missing.", this.spanFrom(this.end - 1), "End the declaration with ;");
    }
    this.unexpected(symbol, fix);
  }

  /** Reads `{`, then calls `readItem` until it reaches the matching `}`. */
  block(readItem: () => void): void {
    const open = this.start();
    this.expect("{");
    while (!this.take("}")) {
      if (this.peek() !== "") readItem();
      else this.fail("This { is never closed.", { source: this.source, start: open, end: open + 1 }, "Add the }.");
    }
  }

  /** Reads a word. Here and below, `expected` describes the token for the error message. */
  word(expected: string): Token {
    this.skipSpace();
    const start = this.at;
    const end = this.wordEnd();
    if (end === start) this.unexpected(expected);
    this.at = this.end = end;
    return { source: this.source, start, end, text: this.text.slice(start, end) };
  }

  /** Reads a decimal or hex integer. A leading zero makes it octal only in an edition, since the registry reads none. */
  integer(expected: string): number {
    const plain = this.plainInteger();
    if (plain > 0) return plain;
    const word = this.word(expected);
    const [, sign, digits = ""] = (this.isLenient ? PROTOC_INTEGER : REGISTRY_INTEGER).exec(word.text) ?? [];
    const size = this.isEdition && /^0[0-7]+$/.test(digits) ? Number.parseInt(digits, 8) : Number(digits || Number.NaN);
    const value = sign ? -size : size;
    if ((value | 0) !== value) this.fail(`Expected ${expected} that fits in 32 bits, but found ${word.text}.`, word);
    return value;
  }

  atString(): boolean {
    const next = this.peek();
    return next === '"' || next === "'";
  }

  /** Reads a string. Adjacent strings are joined into one. */
  string(expected: string): Token {
    const start = this.start();
    if (!this.atString()) this.unexpected(expected);
    let text = "";
    while (this.atString()) {
      STRING.lastIndex = this.at;
      const match = STRING.exec(this.text);
      if (!match) this.fail("This string never ends.", this.nextToken(), "Add the closing quote.");
      text += unescapeString(match[1] ?? match[2] ?? "");
      this.at = this.end = STRING.lastIndex;
    }
    return { source: this.source, start, end: this.end, text };
  }

  /** Reads the `;` after a field, a constant or `reserved`. The registry then refuses code after a trailing comment. */
  endStatement(): void {
    this.expect(";");
    if (this.isLenient || this.text.charCodeAt(this.at) === NEWLINE) return;
    CODE_AFTER_COMMENT.lastIndex = this.at;
    if (!CODE_AFTER_COMMENT.test(this.text)) return;
    this.at = CODE_AFTER_COMMENT.lastIndex;
    const message = "The registry lets nothing follow a /* */ comment that trails a declaration.";
    this.fail(message, this.nextToken(), "Start a new line after the comment.");
  }

  unexpected(expected: string, fix?: string): never {
    if (this.peek() === "") this.fail(`The file ends where ${expected} should follow.`, this.spanFrom(this.end - 1));
    const span = this.nextToken();
    this.fail(`Expected ${expected}, but found ${shorten(this.text.slice(span.start, span.end))}.`, span, fix);
  }

  fail(message: string, span: Span, fix?: string): never {
    throw findMergeConflict(this.source) ?? new TextError(message, span, fix);
  }

  /** Fast path: up to nine digits without a leading zero, which every grammar reads alike. Otherwise 0, and reads nothing. */
  private plainInteger(): number {
    this.skipSpace();
    const { text, at } = this;
    const end = this.wordEnd();
    if (end - at > 9) return 0;
    let value = 0;
    for (let index = at; index < end; index++) {
      const digit = text.charCodeAt(index) - ZERO;
      value = value * 10 + digit;
      if (digit < 0 || digit > 9 || value === 0) return 0;
    }
    if (value > 0) this.at = this.end = end;
    return value;
  }

  private nextToken(): Span {
    return { source: this.source, start: this.at, end: Math.max(this.wordEnd(), this.at + 1) };
  }

  private wordEnd(): number {
    const { text } = this;
    let end = this.at;
    while (end < text.length && WORD_CHARACTERS[text.charCodeAt(end)] === 1) end++;
    return end;
  }

  private skipSpace(): void {
    const { text } = this;
    while (this.at < text.length) {
      const code = text.charCodeAt(this.at);
      if (code === SPACE || code === NEWLINE || code === TAB || code === RETURN) this.at++;
      else if (code !== SLASH || !this.skipComment()) return;
    }
  }

  private skipComment(): boolean {
    const { text, at } = this;
    if (text[at + 1] === "/") {
      const lineEnd = text.indexOf("\n", at);
      this.at = lineEnd === -1 ? text.length : lineEnd;
    } else if (text[at + 1] === "*") {
      const close = text.indexOf("*/", at + 2);
      if (close === -1) this.fail("This comment never ends.", this.nextToken(), "Close it with */.");
      this.at = close + 2;
    }
    return this.at > at;
  }
}

function unescapeString(written: string): string {
  if (!written.includes("\\")) return written;
  return written.replace(/\\(?:[xX]([\da-fA-F]{1,2})|([0-7]{1,3})|([\s\S]))/g, (_, hex, octal, other) =>
    other ? (ESCAPES[other] ?? other) : String.fromCharCode(Number.parseInt(hex ?? octal, hex ? 16 : 8)),
  );
}
