import { createScanner, type JSONScanner, ScanError, SyntaxKind } from "jsonc-parser";
import type { JsonNode, JsonObject } from "./json-tree.js";
import type { Source, Span } from "./source.js";
import { checkNesting, findMergeConflict, TextError } from "./text-error.js";
import { shorten } from "./wording.js";

/** What is tolerated beyond strict JSON. The registry's parsers differ in this from format to format. */
export interface JsonTolerance {
  readonly comments: boolean;
  readonly textAfterRoot: boolean;
}

/**
 * Parses JSON into a tree with spans. Only jsonc-parser's scanner is used: its parser drops number literals, and its
 * errors name the expected token rather than the author's mistake.
 */
export function parseJson(source: Source, tolerance: JsonTolerance): JsonNode {
  return new JsonParser(source, tolerance).parseRoot();
}

class JsonParser {
  private readonly scanner: JSONScanner;
  private token = SyntaxKind.Unknown;
  private previousEnd = 0;

  constructor(
    private readonly source: Source,
    private readonly tolerance: JsonTolerance,
  ) {
    this.scanner = createScanner(source.text, tolerance.comments);
  }

  parseRoot(): JsonNode {
    if (this.advance() === SyntaxKind.EOF) {
      this.fail("The file is empty.", "Write its contents, or delete it.");
    }
    const root = this.parseValue(0);
    if (!this.tolerance.textAfterRoot && this.advance() !== SyntaxKind.EOF) {
      this.fail(`${this.tokenText()} follows the end of the document.`, "Check that the brackets pair up.");
    }
    return root;
  }

  /** Starts on the value's first token and ends on its last. */
  private parseValue(depth: number, keyStart = this.scanner.getTokenOffset()): JsonNode {
    const { source, scanner } = this;
    const start = scanner.getTokenOffset();
    const end = scanner.getPosition();
    switch (this.token) {
      case SyntaxKind.StringLiteral:
        return { kind: "string", source, keyStart, start, end, value: scanner.getTokenValue() };
      case SyntaxKind.OpenBraceToken: {
        const { members, repeatedKeys } = this.parseMembers(depth + 1);
        return { kind: "object", source, keyStart, start, end: scanner.getPosition(), members, repeatedKeys };
      }
      case SyntaxKind.OpenBracketToken: {
        const items = this.parseItems(depth + 1);
        return { kind: "array", source, keyStart, start, end: scanner.getPosition(), items };
      }
      case SyntaxKind.NumericLiteral:
        return { kind: "number", source, keyStart, start, end, literal: scanner.getTokenValue() };
      case SyntaxKind.TrueKeyword:
      case SyntaxKind.FalseKeyword:
        return { kind: "boolean", source, keyStart, start, end, value: this.token === SyntaxKind.TrueKeyword };
      case SyntaxKind.NullKeyword:
        return { kind: "null", source, keyStart, start, end };
      default:
        return this.unexpected("a value");
    }
  }

  private parseMembers(depth: number): Pick<JsonObject, "members" | "repeatedKeys"> {
    const members = new Map<string, JsonNode>();
    let repeatedKeys: Set<string> | undefined;
    let more = this.enterBrackets(depth, SyntaxKind.CloseBraceToken);
    while (more) {
      if (this.token !== SyntaxKind.StringLiteral) this.unexpected("a key in double quotes");
      const key = this.scanner.getTokenValue();
      const keyStart = this.scanner.getTokenOffset();
      if (this.advance() !== SyntaxKind.ColonToken) this.unexpected("a colon");
      this.advance();
      const { size } = members;
      members.set(key, this.parseValue(depth, keyStart));
      if (members.size === size) repeatedKeys = (repeatedKeys ?? new Set<string>()).add(key);
      more = this.skipComma(SyntaxKind.CloseBraceToken, "}");
    }
    return { members, repeatedKeys };
  }

  private parseItems(depth: number): JsonNode[] {
    const items: JsonNode[] = [];
    let more = this.enterBrackets(depth, SyntaxKind.CloseBracketToken);
    while (more) {
      items.push(this.parseValue(depth));
      more = this.skipComma(SyntaxKind.CloseBracketToken, "]");
    }
    return items;
  }

