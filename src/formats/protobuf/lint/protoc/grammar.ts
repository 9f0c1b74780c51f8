// What the registry's parser reads and protoc's does not. The syntax tree keeps none of it, so this looks at tokens.
import { ROOT_PATH } from "../../../../compat/outline.js";
import { lastAtOrBefore, type Span } from "../../../../text/source.js";
import { shorten } from "../../../../text/wording.js";
import { listStatements } from "../../schema/statements.js";
import type { Token } from "../../schema/syntax-tree.js";
import type { Compilation } from "./compilation.js";
import { type Refusal, refuse } from "./refusal.js";
import { replace } from "./repairs.js";

interface Block {
  /** The first word of the statement that opened it, or "" for the file. */
  readonly keyword: string;
  readonly path: string;
  isEmpty: boolean;
}

export function* checkGrammar({ root, symbols }: Compilation): Iterable<Refusal> {
  const starts = symbols.map(({ span }) => span.start);
  const top: Block = { keyword: "", path: ROOT_PATH, isEmpty: true };
  const open: Block[] = [];
  let [end, packages] = [0, 0];
  for (const { tokens } of listStatements(root.source)) {
    const block = open.at(-1) ?? top;
    const [first, last] = [tokens[0], tokens.at(-1)];
    if (!first || !last) continue;
    const declared = symbols[lastAtOrBefore(starts, last.start)];
    const isDeclaration = declared && declared.span.start >= first.start;
    const path = isDeclaration ? declared.path : first.text === "extend" ? (tokens[1]?.text ?? "") : block.path;

    yield* checkPlacement(first, block);
    if (first.text === "reserved" && block !== top) yield* checkReservedList(tokens, path);
    if (first.text === "package" && block === top && packages++ > 0) {
      yield refuse({ path: "package", span: first }, "protoc allows only one package statement.", "Keep one.");
    }
    for (const [index, token] of tokens.entries()) {
      yield* checkComments({ ...token, start: end, end: token.start }, path);
      yield* checkToken(token, tokens[index + 1], path);
      end = token.end;
    }
    block.isEmpty &&= first.text === "}";
    if (block.isEmpty && block.keyword === "extend") {
      yield refuse(
        { path, span: first },
        `The block that extends ${path} is empty, which protoc refuses.`,
        "Remove it.",
      );
    }
    if (last.text === "{") open.push({ keyword: first.text, path, isEmpty: true });
    else if (first.text === "}") open.pop();
  }
  yield* checkComments({ source: root.source, start: end, end: root.source.text.length }, ROOT_PATH);
}

function* checkPlacement(span: Token, { keyword, path }: Block): Iterable<Refusal> {
  const { text } = span;
  if (keyword === "" && text === "reserved") {
    yield refuse({ path, span }, "protoc allows reserved only in a message or an enum.", "Move it into one.");
  } else if (keyword === "extend" && (text === "option" || text === "reserved")) {
    yield refuse({ path, span }, `protoc allows only fields in an extend block, and not ${text}.`, "Remove it.");
  } else if (keyword === "extend" && text === ";") {
    yield refuse(
      { path, span },
      "protoc allows no extra semicolon in an extend block.",
      "Remove it.",
      replace(span, ""),
    );
  }
}

const isString = (token: Token | undefined): boolean => /^["']/.test(token?.text ?? "");

function* checkReservedList(tokens: readonly Token[], path: string): Iterable<Refusal> {
  for (const [index, span] of tokens.entries()) {
    if (span.text !== "," || isString(tokens[index - 1]) === isString(tokens[index + 1])) continue;
    const message = "protoc does not allow numbers and names in one reserved statement.";
    yield refuse({ path, span }, message, "Write one statement for each.", replace(span, "; reserved"));
  }
}

/** Each escape in a string. The group captures one that protoc does not know. */
const ESCAPE = /\\(?:[abfnrtv\\?'"0-7]|[xX][\da-fA-F]|u[\da-fA-F]{4}|U00[01][\da-fA-F]{5})|(\\.)/g;

function* checkToken(span: Token, next: Token | undefined, path: string): Iterable<Refusal> {
  const { text } = span;
  if (/^-?0\d*[89]\d*$/.test(text)) {
    const message = `protoc reads a number with a leading zero as octal, which ${shorten(text)} is not.`;
    yield refuse({ path, span }, message, "Remove the leading zero.", replace(span, text.replace(/^(-?)0+/, "$1")));
  } else if (text === "," && next?.text === "]") {
    yield refuse({ path, span }, "protoc allows no comma at the end of a list.", "Remove it.", replace(span, ""));
  } else if (isString(span)) {
    const unknown = [...text.matchAll(ESCAPE)].find((match) => match[1])?.[1];
    if (unknown) {
      const message = `protoc does not know the escape ${unknown} in a string.`;
      yield refuse({ path, span }, message, `For a backslash, write \\${unknown}.`);
    }
    if (text.includes("\n")) {
      const fix = "Write \\n, or end the string and start another on the next line.";
      yield refuse({ path, span }, "protoc does not let a string run over the end of a line.", fix);
    }
  }
}

const COMMENT = /\/\/.*|\/\*[\s\S]*?\*\//g;

/** `gap` is the text between two tokens. */
function* checkComments(gap: Span, path: string): Iterable<Refusal> {
  for (const { 0: comment, index } of gap.source.text.slice(gap.start, gap.end).matchAll(COMMENT)) {
    const inner = comment.startsWith("/*") ? comment.indexOf("/*", 2) : -1;
    if (inner === -1) continue;
    const start = gap.start + index + inner;
    const span = { source: gap.source, start, end: start + 2 };
    yield refuse({ path, span }, "protoc allows no /* inside a /* */ comment.", "Use // for this comment.");
  }
}
