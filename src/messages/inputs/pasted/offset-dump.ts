// Reads a dump whose rows start with offsets. Each style of cells is tried with each radix, and the offsets must add up.

import { MAX_BYTES, THE_LIMIT } from "../../records/record.js";
import type { SchemaHelp } from "../stream/schema-help.js";
import { type Candidate, chooseReading, type DumpReading, EXACT_DUMP, narrow } from "./choose-reading.js";
import { CELL_STYLES, type CellStyle, CHARACTERS, HEX, readRow, SWAPPED_HEX } from "./dump-cells.js";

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

function cellWidth({ cells }: Row): number {
  return cells.trim().split(" ", 1)[0]?.length ?? 0;
}

interface Attempt extends Candidate {
  /** Whether every column of text shows the bytes. Absent without such a column. */
  readonly matchesText?: boolean;
  readonly hasLength: boolean;
}

export async function readOffsetDump(rows: readonly (Row | "*")[], help: SchemaHelp): Promise<DumpReading> {
  const first = rows[0] as Row;
  // xxd, which has the colon, prints only hex. od's offsets have seven digits and are octal unless it is told otherwise.
  const styles = first.hasColon ? [HEX, SWAPPED_HEX] : CELL_STYLES;
  const radixes = first.offset.length === 7 ? [8, 16, 10] : [16, 10];
  const outcomes = styles.flatMap((style) => {
    const fitting = radixes.flatMap((radix) => tryStyle(rows, style, radix) ?? []);
    // A row of characters fits any larger length too, as if it had ended in spaces.
    return style === CHARACTERS && !rows.includes("*") ? fitting.slice(0, 1) : fitting;
  });
  let attempts = narrow(
    outcomes.filter((outcome) => typeof outcome === "object"),
    ({ matchesText }) => matchesText !== false,
  );
  // The words of od and hexdump are swapped. xxd swaps only with -e, whose words have four bytes.
  if (!first.hasColon) attempts = narrow(attempts, ({ style }) => style !== HEX || cellWidth(first) === 2);
  else if (cellWidth(first) === 4) attempts = narrow(attempts, ({ style }) => style === HEX);
  const { best, doubt } = await chooseReading(attempts, help);
  if (!best)
    return {
      bytes: Buffer.alloc(0),
      fault: outcomes.includes("too large") ? `This dump is beyond ${THE_LIMIT}.` : NO_LAYOUT,
    };
  return {
    bytes: best.bytes,
    doubt: doubt ?? describeDoubt(best),
    loss: rows.at(-1) === "*" ? ENDS_IN_REPEAT : undefined,
  };
}

const NO_LAYOUT = `The rows of this dump do not add up to their offsets, so some are missing or damaged, or the layout is unknown. ${EXACT_DUMP}`;
const ENDS_IN_REPEAT = "This dump ends in *, so its length is unknown. Paste its last line too.";

function describeDoubt({ style, bytes, matchesText, hasLength }: Attempt): string | undefined {
  if (matchesText === false) return "The column of text in this dump does not show its bytes, and is passed over.";
  if (!style.isSwapped || matchesText) return undefined;
  return !hasLength && bytes.at(-1) === 0
    ? `This dump lacks its last line, so its last zero may be padding. ${EXACT_DUMP}`
    : `This dump is read as ${style.name}, as a little-endian machine prints them.`;
}

function tryStyle(rows: readonly (Row | "*")[], style: CellStyle, radix: number): Attempt | "too large" | undefined {
  const pieces: Buffer[] = [];
  let [length, repeats, hasLength] = [0, false, false];
  let matchesText: boolean | undefined;
  for (const row of rows) {
    if (row === "*") {
      repeats = true;
      continue;
    }
    const offset = [...row.offset].every((digit) => Number.parseInt(digit, 16) < radix)
      ? Number.parseInt(row.offset, radix)
      : -1;
    const [missing, last = Buffer.alloc(0)] = [offset - length, pieces.at(-1)];
    const isLength = row === rows.at(-1) && row.cells === "";
    if (offset < 0) return undefined;
    if (repeats && missing > 0 && (isLength || missing % last.length === 0)) {
      if (offset > MAX_BYTES) return "too large";
      pieces.push(Buffer.alloc(missing, last));
    } else if (style === CHARACTERS && missing > 0 && last.length + missing <= 16)
      pieces.push(Buffer.alloc(missing, " "));
    else if (
      style.isSwapped &&
      isLength &&
      missing < 0 &&
      -missing < wordBytes(rows) &&
      last.subarray(missing).every((byte) => byte === 0)
    )
      pieces.splice(-1, 1, last.subarray(0, missing));
    else if (missing !== 0) return undefined;
    const cells =
      row.cells === "" && (isLength || style === CHARACTERS) ? { bytes: Buffer.alloc(0) } : readRow(row.cells, style);
    if (!cells) return undefined;
    pieces.push(cells.bytes);
    [length, repeats, hasLength] = [offset + cells.bytes.length, false, isLength];
    if (matchesText !== false && "matchesText" in cells) ({ matchesText } = cells);
  }
  return { style, bytes: Buffer.concat(pieces), matchesText, hasLength };
}

function wordBytes(rows: readonly (Row | "*")[]): number {
  const width = cellWidth(rows[0] as Row);
  return width === 8 || width === 16 ? width / 2 : 2;
}