  /** Moves past an opening bracket, and returns whether anything precedes the closing one. */
  private enterBrackets(depth: number, close: SyntaxKind): boolean {
    checkNesting(depth, this.tokenSpan());
    return this.advance() !== close;
  }

  /** Moves past a comma and returns true, or stops on the closing bracket and returns false. */
  private skipComma(close: SyntaxKind, closeText: string): boolean {
    const token = this.advance();
    if (token === close) return false;
    if (token !== SyntaxKind.CommaToken) {
      if (!STARTS_A_VALUE.has(token)) this.unexpected(`a comma or ${closeText}`);
      this.fail(`A comma is missing before ${this.tokenText()}.`, "Add a comma here.", this.previousSpan());
    }
    if (this.advance() === close) {
      this.fail("JSON does not allow a trailing comma.", "Remove this comma.", this.previousSpan());
    }
    return true;
  }

  private advance(): SyntaxKind {
    const { scanner } = this;
    this.previousEnd = scanner.getPosition();
    do this.token = scanner.scan();
    while (this.token === SyntaxKind.Trivia || this.token === SyntaxKind.LineBreakTrivia);
    const error = scanner.getTokenError();
    if (error !== ScanError.None) this.fail(...SCAN_ERRORS[error]);
    return this.token;
  }

  private unexpected(expected: string): never {
    if (this.token === SyntaxKind.EOF) {
      const fix = "A closing bracket is missing somewhere above.";
      this.fail(`The file ends where ${expected} should follow.`, fix, this.previousSpan());
    }
    const text = this.tokenText();
    const mistake = COMMON_MISTAKES.find(([pattern]) => pattern.test(text));
    if (mistake) this.fail(mistake[1], mistake[2]);
    this.fail(`Expected ${expected}, but found ${text}.`);
  }

  private fail(message: string, fix?: string, span = this.tokenSpan()): never {
    throw findMergeConflict(this.source) ?? new TextError(message, span, fix);
  }

  private tokenSpan(): Span {
    return { source: this.source, start: this.scanner.getTokenOffset(), end: this.scanner.getPosition() };
  }

  private previousSpan(): Span {
    return { source: this.source, start: this.previousEnd - 1, end: this.previousEnd };
  }

  private tokenText(): string {
    return shorten(this.source.text.slice(this.scanner.getTokenOffset(), this.scanner.getPosition()));
  }
}

const STARTS_A_VALUE = new Set([SyntaxKind.StringLiteral, SyntaxKind.OpenBraceToken, SyntaxKind.OpenBracketToken]);

const SCAN_ERRORS: Record<Exclude<ScanError, ScanError.None>, [message: string, fix: string]> = {
  [ScanError.UnexpectedEndOfComment]: ["This comment never ends.", "Close it with */."],
  [ScanError.UnexpectedEndOfString]: ["This string does not end on its line.", "Add the closing quote."],
  [ScanError.UnexpectedEndOfNumber]: ["This number is incomplete.", "Add the missing digits."],
  [ScanError.InvalidUnicode]: ["This string has a broken \\u escape.", "Write four hex digits after \\u."],
  [ScanError.InvalidEscapeCharacter]: ["This string has an unknown escape.", "Write a backslash as \\\\."],
  [ScanError.InvalidCharacter]: ["This string holds a control character.", "Write a tab as \\t."],
};

/** Syntax that people carry over into JSON from other languages and from word processors. */
const COMMON_MISTAKES: readonly [pattern: RegExp, message: string, fix: string][] = [
  [
    /^'/,
    "JSON needs double quotes, but this is in single quotes, as in a Python dict.",
    "Use double quotes; in Python, write the file with json.dump.",
  ],
  [/^(True|False|None)$/, "JSON has no True, False or None, as Python does.", "Write true, false or null."],
  [/^[“”‘’„]/, "JSON needs straight double quotes, but this is a typographic quote.", 'Replace it with ".'],
  [/^(\/[/*]|#)/, "Comments are not allowed here.", "Remove it, or move its text into a description."],
  [/^[\u00a0\u200b\ufeff]/, "This is a no-break or invisible space.", "Replace it with a plain space."],
];
