import { fromBase64 } from "../../../formats/shared/wire/json-values.js";
import { toSlice } from "../../../formats/shared/wire/reader.js";
import { looksFramed } from "../../framing/frame.js";
import type { Position } from "../../records/events.js";
import { damage, type Entry, note } from "../../records/record.js";
import { CONSUMER_TRAILER, isTombstone } from "../stream/lines.js";
import type { ReadContext } from "../stream/reader.js";
import { Window } from "../stream/window.js";
import type { Block } from "./blocks.js";
import type { DumpReading } from "./choose-reading.js";
import { readUnquoted } from "./escapes.js";
import { findLiterals } from "./find-literals.js";
import { KEY_FAILED, KEY_PASSED_OVER, type PastedLine, readLine, standsAlone } from "./line-records.js";
import { readOffsetDump } from "./offset-dump.js";
import { RecordLines } from "./record-lines.js";

/** Turns blocks into entries, and keeps what one line says about the next: a table's headings, or an exception's subject. */
export class PasteScanner {
  /** The lines that have text which is not bytes. */
  readonly passedOver = { count: 0, first: 0 };
  private columns: readonly string[] | undefined;
  private isAboutKey = false;
  private followsKeyHeading = false;
  private isUnquoted = false;
  private readonly records = new RecordLines();
  private lastValue: Buffer | undefined;

  constructor(private readonly context: ReadContext) {}

  /** The characters that wait for the rest of their record. */
  get size(): number {
    return this.records.size;
  }

  /** Returns the blocks that are ready for `read`. `undefined` ends the input. */
  join(block: Block | undefined): Block[] {
    if (!block) return this.records.finish();
    return this.isUnquoted ? [block] : this.records.add(block);
  }

  async *read(block: Block): AsyncGenerator<Entry> {
    const position = { file: this.context.file, line: block.line };
    const { followsKeyHeading } = this;
    const text = block.lines.join("\n");
    if (text.trim() !== "") this.followsKeyHeading = !this.isUnquoted && KEY_HEADING.test(text.slice(-20));
    if (
      followsKeyHeading &&
      (block.kind === "dump" || block.kind === "wrapped" || standsAlone({ text, literals: findLiterals(text) }))
    )
      return yield note(KEY_PASSED_OVER, position);
    if (block.kind === "dump")
      return yield* this.readDump(await readOffsetDump(block.rows, this.context.help), block, position);
    if (block.kind === "wrapped" && !this.isUnquoted) {
      const reading = await block.dump.read(this.context.help);
      // A number on a line of its own, in a log, is no message.
      const isStray =
        this.passedOver.count > 0 &&
        block.lines.length === 1 &&
        !looksFramed(reading.bytes) &&
        reading.bytes.length < 5;
      if (isStray) return this.passOver(block.line);
      if (block.lines.length > 1) yield note(JOINED, position);
      return yield* this.readDump(reading, block, position, block.lines.length === 1);
    }
    yield* this.readText(text, position);
  }

  /** A dump shows a file, which may hold several messages. */
  private async *readDump(
    { bytes, fault, loss, doubt }: DumpReading,
    { lines }: Block,
    position: Position,
    isOneMessage = false,
  ): AsyncGenerator<Entry> {
    if (fault) return yield damage(position, fault, Buffer.from(lines.join("\n"), "latin1"));
    if (doubt) yield note(doubt, position);
    if (loss || isOneMessage) return yield { kind: "record", position, value: toSlice(bytes), loss };
    for await (const entries of this.context.readAs(Window.on(bytes), ["container", "length-prefixed", "raw"]))
      for (const entry of entries) yield { ...entry, position: { ...entry.position, ...position } };
  }

  private readText(written: string, position: Position & { line: number }): Entry[] {
    const text = unwrapJsonLog(written);
    const trimmed = text.trim();
    if (/^[\]});,]*$/.test(trimmed) && !(this.isUnquoted && trimmed)) return [];
    if (isTombstone(trimmed)) return [{ kind: "record", position, value: null }];
    if (!text.includes("|") && !trimmed.startsWith("+-") && !trimmed.startsWith("--")) this.columns = undefined;
    const line = this.findBytes(text, position);
    const entries = this.isRepeat(line) ? [] : readLine(line);
    const isAlone = standsAlone(line);
    if (!isAlone) this.passOver(position.line, text.split("\n").length);
    if (line.literals.length === 0 && /(^|\|) *(key|value) *(\||$)/.test(text) && text.includes("|"))
      this.columns = text.split("|").map((heading) => heading.trim());
    this.lastValue = line.literals.findLast(({ bytes }) => bytes.length > 1)?.bytes ?? this.lastValue;
    if (/deserializing (key|value|key\/value) for/i.test(text)) this.isAboutKey = /deserializing key for/i.test(text);
    return this.isAboutKey && entries.length > 0 ? [note(KEY_FAILED, position), ...entries] : entries;
  }

  /** A stack trace quotes the bytes again in its causes, and Jackson quotes their start as text. */
  private isRepeat({ text, literals }: PastedLine): boolean {
    if (/^\s*at \[Source: /.test(text)) return this.lastValue !== undefined;
    return /^\s*Caused by:/.test(text) && literals.some(({ bytes }) => this.lastValue?.equals(bytes));
  }

  /** BytesDeserializer prints a message a line with nothing around it, so after one such line any text is a message. */
  private findBytes(text: string, position: Position): PastedLine {
    const whole = (reading: DumpReading): PastedLine => ({
      text,
      position,
      literals: [{ ...reading, start: 0, end: text.length, before: "", isDistinct: true }],
    });
    if (this.isUnquoted && !CONSUMER_TRAILER.test(text)) return whole(readUnquoted(text));
    const literals = findLiterals(text);
    const [first] = literals;
    const isEscaped =
      !text.includes("\n") &&
      text.includes("\\x", 1) &&
      (first ? first.start === 0 && text.startsWith("\\x") : this.context.mayBeBare);
    if (isEscaped) this.isUnquoted = this.passedOver.count === 0;
    if (isEscaped && !first) return whole(readUnquoted(text));
    const base64 = first ? undefined : fromBase64(text.trim());
    return base64 && base64[0] === 0 && looksFramed(base64)
      ? whole({ bytes: base64 })
      : { text, position, literals, columns: this.columns };
  }

  private passOver(line: number, count = 1): void {
    if (this.passedOver.count === 0) this.passedOver.first = line;
    this.passedOver.count += count;
  }
}

/** A line that ends as `Key:` or `>>> message.key()` does, and so names the bytes below it. */
const KEY_HEADING = /\bkey(\(\))?[):\s]*$/i;
const JOINED = "Lines of full width are joined, as xxd and od wrap them. If each line is a message, give --input hex.";

/** In a log of JSON lines, the backslashes and quotes of a literal are escaped once more. */
function unwrapJsonLog(text: string): string {
  return /^\s*\{"/.test(text) && text.includes("\\\\x") ? text.replace(/\\(["\\/])/g, "$1") : text;
}
