// Reads rows without offsets, as from `xxd -p`, `xxd -i` and `od -A n`. Only a full row shows that the next one continues it.
import { looksFramed } from "../../framing/frame.js";
import type { SchemaHelp } from "../stream/schema-help.js";
import { chooseReading, type DumpReading } from "./choose-reading.js";
import { CELL_STYLES, type CellStyle, CHARACTERS, HEX, SWAPPED_HEX } from "./dump-cells.js";
import { readRow } from "./dump-rows.js";
import { readNumbers, scanItems } from "./number-lists.js";

/** Numbers with commas or in decimal, as they are left when the brackets of a list are not copied. */
const LIST: CellStyle = {
  name: "a list",
  read(cells) {
    const { items, end } = scanItems(cells, 0);
    const { bytes, fault } = readNumbers(items, false, cells.includes(","));
    return end === cells.length && items.length > 1 - Number(/0x/.test(cells)) && !fault ? bytes : undefined;
  },
};

/** The heading of Format-Hex, which numbers the columns. */
const RULER = /^\s+00 01 02 03 04 05 06 07 {1,2}08 09 0A 0B 0C 0D 0E 0F\s*$/i;
const OD_ROW = /^ /;
/** The longest row of od has 16 cells of five characters, and a column of text. */
const MAX_OD_ROW = 100;

/** The styles in which a line without an offset can be read. od starts each row with a space. */
function findStyles(line: string): CellStyle[] {
  const isLikeOd = OD_ROW.test(line) && line.length <= MAX_OD_ROW && line.trim().length > 2;
  const fitting = (isLikeOd ? CELL_STYLES : [HEX]).filter(
    (style) => readCells(line, style) && (style !== SWAPPED_HEX || /^ \S/.test(line)),
  );
  return fitting.length === 0 && LIST.read(line) ? [LIST] : fitting;
}

function readCells(line: string, style: CellStyle): Buffer | undefined {
  if (style === CHARACTERS) return style.read(line);
  return style === LIST || !line.endsWith("<") ? style.read(line.trimEnd()) : readRow(line, style)?.bytes;
}

/** `xxd -p` wraps at 30 bytes, and od at 16. */
function isFull(line: string, style: CellStyle): boolean {
  if (style === LIST) return line.trimEnd().endsWith(",");
  return readCells(line, style)?.length === (/\S\s+\S/.test(line) ? 16 : 30);
}

export class WrappedDump {
  readonly lines: string[];

  /** A dump that starts with this line, if the line can be a row. */
  static of(line: string): WrappedDump | undefined {
    const styles = RULER.test(line) ? [] : findStyles(line);
    return styles.length > 0 ? new WrappedDump(line, styles) : undefined;
  }

  private constructor(
    first: string,
    private styles: readonly CellStyle[],
  ) {
    this.lines = [first];
  }

  /** Whether this is just what `--input hex` reads. */
  get isPlainHex(): boolean {
    const [line = "", second] = this.lines;
    const [style, other] = this.styles;
    const isPairs = style === LIST && scanItems(line, 0).items.every((item) => /^(0x)?[\da-f]{2}$/i.test(item));
    return second === undefined && other === undefined && (style === HEX || isPairs);
  }

  get isOpen(): boolean {
    const last = this.lines.at(-1) as string;
    return last === "*" || this.styles.some((style) => isFull(last, style));
  }

  /** Adds a line, unless it is no such row, or starts with the same prefix as the first and so is the next message. */
  add(line: string): boolean {
    if ((this.styles.includes(CHARACTERS) ? line : line.trim()) === "*") return this.lines.push("*") > 0;
    const styles = this.styles.filter((style) => {
      const [first, next] = [readCells(this.lines[0] as string, style), readCells(line, style)];
      return first && next?.length && !(looksFramed(first) && first.subarray(0, 5).equals(next.subarray(0, 5)));
    });
    if (styles.length === 0) return false;
    this.styles = styles;
    return this.lines.push(line) > 0;
  }

  /** The schema decides between styles, and whether the last byte of swapped words is padding. */
  async read(help: SchemaHelp): Promise<DumpReading> {
    const rows = this.lines.filter((line) => line !== "*");
    const readings = this.styles.flatMap((style) => {
      const bytes = Buffer.concat(rows.flatMap((row) => readCells(row, style) ?? []));
      return style.isSwapped && bytes.at(-1) === 0
        ? [
            { style, bytes },
            { style, bytes: bytes.subarray(0, -1) },
          ]
        : { style, bytes };
    });
    const { best, doubt } = await chooseReading(readings, help);
    const loss = rows.length < this.lines.length ? NO_COUNT : undefined;
    return { bytes: best?.bytes ?? Buffer.alloc(0), doubt, loss };
  }
}

const NO_COUNT = "This dump has * for repeated rows, and no offsets to count them by. Run od with -v.";
