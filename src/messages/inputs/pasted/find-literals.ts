import { fromBase64 } from "../../../formats/shared/wire/json-values.js";
import { quoted, unquoted } from "./escapes.js";
import type { Literal, Notation } from "./literal.js";
import { numberList } from "./number-lists.js";

/** .NET's `BitConverter.ToString`. */
const dashed: Notation = {
  opener: /(?<![\w-])[\da-fA-F]{2}-[\da-fA-F]{2}[\da-fA-F-]*(?![\w:-])/,
  read(_, start, opener) {
    const pairs = opener.split("-");
    if (pairs.some((pair) => pair.length !== 2)) return undefined;
    return { end: start + opener.length, isDistinct: false, bytes: Buffer.from(pairs.join(""), "hex") };
  },
};

/** Hex or base64 of a framed message. Ids and hashes look the same, so it counts only after a name such as `value`, or with `0x` in a table. */
const named: Notation = {
  opener:
    /(?<=(?:[Vv]alue|[Pp]ayload|[Dd]ata|[Bb]ytes|[Mm]essage|[Hh]ex|[Bb]ase64)\)?(?: ?[=:] ?| )["']?)(?:(?:0x)?0000|AAA)[\w+/=]{5,}|(?<=\| ?)0x0000[\da-fA-F]{6,}/,
  read(_, start, opener) {
    const digits = opener.replace(/^0x/, "");
    const isHex = digits.length % 2 === 0 && /^0[\da-f]+$/i.test(digits);
    const bytes = isHex ? Buffer.from(digits, "hex") : opener.startsWith("A") && fromBase64(opener);
    return bytes ? { end: start + opener.length, isDistinct: false, bytes } : undefined;
  },
};

const NOTATIONS: readonly Notation[] = [numberList, quoted, unquoted, dashed, named];
const ANY_OPENER = new RegExp(NOTATIONS.map(({ opener }) => `(${opener.source})`).join("|"), "g");

export interface PlacedLiteral extends Literal {
  readonly start: number;
  /** The text since the literal before it, which may say what the bytes are. */
  readonly before: string;
}

export function findLiterals(text: string): PlacedLiteral[] {
  const found: PlacedLiteral[] = [];
  ANY_OPENER.lastIndex = 0;
  for (let match = ANY_OPENER.exec(text); match; match = ANY_OPENER.exec(text)) {
    const notation = NOTATIONS[match.slice(1).findIndex((group) => group !== undefined)];
    const literal = notation?.read(text, match.index, match[0]);
    if (!literal) continue;
    found.push({ ...literal, start: match.index, before: text.slice(found.at(-1)?.end ?? 0, match.index) });
    ANY_OPENER.lastIndex = literal.end;
  }
  return found;
}
