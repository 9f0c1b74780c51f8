// Finds where a record with labelled columns ends, and where in a record the value starts.
import { NEWLINE } from "../../../formats/shared/wire/writer.js";
import { isText } from "../../framing/diagnose.js";
import { isJsonText } from "../stream/json-texts.js";
import { CONSUMER_TRAILER } from "../stream/lines.js";
import type { ReadContext } from "../stream/reader.js";
import { measureMessage } from "../stream/schema-help.js";
import { LABEL, LOG_LINE } from "./columns.js";
import { breakLength, columnStarts, fitsExactly, isFramedAt, isNullAt, MAX_TRIES, TAB } from "./values.js";

/** Where a record's value starts and ends. A line break follows, unless the input ends. */
export interface ValueBounds {
  readonly start: number;
  readonly end: number;
}

export interface RecordSearch extends Pick<ReadContext, "help" | "mayBeBare" | "isBare"> {
  readonly bytes: Buffer;
  /** No more bytes will come. */
  readonly isFinal: boolean;
}

const NEXT_LABEL = new RegExp(`${LABEL.source}\\t`);

/** For a record with labelled columns, which end at `from`. The next record starts with a label too. */
export async function findLabelledValue(search: RecordSearch, from: number): Promise<ValueBounds | undefined> {
  const { bytes } = search;
  const nextRecord = findLine(bytes, from, (line) => NEXT_LABEL.test(line));
  const measured = await findMeasuredValue(search, from, nextRecord ?? bytes.length);
  if (measured) return measured;
  if (nextRecord === undefined && !search.isFinal) return undefined;
  return chooseValue(
    search,
    from,
    Math.max(from, findLastEnd(bytes.subarray(0, nextRecord === undefined ? undefined : nextRecord + 1), from)),
  );
}

/** Where the last record of these bytes ends: before what the consumer printed on stderr, or before the final newline. */
export function findLastEnd(bytes: Buffer, from: number): number {
  const stderr = findLine(bytes, from, (line) => CONSUMER_TRAILER.test(line) || LOG_LINE.test(line));
  return stderr ?? bytes.length - Number(bytes.at(-1) === NEWLINE);
}

/** The newline before the first line after `from` that passes the test. */
function findLine(bytes: Buffer, from: number, test: (lineStart: string) => boolean): number | undefined {
  for (let at = bytes.indexOf(NEWLINE, from); at >= 0; at = bytes.indexOf(NEWLINE, at + 1))
    if ((bytes[at + 1] ?? 0) > 0x40 && test(bytes.toString("latin1", at + 1, at + 64))) return at;
  return undefined;
}

/** The first framed message before `limit` whose schema says that it ends at a line break. One that ends at a tab is a key. */
async function findMeasuredValue(
  { bytes, help, isBare }: RecordSearch,
  from: number,
  limit: number,
): Promise<ValueBounds | undefined> {
  let [tries, keyEnd] = [0, from];
  for (const start of columnStarts(bytes, from, limit)) {
    if (start < keyEnd || isBare || !isFramedAt(bytes, start)) continue;
    const { end } = await measureMessage(help, bytes, start);
    if (typeof end === "number" && breakLength(bytes, end) > 0 && end <= limit) return { start, end };
    if (typeof end === "number" && bytes[end] === TAB) keyEnd = end;
    if (++tries === MAX_TRIES) break;
  }
  return undefined;
}

/** Picks the value in a record whose end is known: the one that fits, or else the last that could be a value. */
export async function chooseValue(search: RecordSearch, from: number, end: number): Promise<ValueBounds> {
  const { bytes, help, mayBeBare, isBare } = search;
  const starts = [...columnStarts(bytes, from, end)];
  const last = starts.at(-1) as number;
  const framed = isBare ? [] : starts.filter((start) => isFramedAt(bytes.subarray(0, end), start)).slice(0, MAX_TRIES);
  for (const start of framed.toReversed()) if (await fitsExactly(help, bytes, start, end)) return { start, end };
  const textEnd = bytes[end - 1] === 0x0d && end > last ? end - 1 : end;
  if (isNullAt(bytes, last) && textEnd === last + 4) return { start: last, end: textEnd };
  const json = starts.filter((start) => /^[[{]/.test(bytes.toString("latin1", start, start + 1))).slice(0, MAX_TRIES);
  for (const start of json) if (isJsonText(bytes.subarray(start, end))) return { start, end: textEnd };
  for (const start of mayBeBare ? starts.slice(0, MAX_TRIES) : [])
    if (start < end && (await fitsExactly(help, bytes, start, end, true))) return { start, end };
  // A key can be framed too, so of a damaged record the last column with framing is the value, unless only text follows.
  const start = framed.findLast((each) => bytes[each] === 0) ?? framed.at(-1);
  const isTextValue =
    isText(bytes.subarray(last, end)) && (start === undefined || (await fitsExactly(help, bytes, start, last - 1)));
  if (isTextValue) return { start: last, end: textEnd };
  return {
    start: start ?? starts.find((each) => !isText(bytes.subarray(each, bytes.indexOf(TAB, each)))) ?? last,
    end,
  };
}
