// Bytes as a list of numbers: Java, Kotlin, Scala, C#, C, Go, Rust, Python, Node and Spark.
import { counted } from "../../../text/wording.js";
import { CUT_OFF, type Literal, matchAt, type Notation } from "./literal.js";

/** What only a list of bytes has before it. */
const TYPED =
  /<(?:Slow)?Buffer\b|\b(?:Buffer|U?[Ii]nt8Array)(?:\(\d+\) (?:\[Uint8Array\] )?|\(|\.from\()\[|"Buffer",\s{0,64}"data":\s?\[|\[\d*\](?:byte|uint8)\{|\b(?:s?byte|char) ?\w{0,99}\[\d*\](?: \w{1,99})?(?: = )?\s?\{|\b(?:u?byteArrayOf|Array\[Byte\])\(|\bdata \[\[/;
export const LIST_OPENER = new RegExp(`${TYPED.source}|\\bArray\\(|[[{]`);

const ITEM = /(?:\((?:s?byte|Byte)\) ?)?\(?(-?(?:0x)?[\da-f]+)(?:_?[ui]8|u)?(?:\)?\.toU?Byte(?:\(\))?)?(?![\w:-])/iy;
const GAP = /[\s,]*/y;
const CLOSER = /[\]}>)]/y;
const ELLIPSIS = /(?:\.\.\.|\xe2\x80\xa6)(?: (\d+) more (?:byte|item)s?)?\s*[\]}>)]?/y;

export const numberList: Notation = {
  opener: LIST_OPENER,
  read(text, start, opener) {
    const isDistinct = opener.length > 1 && opener !== "Array(";
    const { items, end: itemsEnd } = scanItems(text, start + opener.length);
    const [cut, closer] = [matchAt(ELLIPSIS, text, itemsEnd), matchAt(CLOSER, text, itemsEnd)];
    const isOpen = itemsEnd === text.length;
    if (!(cut || closer || isOpen) || (items.length === 0 && !(isDistinct && closer))) return undefined;
    const end = itemsEnd + ((cut ?? closer)?.[0].length ?? 0);
    // A cut may fall inside the last number.
    if (!closer && !cut?.[1] && items.length > 1) items.pop();
    const literal = {
      end,
      isDistinct,
      ...readNumbers(items, opener.startsWith("<"), text.slice(start, end).includes(",")),
    };
    if (cut) return { ...literal, loss: describeCut(opener, cut[1], items) };
    const declared = Number(/Array\((\d+)\)|Buffer\((\d+)\)/.exec(opener)?.slice(1).join("") ?? items.length);
    return isOpen || declared !== items.length ? { ...literal, loss: CUT_OFF } : literal;
  },
};

/** Reads numbers for as long as they come. Whatever closes the list is at `end`. */
export function scanItems(text: string, start: number): { items: string[]; end: number } {
  const items: string[] = [];
  for (let at = start; ; ) {
    at += matchAt(GAP, text, at)?.[0].length ?? 0;
    const item = matchAt(ITEM, text, at);
    if (!item) return { items, end: at };
    items.push(item[1] as string);
    at += item[0].length;
  }
}

const AMBIGUOUS =
  "These numbers could be hex, as Spark prints them, or decimal, as Go does. Put commas between decimals, or take the brackets off hex.";

/** Hex shows by a letter or by a leading zero. Decimals show by a sign, by a width other than two, or by commas. */
export function readNumbers(
  items: readonly string[],
  isKnownHex: boolean,
  hasCommas: boolean,
): Pick<Literal, "bytes" | "fault"> {
  const plain = items.filter((item) => !/^-?0x/i.test(item));
  const isHex = isKnownHex || plain.some((item) => /[a-f]|^0\d$/i.test(item));
  const numbers = items.map((item) => Number.parseInt(item, isHex || /x/i.test(item) ? 16 : 10));
  const bytes = Buffer.from(numbers);
  const wrong = items.find(
    (item, index) => !((numbers[index] as number) >= -128 && (numbers[index] as number) <= 255) || /^0\d\d/.test(item),
  );
  if (wrong !== undefined)
    return {
      bytes,
      fault: `This list holds ${wrong.slice(0, 20)}, which is not a byte in ${isHex ? "hex" : "decimal"}.`,
    };
  const isAmbiguous = !isHex && !hasCommas && plain.length > 0 && plain.every((item) => /^\d\d$/.test(item));
  return isAmbiguous ? { bytes, fault: AMBIGUOUS } : { bytes };
}

function describeCut(opener: string, missing: string | undefined, items: readonly string[]): string {
  if (missing)
    return `Node has left out the last ${counted(Number(missing), "byte")}. Print Buffer.from(value).toString("base64") instead.`;
  const isSpark = opener === "[" && items.every((item) => /^[\dA-F]{2}$/.test(item));
  return isSpark ? "Spark has cut these bytes short. Print them with show(truncate=False)." : CUT_OFF;
}
