// Splits framed Protobuf messages that a consumer printed with a newline after each. That byte is also the commonest
// tag, but between two fields it cannot come before two zeros: they would be an empty field, and then the tag 0.
import { toSlice } from "../../../formats/shared/wire/reader.js";
import { NEWLINE } from "../../../formats/shared/wire/writer.js";
import { damage, type Entry, note, THE_LIMIT } from "../../records/record.js";
import { CONSUMER_TRAILER, TRAILER_NOTE } from "../stream/lines.js";
import { fieldBoundaries } from "../stream/protobuf-fields.js";
import type { ReadContext } from "../stream/reader.js";
import { measureMessage, type SchemaHelp } from "../stream/schema-help.js";
import type { Window } from "../stream/window.js";
import { isFramedAt } from "./values.js";

const LOOKAHEAD = 64;

/** Whether the bytes start, after any tombstones, with a framed Protobuf message and then another line. */
export async function startsProtobufLines(sample: Buffer, help: SchemaHelp): Promise<boolean> {
  const bytes = sample.subarray(/^(null\n)*/.exec(sample.toString("latin1", 0, 8192))?.[0].length);
  if (bytes[0] !== 0 || !isFramedAt(bytes, 0)) return false;
  const { end, prefix } = await measureMessage(help, bytes);
  return end === "unknown" && new LineFinder(prefix, false).findNext(bytes, 0) >= 0;
}

export async function* readProtobufLines(window: Window, { file, help }: ReadContext): AsyncGenerator<Entry[]> {
  let entries: Entry[] = [];
  for (let message = 1; (await window.fill(LOOKAHEAD)) || window.bytes.length > 0; message++) {
    const position = { file, message, byte: window.offset };
    const finder = window.bytes[0] === 0 && new LineFinder((await measureMessage(help, window.bytes)).prefix, true);
    const line = await window.takeUntil((bytes, from) =>
      finder ? finder.findNext(bytes, from) : bytes.indexOf(NEWLINE, from) + 1 || -1,
    );
    const value = line.at(-1) === NEWLINE ? line.subarray(0, -1) : line;
    const start = line.toString("latin1", 0, LOOKAHEAD);
    if (value === line && !window.ended) entries.push(damage(position, `No message ends within ${THE_LIMIT}.`, line));
    else if (CONSUMER_TRAILER.test(start)) entries.push(note(TRAILER_NOTE, { file }));
    else entries.push({ kind: "record", position, value: /^(null|NULL)?\n$/.test(start) ? null : toSlice(value) });
    if (entries.length < 1024 && window.bytes.length > 1024) continue;
    yield entries;
    entries = [];
  }
}

class LineFinder {
  /** The boundary up to which the current message has been searched, so that more bytes do not start the walk again. */
  private searched = 0;

  /** If the input is known to have lines, a damaged message ends where the next line has its prefix. */
  constructor(
    private readonly prefixLength: number,
    private readonly hasLines: boolean,
  ) {}

  /** Where the line after the first message starts, or -1. */
  findNext(bytes: Buffer, from: number): number {
    const { prefixLength, hasLines } = this;
    const prefix = bytes.toString("latin1", 0, Math.max(3, prefixLength));
    let next = -1;
    for (const at of fieldBoundaries(bytes, this.searched || prefixLength, bytes.length, this.searched === 0)) {
      if (bytes[at] === NEWLINE && startsLine(bytes.toString("latin1", at + 1, at + LOOKAHEAD), prefix)) next = at + 1;
      if (next >= 0) break;
      if (at + LOOKAHEAD <= bytes.length) this.searched = at;
    }
    const before = next < 0 ? bytes : bytes.subarray(0, next);
    const repeat = hasLines ? before.indexOf(`\n${prefix}`, Math.max(from, prefixLength), "latin1") : -1;
    return repeat < 0 ? next : repeat + 1;
  }
}

/** Tombstones could be the start of a field, so they count only before a whole prefix, or at the end. */
function startsLine(text: string, prefix: string): boolean {
  const rest = text.replace(/^((null|NULL)?\n)+/, "");
  if (text.startsWith("\0\0") || rest.startsWith(prefix) || CONSUMER_TRAILER.test(rest)) return true;
  return /^null\n/i.test(text) && (rest === "" || text.length - rest.length >= 10);
}
