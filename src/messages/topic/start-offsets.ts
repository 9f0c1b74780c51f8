// Turns `--from` and `--tail` into a start offset for each partition.

import { parseDate, parseDateTime } from "../../formats/shared/wire/calendar.js";
import { highestScoring } from "../../text/collections.js";
import { SchemaproofError } from "../../text/errors.js";
import { readEntries } from "../inputs/chunk.js";
import type { TopicOptions } from "../records/topic-options.js";
import { EARLIEST, type Offsets, type TopicClient } from "./client.js";
import { selectCommitted } from "./committed.js";

export type Start = { readonly offset: number } | { readonly time: number } | { readonly tail: number };

const MILLISECONDS: Readonly<Record<string, number>> = { s: 1e3, m: 6e4, h: 36e5, d: 864e5 };

export function parseStart({ from, tail }: TopicOptions): Start {
  if (tail !== undefined && from !== undefined)
    throw new SchemaproofError("--from and --tail both say where to start.", { fix: "Keep one." });
  if (tail !== undefined) return { tail };
  const text = String(from ?? "beginning");
  if (text === "beginning" || /^\d{1,15}$/.test(text)) return { offset: Number(text) || 0 };
  const [, count, unit = ""] = /^(\d{1,6})([smhd])$/.exec(text) ?? [];
  if (count) return { time: Math.max(0, Date.now() - Number(count) * (MILLISECONDS[unit] ?? 0)) };
  const [day, nanos] = [parseDate(text), parseDateTime(text, true)];
  if (day !== undefined || nanos !== undefined)
    return { time: Math.max(0, day === undefined ? Number(nanos) / 1e6 : day * 864e5) };
  throw new SchemaproofError(`--from ${text} is no place in a topic.`, {
    fix: "Write beginning, an offset, a time with its zone such as 2026-01-31T13:05:00Z, or an age such as 15m.",
  });
}

/** A start offset for each partition in `ends`, clamped between the partition's first offset and its end. */
export async function findStartOffsets(client: TopicClient, start: Start, ends: Offsets): Promise<Offsets> {
  const found = await client.offsetsAt("time" in start ? Math.round(start.time) : EARLIEST, ends.keys());
  const starts = new Map(
    [...ends].map(([partition, end]) => {
      const offset = found.get(partition) ?? -1;
      return [partition, offset < 0 ? end : Math.min(end, Math.max(offset, "offset" in start ? start.offset : 0))];
    }),
  );
  if (!("tail" in start)) return starts;

  const tails: RecordPosition[][] = [];
  for (const [partition, end] of ends)
    tails.push(await findLastRecords(client, partition, starts.get(partition) ?? end, end, start.tail));
  const chosen = new Map(ends);
  for (let left = start.tail; left > 0; left--) {
    const record = highestScoring(tails, (records) => records.at(-1)?.timestamp ?? -Infinity)[0]?.pop();
    if (!record) break;
    chosen.set(record.partition, record.offset);
  }
  return chosen;
}

interface RecordPosition {
  readonly partition: number;
  readonly offset: number;
  readonly timestamp: number;
}

/**
 * Finds at least a partition's last `count` records, if it has them. Markers, aborted records and compaction leave gaps
 * in the offsets, so it looks further back, twice as far each time.
 */
async function findLastRecords(
  client: TopicClient,
  partition: number,
  first: number,
  last: number,
  count: number,
): Promise<RecordPosition[]> {
  let records: RecordPosition[] = [];
  for (
    let [end, lookBack] = [last, count];
    end > first && records.length < count;
    [end, lookBack] = [end - lookBack, 2 * lookBack]
  ) {
    const earlier: RecordPosition[] = [];
    for (let start = Math.max(first, end - lookBack); start < end; ) {
      const [fetched] = await client.fetch(new Map([[partition, start]]));
      if (!fetched || fetched.error) return records;
      const { chunk, next } = selectCommitted(client.topic, fetched, { start, end });
      for (const entry of { [Symbol.iterator]: () => readEntries(chunk) }) {
        const { offset = end } = entry.position ?? {};
        if (entry.kind === "record" && offset < end)
          earlier.push({ partition, offset, timestamp: entry.timestamp ?? 0 });
      }
      start = next;
    }
    records = earlier.concat(records);
  }
  return records;
}
