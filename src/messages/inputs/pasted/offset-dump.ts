// Reads a dump whose rows start with offsets. Each style of cells is tried with each radix, and the offsets must add up.

import { MAX_BYTES, THE_LIMIT } from "../../records/record.js";
import type { SchemaHelp } from "../stream/schema-help.js";
import { type Candidate, chooseReading, type DumpReading, EXACT_DUMP, narrow } from "./choose-reading.js";
import { CELL_STYLES, type CellStyle, CHARACTERS, HEX, SWAPPED_HEX } from "./dump-cells.js";
import { cellWidth, type Row, type RowCells, readRow } from "./dump-rows.js";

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
    const fitting = (style === CHARACTERS ? [8, 10, 16] : radixes).flatMap(
      (radix) => tryStyle(rows, style, radix) ?? [],
    );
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
  let [length, hasLength] = [0, false];
  let matchesText: boolean | undefined;
  for (const [index, row] of rows.entries()) {
    if (row === "*") continue;
    if ([...row.offset].some((digit) => Number.parseInt(digit, 16) >= radix)) return undefined;
    const offset = Number.parseInt(row.offset, radix);
    if (offset > MAX_BYTES) return "too large";
    hasLength = index === rows.length - 1 && row.cells === "";
    const gap = { missing: offset - length, repeats: rows[index - 1] === "*", hasLength };
    const previous = fitToOffset(pieces.pop() ?? Buffer.alloc(0), gap, style, cellWidth(rows[0] as Row));
    const cells: RowCells | undefined = hasLength ? { bytes: Buffer.alloc(0) } : readRow(row.cells, style);
    if (!previous || !cells) return undefined;
    pieces.push(previous, cells.bytes);
    length = offset + cells.bytes.length;
    if (matchesText !== false) matchesText = cells.matchesText ?? matchesText;
  }
  return { style, bytes: Buffer.concat(pieces), matchesText, hasLength };
}

/** What lies between a row's bytes and the next offset. `hasLength`: that offset is the dump's last line. */
interface Gap {
  readonly missing: number;
  readonly repeats: boolean;
  readonly hasLength: boolean;
}

const OD_ROW_BYTES = 16;

/** A row's bytes up to the next offset: repeated for `*`, with their trimmed spaces, or without a word's padding. */
function fitToOffset(
  bytes: Buffer,
  { missing, repeats, hasLength }: Gap,
  style: CellStyle,
  width: number,
): Buffer | undefined {
  if (missing === 0) return bytes;
  if (missing < 0) {
    const wordBytes = width === 8 || width === 16 ? width / 2 : 2;
    const isPadding = style.isSwapped && hasLength && -missing < wordBytes && !bytes.subarray(missing).some(Boolean);
    return isPadding ? bytes.subarray(0, missing) : undefined;
  }
  const total = bytes.length + missing;
  const row = style === CHARACTERS ? Buffer.from(bytes.toString("latin1").padEnd(OD_ROW_BYTES), "latin1") : bytes;
  const fits = repeats ? hasLength || total % row.length === 0 : total <= row.length;
  return fits && row.length > 0 ? Buffer.alloc(total, row) : undefined;
}
