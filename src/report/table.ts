import { stripVTControlCharacters } from "node:util";
import type { Terminal } from "./terminal.js";

/** A name that is wider than this pushes only its own row out of line. */
const MAX_CELL = 60;

/** Rows in aligned columns, under a bold heading. Cells may be coloured, and must already be plain text. */
export function tableLines(
  heading: readonly string[],
  rows: readonly (readonly string[])[],
  { paint }: Terminal,
): string[] {
  const all = [heading.map((title) => paint.bold(title)), ...rows];
  const widthOf = (cell = ""): number => stripVTControlCharacters(cell).length;
  const widths = heading.map((_, column) =>
    all.reduce((widest, row) => (widthOf(row[column]) > MAX_CELL ? widest : Math.max(widest, widthOf(row[column]))), 0),
  );
  const padded = (cell: string, column: number): string =>
    cell + " ".repeat(Math.max(0, (widths[column] ?? 0) - widthOf(cell)));
  return all.map((row) => row.map(padded).join("  ").trimEnd());
}
