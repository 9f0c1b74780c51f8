import { isText } from "../../framing/diagnose.js";
import { isJsonText } from "../stream/json-texts.js";
import { CERTAIN, type Head, type Match, type ReadContext, SAMPLE_BYTES } from "../stream/reader.js";
import { measureMessage } from "../stream/schema-help.js";
import { LABEL } from "./columns.js";
import { DUMP_LOG_LINE } from "./dump-log.js";
import { startsProtobufLines } from "./protobuf-lines.js";
import { findSeparator } from "./separated.js";
import { findUnlabelledValue } from "./unlabelled.js";
import { breakLength, fitsExactly, isFramedAt, isNullAt, TAB } from "./values.js";

/** How much a shell's prompt and the consumer's warnings may take before the first record. */
export const MAX_PREAMBLE = 8192;

export function findLayout(text: string): "labelled" | "dump-log" | undefined {
  for (const line of text.slice(0, MAX_PREAMBLE).split("\n")) {
    if (DUMP_LOG_LINE.test(line) && !line.startsWith("Dumping")) return "dump-log";
    if (LABEL.test(line) && (line.includes("\t") || /^\w+Time:\d{13}/.test(line))) return "labelled";
    // A label after binary bytes is inside a message.
    if (line.includes("\0")) break;
  }
  return undefined;
}

/** A dump often starts at the bad records, so a few more are looked at. */
const MAX_RECORDS = 8;

/** Without labels, only a tab and then a value that fills the rest of its line show the columns. */
export async function detectKeyColumn(
  { bytes, isFinal }: Pick<Head, "bytes" | "isFinal">,
  context: ReadContext,
): Promise<Match | undefined> {
  if (!bytes.subarray(0, MAX_PREAMBLE).includes(TAB)) return undefined;
  let rest = bytes.subarray(0, SAMPLE_BYTES);
  for (let count = 0; count < MAX_RECORDS; count++) {
    const bounds = await findUnlabelledValue({ ...context, bytes: rest, isFinal: true });
    if (!bounds || bounds.start === 0) break;
    const [key, value] = [rest.subarray(0, bounds.start - 1), rest.subarray(bounds.start, bounds.end)];
    const lineBreak = breakLength(rest, bounds.end);
    const [isFramed, isTextKey] = [!context.isBare && isFramedAt(value, 0), isText(key)];
    if (isTextKey && isIndentation(key)) break;
    if (isTextKey && (isFramed ? value[0] === 0 : isTextValue(value))) return lineBreak > 0 || isFinal ? CERTAIN : {};

    // With a binary key or a bare value, the same bytes could be messages without any column.
    const mayFit = isFramed || (context.mayBeBare && !isText(value));
    const fits = isTextValue(value) || (mayFit && (await fitsExactly(context.help, value, 0, value.length, !isFramed)));
    if (fits && lineBreak > 0) {
      const hasFramedKey = isFramed && isFramedAt(key, 0) && (await fitsExactly(context.help, key, 0, key.length));
      return hasFramedKey || !(await startsWithValue(bytes, context)) ? {} : undefined;
    }
    if (!isTextKey) break;
    rest = rest.subarray(bounds.end + lineBreak);
  }
  return undefined;
}

export async function detectSeparator({ bytes }: Head, context: ReadContext): Promise<Match | undefined> {
  return (await chooseSeparator(bytes, context, false)) ? {} : undefined;
}

/** The separator, if it is no tab. A bare message could hold text and zeros in the same way, and comes first. */
export async function chooseSeparator(
  bytes: Buffer,
  context: ReadContext,
  isNamed: boolean,
): Promise<string | undefined> {
  const text = bytes.toString("latin1", 0, MAX_PREAMBLE);
  const separator = context.isBare ? undefined : findSeparator(text, isNamed);
  return separator && (LABEL.test(text) || !(await startsWithValue(bytes, context))) ? separator : undefined;
}

function isTextValue(value: Buffer): boolean {
  if (value[0] === 0x7b) return isJsonText(value);
  return isNullAt(value, 0) || /^\\x[\dA-F]{2}/.test(value.toString("latin1", 0, 4));
}

/** Indented JSON and stack traces have tabs too. */
function isIndentation(key: Buffer): boolean {
  const [start, end] = [key.toString("latin1", 0, 64), key.subarray(-64).toString("latin1")];
  return /^\s*$|^\s*[[{]\s*\n/.test(start) || /[:,[]\s*$|\n\s*$/.test(end);
}

/** For an input that is known to be the consumer's: whether any column comes before the values. */
export async function hasColumns(bytes: Buffer, context: ReadContext): Promise<boolean> {
  if (await detectKeyColumn({ bytes, isFinal: true }, context)) return true;
  return bytes.includes(TAB) && !(await startsWithValue(bytes, context));
}

/** Whether the bytes read as messages from their start, as they do without any column. */
async function startsWithValue(bytes: Buffer, { help, mayBeBare }: ReadContext): Promise<boolean> {
  if (await startsProtobufLines(bytes, help)) return true;
  const isFramed = isFramedAt(bytes, 0);
  if (!isFramed && !mayBeBare) return false;
  const { end } = await measureMessage(help, bytes, 0, !isFramed);
  if (typeof end !== "number") {
    const ends = [bytes.length, bytes.length - breakLength(bytes, bytes.length - 1)];
    return (await Promise.all(ends.map((at) => fitsExactly(help, bytes, 0, at, !isFramed)))).some(Boolean);
  }
  const next = end + breakLength(bytes, end);
  if (next === bytes.length || !isFramed) return next === bytes.length || bytes[end] !== TAB;
  return isNullAt(bytes, next) || (isFramedAt(bytes, next) && bytes.readInt32BE(1) !== 0);
}
