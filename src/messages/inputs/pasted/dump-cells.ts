// The ways in which xxd, od, hexdump and their like print the bytes of one row.

export interface CellStyle {
  /** For a warning: "hex words with swapped bytes". */
  readonly name: string;
  /** Each cell is a little-endian word, and the last one may be padded with zeros. */
  readonly isSwapped?: boolean;
  /** Reads what follows a row's offset, without any column of text. */
  read(cells: string): Buffer | undefined;
}

function wordsOf(cells: string): string[] {
  return cells.trim().split(/\s+/);
}

function readHex(cells: string, isSwapped: boolean): Buffer | undefined {
  const words = wordsOf(cells);
  const width = words[0]?.length ?? 0;
  const fits = (word: string, index: number): boolean =>
    word.length % 2 === 0 &&
    /^[\da-f]+$/i.test(word) &&
    (word.length === width || (index === words.length - 1 && word.length < width));
  if (!words.every(fits) || (isSwapped && words.length > 1 && ![4, 8, 16].includes(width))) return undefined;
  return Buffer.concat(
    words.map((word) => (isSwapped ? Buffer.from(word, "hex").reverse() : Buffer.from(word, "hex"))),
  );
}

function readNumbers(cells: string, pattern: RegExp, radix: number, size: 1 | 2): Buffer | undefined {
  const words = wordsOf(cells);
  const numbers = words.map((word) => (pattern.test(word) ? Number.parseInt(word, radix) : Number.NaN));
  if (!numbers.every((number) => number >= -128 && number < 256 ** size)) return undefined;
  return Buffer.from(size === 1 ? numbers : numbers.flatMap((number) => [number, number >> 8]));
}

/** od aligns decimals in columns of at least four characters, so a number of two digits has two spaces before it. */
function hasWideColumns(cells: string): boolean {
  return !/\S \S\S?( |$)/.test(cells);
}

const NAMED_CHARACTERS: Readonly<Record<string, number>> = {
  "\\0": 0,
  "\\a": 7,
  "\\b": 8,
  "\\t": 9,
  "\\n": 10,
  "\\v": 11,
  "\\f": 12,
  "\\r": 13,
  "": 0x20,
};

/** The bytes that have neither a name nor a printable character. */
const OCTAL_CHARACTER = /^(00[1-6]|01[67]|0[23][0-7]|177|[23][0-7]{2})$/;

/** `od -c` gives each byte four columns. A space is blank, so those at the end of a row may have been trimmed. */
function readCharacters(cells: string): Buffer | undefined {
  const columns = cells.match(/.{1,4}/g) ?? [];
  const numbers = columns.map((column) => {
    const cell = column.trimStart();
    if (column.length < 4 || column[0] !== " ") return undefined;
    return (
      NAMED_CHARACTERS[cell] ??
      (OCTAL_CHARACTER.test(cell) ? Number.parseInt(cell, 8) : /^[!-~]$/.test(cell) ? cell.charCodeAt(0) : undefined)
    );
  });
  return numbers.every((number) => number !== undefined) ? Buffer.from(numbers) : undefined;
}

export const HEX: CellStyle = {
  name: "hex",
  read: (cells) => (/^( {2,}\S\S){3}/.test(cells) ? undefined : readHex(cells, false)),
};
export const SWAPPED_HEX: CellStyle = {
  name: "hex words with swapped bytes",
  isSwapped: true,
  read: (cells) => readHex(cells, true),
};
export const CHARACTERS: CellStyle = { name: "characters", read: readCharacters };

/** Without other evidence, the first style that fits is taken. */
export const CELL_STYLES: readonly CellStyle[] = [
  {
    name: "octal words with swapped bytes",
    isSwapped: true,
    read: (cells) => readNumbers(cells, /^[01][0-7]{5}$/, 8, 2),
  },
  HEX,
  SWAPPED_HEX,
  { name: "octal bytes", read: (cells) => readNumbers(cells, /^[0-7]{3}$/, 8, 1) },
  {
    name: "decimal bytes",
    read: (cells) => (hasWideColumns(cells) ? readNumbers(cells, /^(0|-?[1-9]\d*)$/, 10, 1) : undefined),
  },
  {
    name: "decimal words with swapped bytes",
    isSwapped: true,
    read: (cells) => (/^( +\d{5})+$|^( [ \d]{4}\d)+$/.test(cells) ? readNumbers(cells, /^\d+$/, 10, 2) : undefined),
  },
  CHARACTERS,
];
