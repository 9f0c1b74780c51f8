// Bytes as text with backslash escapes: quoted by Python, Go, Ruby and Rust, or bare from Kafka's BytesDeserializer.
import { CUT_OFF, type Literal, matchAt, type Notation } from "./literal.js";

/** The next piece of a Python literal. A text has several lines only if they belong together. */
const NEXT_PIECE = /(?: ?\\)?\n[ \t]*(b["'])/y;

export const quoted: Notation = {
  opener: /(?<![\w\\])b?["']/,
  read(text, start, opener) {
    let last = readQuoted(text, start, opener);
    if (!last?.isDistinct) return last;
    const pieces = [last];
    for (let next = matchAt(NEXT_PIECE, text, last.end); next; next = matchAt(NEXT_PIECE, text, last.end)) {
      last = readQuoted(text, last.end + next[0].length - 2, next[1] as string) as Literal;
      pieces.push(last);
    }
    const [loss, doubt] = [pieces.find((each) => each.loss)?.loss, pieces.find((each) => each.doubt)?.doubt];
    return { ...last, loss, doubt, bytes: Buffer.concat(pieces.map(({ bytes }) => bytes)) };
  },
};

function readQuoted(text: string, start: number, opener: string): Literal | undefined {
  const [isDistinct, from] = [opener.length > 1, start + opener.length];
  const close = findClosingQuote(text, from, opener.at(-1) as string);
  const [body, isClosed] = [text.slice(from, close), text[close] === opener.at(-1)];
  if (!isDistinct && !/^\\(x|u00|0)/.test(body) && !(isClosed && /\\x[\da-f]{2}/i.test(body))) return undefined;
  // The quotes of a message may hold those of its bytes.
  if (!isDistinct && /\bb["']\\/.test(body) && !body.startsWith("\\")) return undefined;
  const literal = { end: close + Number(isClosed), isDistinct, bytes: readEscapes(body) };
  if (!isClosed) return { ...literal, loss: CUT_OFF };
  return isDecodedText(body, opener) ? { ...literal, doubt: DECODED_TEXT } : literal;
}

function findClosingQuote(text: string, from: number, quote: string): number {
  let at = from;
  while (at < text.length && text[at] !== quote && text[at] !== "\n") at += text[at] === "\\" ? 2 : 1;
  return Math.min(at, text.length);
}

const DECODED_TEXT =
  "These bytes were printed as a string, which does not show its encoding, and are read as UTF-8. Print the bytes themselves, or their base64.";

/** Go and Ruby print a character for its UTF-8 bytes. A string of another language may have come from Latin-1. */
function isDecodedText(body: string, opener: string): boolean {
  const hasCharacters = /[\x80-\xff]|\\u(?!00[0-7])/.test(body);
  return hasCharacters && (opener !== '"' || !body.includes("\\x"));
}

const SINGLE_LETTERS: Readonly<Record<string, string>> = {
  a: "\x07",
  b: "\b",
  e: "\x1b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
};
const ESCAPE =
  /\\(?:x([\da-fA-F]{2})|u([dD][89abAB][\da-fA-F]{2})\\u([\da-fA-F]{4})|u([\da-fA-F]{4})|U([\da-fA-F]{8})|u\{([\da-fA-F]{1,6})\}|([0-7]{1,3})|([abefnrtv\\'"#/]))/g;

/** `body` has one character for each byte. An unknown escape keeps its backslash, as in Python. */
function readEscapes(body: string): Buffer {
  // Rust prints a zero as \0 even before a digit, while octal escapes are printed with three digits.
  const hasShortZero = /\\0(?![0-7]{2})/.test(body.replaceAll("\\\\", ""));
  const toUtf8 = (text: string): string => Buffer.from(text).toString("latin1");
  const text = body.replace(
    ESCAPE,
    (whole, ...[hex, high, low, unit, long, braced, octal, letter]: (string | undefined)[]) => {
      if (hex) return String.fromCharCode(Number.parseInt(hex, 16));
      if (letter) return SINGLE_LETTERS[letter] ?? letter;
      if (octal)
        return hasShortZero && octal[0] === "0"
          ? `\0${octal.slice(1)}`
          : String.fromCharCode(Number.parseInt(octal, 8));
      if (high && low) return toUtf8(String.fromCharCode(Number.parseInt(high, 16), Number.parseInt(low, 16)));
      const codePoint = Number.parseInt(unit ?? long ?? braced ?? "", 16);
      return codePoint <= 0x10ffff ? toUtf8(String.fromCodePoint(codePoint)) : whole;
    },
  );
  return Buffer.from(text, "latin1");
}

const TWO_DIALECTS =
  "A backslash in these bytes is read as an escape, as Python prints it, but Kafka's BytesDeserializer prints it as itself. Print the message in base64.";

/** Reads escapes without quotes. Kafka's are all `\xHH` in capitals, and leave a backslash as it is; Python's are not. */
export function readUnquoted(body: string): Pick<Literal, "bytes" | "doubt"> {
  const asKafka = Buffer.from(
    body.replace(/\\x([\dA-F]{2})/g, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16))),
    "latin1",
  );
  const isLowerCase = /\\x([a-f][\da-f]|\d[a-f])/.test(body);
  if (isLowerCase) return { bytes: readEscapes(body) };
  const isUnlikePython = /\\x([A-F][\dA-F]|\d[A-F]|09)|\\([^nrtx']|$)/.test(body.replaceAll("\\\\", ""));
  const bytes = isUnlikePython ? asKafka : readEscapes(body);
  return bytes.equals(asKafka) ? { bytes } : { bytes, doubt: TWO_DIALECTS };
}

/** Nothing closes such a literal, so it runs to the end of the line, or to the next part of a logged record. */
export const unquoted: Notation = {
  opener: /(?<![^\s=:|(])\\x[\da-fA-F]{2}/,
  read(text, start) {
    const lineEnd = text.indexOf("\n", start);
    const rest = text.slice(start, lineEnd < 0 ? undefined : lineEnd);
    // Postgres has one \x before all the digits.
    const [digits] = /^\\x[\da-f]{4,}(?![^\s|,)])/.exec(rest) ?? [];
    if (digits && digits.length % 2 === 0 && (start > 0 || !rest.includes("\\x", 1)))
      return { end: start + digits.length, isDistinct: true, bytes: Buffer.from(digits.slice(2), "hex") };
    const next = start > 0 ? rest.search(/,? value ?[=:]|, partition: \d+$/) : -1;
    const isInRecord = next < 0 && rest.endsWith(")") && text.lastIndexOf("Record(", start) >= 0;
    const body = next >= 0 ? rest.slice(0, next) : isInRecord ? rest.slice(0, -1) : rest;
    return { end: start + body.length, isDistinct: true, ...readUnquoted(body) };
  },
};
