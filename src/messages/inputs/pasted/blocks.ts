// Groups pasted lines into blocks: the rows of one dump, a list or a Python literal that runs over several lines, or a single line.

import { parseRow, type Row, startsDump } from "./dump-rows.js";
import { findLiterals } from "./find-literals.js";
import { LIST_OPENER, scanItems } from "./number-lists.js";
import { WrappedDump } from "./wrapped-dump.js";

export type Block = { readonly line: number; readonly lines: string[] } & (
  | { readonly kind: "text" | "list" | "pieces" }
  | { readonly kind: "dump"; readonly rows: (Row | "*")[] }
  | { readonly kind: "wrapped"; readonly dump: WrappedDump }
);

export class BlockSplitter {
  /** The characters in the open block, which the caller keeps within the size limit. */
  size = 0;
  private open: Block | undefined;
  private previous = "";

  /** Returns the blocks that this line has ended. */
  add(text: string, line: number): Block[] {
    const ended: Block[] = [];
    if (!this.open || !continues(this.open, text)) {
      ended.push(...this.finish());
      this.open = startBlock(text, line, this.previous);
    }
    this.previous = text;
    this.size += text.length + 1;
    return isOpen(this.open) ? ended : [...ended, ...this.finish()];
  }

  finish(): Block[] {
    const { open } = this;
    [this.open, this.size] = [undefined, 0];
    return open ? [open] : [];
  }
}

function startBlock(text: string, line: number, previous: string): Block {
  if (opensPieces(text, previous)) return { kind: "pieces", line, lines: [text] };
  const row = parseRow(text);
  if (typeof row === "object" && startsDump(row, text)) return { kind: "dump", line, lines: [text], rows: [row] };
  const dump = WrappedDump.of(text);
  if (!dump) return { kind: opensList(text) ? "list" : "text", line, lines: [text] };
  return { kind: "wrapped", line, lines: dump.lines, dump };
}

function continues(block: Block, text: string): boolean {
  if (block.kind === "wrapped") return block.dump.add(text);
  if (block.kind === "pieces") {
    const pattern = block.lines[0]?.endsWith("\\") ? /^\s*b["']/ : /^\s+b["']/;
    return pattern.test(text) && block.lines.push(text) > 0;
  }
  if (block.kind === "dump") {
    const row = parseRow(text);
    const { offset } = block.rows[0] as Row;
    if (!row || (row !== "*" && (row.offset.length !== offset.length || row.offset === offset))) return false;
    block.rows.push(row);
  } else if (!isListRow(text) && !BUFFER_JSON.test(text)) return false;
  return block.lines.push(text) > 0;
}

function isOpen(block: Block): boolean {
  if (block.kind === "wrapped") return block.dump.isOpen;
  if (block.kind === "pieces")
    return (block.lines[0]?.endsWith("\\") ? /\\$/ : ENDS_IN_PIECE).test(block.lines.at(-1) as string);
  if (block.kind !== "list") return block.kind === "dump";
  const last = block.lines.at(-1) as string;
  return block.lines.length === 1 || BUFFER_JSON.test(last) || endsInItems(last, 0);
}

const ENDS_IN_PIECE = /["']( ?\\)?$/;

/** Python joins literals that follow each other, but across lines only inside brackets or after a backslash. */
function opensPieces(text: string, previous: string): boolean {
  if (!ENDS_IN_PIECE.test(text)) return false;
  const last = findLiterals(text).at(-1);
  if (!last || text[last.start] !== "b" || !/^( ?\\)?$/.test(text.slice(last.end))) return false;
  const before = last.before.trimEnd();
  if (last.start === last.before.length && before === "" && /[([,]$/.test(previous)) return true;
  return text.endsWith("\\") || /([([]|["']:)$/.test(before);
}

/** The lines of a Node Buffer in indented JSON, before its numbers. */
const BUFFER_JSON = /^\s*("type": "Buffer",|"data": \[)$/;
const ANY_LIST_OPENER = new RegExp(LIST_OPENER, "g");

function opensList(text: string): boolean {
  let end: number | undefined;
  for (const match of text.matchAll(ANY_LIST_OPENER)) end = match.index + match[0].length;
  return end !== undefined && endsInItems(text, end);
}

/** Whether only numbers follow, or Node's count of those that it has left out. */
function endsInItems(text: string, start: number): boolean {
  return /^(\.\.\. \d+ more items?)?$/.test(text.slice(scanItems(text, start).end));
}

function isListRow(text: string): boolean {
  return text.trim() !== "" && /^($|[\]}>)]|\.\.\.)/.test(text.slice(scanItems(text, 0).end));
}
