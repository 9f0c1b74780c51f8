// Takes one row of a dump apart: its offset, its cells and its column of text.
import { CELL_STYLES, type CellStyle, CHARACTERS, HEX, SWAPPED_HEX } from "./dump-cells.js";

/** No tool prints longer rows, and the limit keeps the work on each linear. */
const MAX_ROW_LENGTH = 2000;
const ROW = /^\s*(?:\||0x)?([\da-f]{4,16})([:|]|(?= |$))(.*)$/is;

export interface Row {
  readonly offset: string;
  readonly hasColon: boolean;
  readonly cells: string;
}

/** A row, or `*`, which stands for rows that repeat the one before. */
export function parseRow(line: string): Row | "*" | undefined {
  if (line.length > MAX_ROW_LENGTH) return undefined;
  if (line.trim() === "*") return "*";
  const [, offset, mark, cells = ""] = ROW.exec(line.trimEnd()) ?? [];
  return offset === undefined ? undefined : { offset, hasColon: mark === ":", cells };
}

/** Whether a line is the first row of a dump. Plain hex can start with zeros too, and so can a row without an offset. */
export function startsDump(row: Row, line: string): boolean {
  const { offset, hasColon, cells } = row;
  if (/[^0]/.test(offset) || !cells.startsWith(" ")) return false;
  // Of the offsets that are followed like a group of hex, only the six digits of `od -A x` have an even length.
  const isLikeHex = !hasColon && offset.length % 2 === 0 && /^( [\da-f]+)+$/i.test(cells);
  const isOdRow =
    offset.length === 6 && [2, 3, 4, 6].includes(cellWidth(row)) && cells.length >= 12 && !/^ \S/.test(line);
  return (!isLikeHex || isOdRow) && CELL_STYLES.some((style) => readRow(cells, style));
}

export function cellWidth({ cells }: Row): number {
  return cells.trim().split(" ", 1)[0]?.length ?? 0;
}

export interface RowCells {
  readonly bytes: Buffer;
  /** Whether the row's column of text shows these bytes. Absent if there is no such column. */
  readonly matchesText?: boolean;
}

/** Reads a row's cells. Its column of text may look like cells too, and is told from them by showing the same bytes. */
export function readRow(row: string, style: CellStyle): RowCells | undefined {
  let mismatch: RowCells | undefined;
  for (const [cells, text] of splitBeforeText(row, style)) {
    const bytes = style.read(cells);
    if (!bytes) break;
    if (showsBytes(text, bytes) || (FENCED.test(text) && showsBytes(text.slice(1, -1), bytes)))
      return { bytes, matchesText: true };
    mismatch = { bytes, matchesText: false };
  }
  const bytes = style.read(row);
  return bytes ? { bytes } : mismatch;
}

const FENCED = /^\|.*\|$|^>.*<$/;
const GAP = /(?<=\S)(?: {2,}| ?(?=\|))/g;
/** No tool parts its cells by more wide gaps than this. */
const MAX_GAPS = 8;

/** The ways to split a row into cells and text. Only after hex may the text stand without a fence. */
function splitBeforeText(row: string, style: CellStyle): [cells: string, text: string][] {
  if (style === CHARACTERS) return [];
  const splits = [...row.matchAll(GAP)].map(({ index, 0: gap }): [string, string] => [
    row.slice(0, index),
    row.slice(index + gap.length),
  ]);
  const isHex = style === HEX || style === SWAPPED_HEX;
  return (isHex ? splits : splits.filter(([, text]) => FENCED.test(text))).slice(0, MAX_GAPS);
}

/** Tools differ in what they print for other bytes than printable ASCII, and some add spaces to the column. */
function showsBytes(text: string, bytes: Buffer): boolean {
  const filler = text.length === bytes.length ? "." : "";
  const normalize = (characters: string): string => characters.replace(/[^!-~]|\./g, filler);
  return normalize(text) === normalize(bytes.toString("latin1"));
}
