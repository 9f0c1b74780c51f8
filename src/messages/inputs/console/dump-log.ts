// kafka-dump-log --print-data-log prints keys and values as text, but beside their sizes, which show what was lost.
import { isAscii } from "node:buffer";
import { toSlice } from "../../../formats/shared/wire/reader.js";
import { NEWLINE } from "../../../formats/shared/wire/writer.js";
import type { Position } from "../../records/events.js";
import { damage, type Entry, note, THE_LIMIT } from "../../records/record.js";
import { countLines } from "../stream/lines.js";
import type { ReadContext } from "../stream/reader.js";
import type { Window } from "../stream/window.js";

export const DUMP_LOG_LINE = /^(Dumping \S|(Log s|S)tarting offset: \d|baseOffset: \d+ lastOffset: |\| offset: \d+ )/;
const RECORD =
  /^\| offset: (\d+) (?:isValid: \w+ crc: \w+ )?(?:\w+Time: (-?\d+) )?keySize: (-?\d+) valueSize: (-?\d+) (?:\w+Time: (-?\d+) )?.*?headerKeys: \[(.*?)\](?= key: | payload: | endTxnMarker| controlType|\s*$)/i;

const WAY_OUT = "Decode the .log file itself, which has every byte.";

export async function* readDumpLog(window: Window, context: ReadContext): AsyncGenerator<Entry[]> {
  let [line, entries]: [number, Entry[]] = [1, []];
  while (await window.fill(1)) {
    const { bytes } = window;
    const text = await window.takeUntil(findNextItem);
    const position = { file: context.file, line };
    line += countLines(text);
    if (window.bytes.length === 0 && !window.ended)
      entries.push(damage(position, `No record ends within ${THE_LIMIT}.`, text));
    else entries.push(...readItem(text, position, context));
    // Hand over what has been read whenever the window had to be filled.
    if (text.length < bytes.length) continue;
    yield entries;
    entries = [];
  }
  yield entries;
}

function findNextItem(bytes: Buffer, from: number): number {
  for (let at = bytes.indexOf(NEWLINE, from); at >= 0; at = bytes.indexOf(NEWLINE, at + 1))
    if (DUMP_LOG_LINE.test(bytes.toString("latin1", at + 1, at + 64))) return at + 1;
  return -1;
}

function readItem(bytes: Buffer, place: Position, { usesKeys }: ReadContext): Entry[] {
  const start = bytes.toString("latin1", 0, 4096);
  if (!start.startsWith("| ")) {
    if (/^baseOffset: .* isTransactional: true/.test(start))
      return [note(`The records of aborted transactions are in this dump too. ${WAY_OUT}`, place)];
    return DUMP_LOG_LINE.test(start) ? [] : [note("A line that kafka-dump-log did not print is passed over.", place)];
  }
  const [head, offset, early, keySize, valueSize, late, headerKeys] =
    RECORD.exec(start.split("\n", 1)[0] as string) ?? [];
  if (head === undefined)
    return [damage(place, `This record of kafka-dump-log has an unknown layout. ${WAY_OUT}`, bytes)];
  const rest = bytes.subarray(head.length, bytes.at(-1) === NEWLINE ? -1 : undefined);
  if (/^ (endTxnMarker|controlType)/.test(rest.toString("latin1", 0, 16))) return [];

  const position = { ...place, offset: Number(offset) };
  const keyEnd = Number(keySize) < 0 ? 0 : KEY.length + Number(keySize);
  const payloadAt = rest.indexOf(PAYLOAD, keyEnd);
  const key = rest.subarray(KEY.length, payloadAt < 0 ? undefined : payloadAt);
  const value = fitSize(payloadAt < 0 ? Buffer.alloc(0) : rest.subarray(payloadAt + PAYLOAD.length), Number(valueSize));
  const isKeyWhole = Number(keySize) < 0 || fitSize(key, Number(keySize)).length === Number(keySize);
  const loss =
    Number(valueSize) < 0 || value.length === Number(valueSize) ? undefined : payloadAt < 0 ? NO_PAYLOAD : REPLACED;
  const warnings = [
    // Where Java's output is ASCII, it prints one ? for each other byte, and the size still fits.
    !loss &&
      value.includes("?") &&
      isAscii(value) &&
      `kafka-dump-log may have printed ? for bytes that are not ASCII. ${WAY_OUT}`,
    usesKeys &&
      (headerKeys !== "" || !isKeyWhole) &&
      `Headers and binary keys are left out, since kafka-dump-log does not keep them. ${WAY_OUT}`,
  ];
  return [
    ...warnings.flatMap((text) => (text ? note(text, position) : [])),
    {
      kind: "record",
      position,
      timestamp: (early ?? late) === undefined ? undefined : Number(early ?? late),
      key: Number(keySize) < 0 ? null : isKeyWhole ? toSlice(key.subarray(0, Number(keySize))) : undefined,
      value: Number(valueSize) < 0 ? null : toSlice(value),
      loss,
    },
  ];
}

const [KEY, PAYLOAD] = [" key: ", " payload: "];
const NO_PAYLOAD = `kafka-dump-log has not printed this value. ${WAY_OUT}`;
const REPLACED = `kafka-dump-log has replaced the bytes that are not UTF-8, so they are lost. ${WAY_OUT}`;

/** Drops what is left of a line break, if the bytes then have their size. */
function fitSize(bytes: Buffer, size: number): Buffer {
  return bytes.length > size && /^[\r\n]+$/.test(bytes.toString("latin1", Math.max(0, size)))
    ? bytes.subarray(0, size)
    : bytes;
}
