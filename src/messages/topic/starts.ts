// Where the reading of each partition starts.
import { SchemaproofError } from "../../errors.js";
import { parseDate, parseDateTime } from "../../formats/wire/calendar.js";
import { allBest } from "../../text/collections.js";
import { entriesOf } from "../inputs/chunk.js";
import { EARLIEST, type Offsets, type TopicClient } from "./client.js";
import { committedIn } from "./committed.js";
import type { TopicOptions } from "./options.js";

export type Start = { readonly offset: number } | { readonly time: number } | { readonly tail: number };

const MILLISECONDS: Readonly<Record<string, number>> = { s: 1e3, m: 6e4, h: 36e5, d: 864e5 };

export function startOf({ from, tail }: TopicOptions): Start {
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

/** One offset for each of `ends`, which is not before the partition's first nor after its end. */
export async function startOffsets(client: TopicClient, start: Start, ends: Offsets): Promise<Offsets> {
  const found = await client.offsetsAt("time" in start ? Math.round(start.time) : EARLIEST);
  const starts = new Map(
    [...ends].map(([partition, end]) => {
      const offset = found.get(partition) ?? -1;
      return [partition, offset < 0 ? end : Math.min(end, Math.max(offset, "offset" in start ? start.offset : 0))];
    }),
  );
  if (!("tail" in start)) return starts;

  const tails: Mark[][] = [];
  for (const [partition, end] of ends)
    tails.push(await lastMarks(client, partition, starts.get(partition) ?? end, end, start.tail));
  const chosen = new Map(ends);
  for (let left = start.tail; left > 0; left--) {
    const mark = allBest(tails, (marks) => marks.at(-1)?.timestamp ?? -Infinity)[0]?.pop();
    if (!mark) break;
    chosen.set(mark.partition, mark.offset);
  }
  return chosen;
}

interface Mark {
  readonly partition: number;
  readonly offset: number;
  readonly timestamp: number;
}

/** Markers, aborted records and compaction leave offsets without a message, so it looks back until it has enough. */
async function lastMarks(
  client: TopicClient,
  partition: number,
  first: number,
  last: number,
  count: number,
): Promise<Mark[]> {
  let marks: Mark[] = [];
  for (let [end, reach] = [last, count]; end > first && marks.length < count; [end, reach] = [end - reach, 2 * reach]) {
    const earlier: Mark[] = [];
    for (let start = Math.max(first, end - reach); start < end; ) {
      const [fetched] = await client.fetch(new Map([[partition, start]]));
      if (!fetched || fetched.fault) return marks;
      const { chunk, next } = committedIn(client.topic, fetched, { start, end });
      for (const entry of { [Symbol.iterator]: () => entriesOf(chunk) }) {
        const { offset = end } = entry.position ?? {};
        if (entry.kind === "record" && offset < end)
          earlier.push({ partition, offset, timestamp: entry.timestamp ?? 0 });
      }
      start = next;
    }
    marks = earlier.concat(marks);
  }
  return marks;
}
