// Joins the lines of a record that was printed with a property on each, so that its key stays with its value.
import type { Block } from "./blocks.js";

const FIRST_PROPERTY = /^[\s[]*\{\s*["']?\w+["']?:/;
const PROPERTY = /^([\s[{]*)["']?(key|value|headers)["']?\s*[:=|]/i;
/** A longer object is a document rather than a record, and is read line by line. */
const MAX_BLOCKS = 256;

interface OpenRecord {
  readonly blocks: Block[];
  /** It has brackets around it. If not, it is a key's line, and only the next line can be its value. */
  readonly isObject: boolean;
  /** The indentation of the first line. */
  readonly margin: number;
  /** Where the names of the key and the value start. */
  column?: number;
  headersColumn?: number;
  valueLine?: number;
}

export class RecordLines {
  private open: OpenRecord | undefined;
  /** A value has come without a key before it, so a key may belong to the line above as well as the one below. */
  private hasLoneValue = false;

  /** The characters held back, which the caller keeps within the size limit. */
  size = 0;

  /** Returns the blocks that are complete. */
  add(block: Block): Block[] {
    const text = block.lines.join("\n");
    const [, before = "", written] = PROPERTY.exec(text) ?? [];
    const [name, margin] = [written?.toLowerCase(), text.search(/\S/)];
    const isText = block.kind !== "dump" && block.kind !== "wrapped";
    const ended = isText && this.open && continues(this.open, margin, name) ? [] : this.finish();
    if (!this.open) {
      const isObject = isText && opensObject(text);
      this.hasLoneValue ||= !isObject && name === "value";
      if (!isObject && (name !== "key" || this.hasLoneValue)) return [...ended, block];
      this.open = { blocks: [], isObject, margin };
    }
    const { open } = this;
    open.blocks.push(block);
    this.size += text.length;
    if (open.headersColumn === undefined || margin <= open.headersColumn) {
      open.headersColumn = name === "headers" ? before.length : undefined;
      if (name === "key" || name === "value") open.column ??= before.length;
      if (name === "value") open.valueLine ??= block.line;
    }
    return !open.isObject && name === "value" ? [...ended, ...this.finish()] : ended;
  }

  finish(): Block[] {
    const { blocks = [], valueLine } = this.open ?? {};
    [this.open, this.size] = [undefined, 0];
    if (valueLine === undefined) return blocks;
    return [{ kind: "text", line: valueLine, lines: blocks.flatMap(({ lines }) => lines) }];
  }
}

/** The bracket ends the line, or, as Python's `pprint` has it, comes before the first property. */
function opensObject(text: string): boolean {
  return /[{(]$/.test(text) || (FIRST_PROPERTY.test(text) && text.endsWith(",") && !text.endsWith("},"));
}

function continues(open: OpenRecord, margin: number, name: string | undefined): boolean {
  if (!open.isObject) return name === "value" && margin === open.margin;
  return open.blocks.length < MAX_BLOCKS && margin >= (open.column ?? open.margin + 1);
}
