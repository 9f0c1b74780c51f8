import { BatchHeader, HEADER_BYTES } from "../inputs/batch-header.js";
import { type Chunk, chunkOf } from "../inputs/chunk.js";
import { damage } from "../record.js";
import type { Fetched } from "./fetch.js";

/** The offsets that are wanted of a partition. */
interface Range {
  readonly start: number;
  readonly end: number;
}

/** What a consumer of committed data sees of a reply, and the offset to ask for next. */
export function committedIn(topic: string, fetched: Fetched, { start, end }: Range): { chunk: Chunk; next: number } {
  const { partition, batches: bytes } = fetched;
  const pending = fetched.aborted.toSorted((a, b) => b.firstOffset - a.firstOffset);
  const aborting = new Set<bigint>();
  const starts: number[] = [];
  let [at, next] = [0, start];
  for (
    let batch = new BatchHeader(bytes, 0);
    at + HEADER_BYTES <= bytes.length && at + batch.size <= bytes.length;
    batch = new BatchHeader(bytes, at)
  ) {
    if (batch.baseOffset >= end) {
      next = Math.max(next, end);
      break;
    }
    if (!batch.isSound) {
      if (at > 0) break;
      const cause = batch.magic === 2 ? "is damaged" : "has the layout from before Kafka 0.11, which is not read";
      const position = { file: topic, partition, offset: batch.baseOffset };
      const after = (batch.isPlausible ? batch.lastOffset : batch.baseOffset) + 1;
      return {
        chunk: chunkOf(damage(position, `This batch ${cause}.`, bytes.subarray(0, batch.size))),
        next: Math.max(after, start + 1),
      };
    }
    for (let last = pending.at(-1); last && last.firstOffset <= batch.lastOffset; last = pending.at(-1)) {
      aborting.add(last.producer);
      pending.pop();
    }
    if (batch.isControl) aborting.delete(batch.producer);
    else if (!(batch.isTransactional && aborting.has(batch.producer))) starts.push(at);
    [at, next] = [at + batch.size, batch.lastOffset + 1];
  }
  return {
    chunk: { kind: "batches", file: topic, bytes: bytes.subarray(0, at), starts, topic, partition, firstOffset: start },
    next,
  };
}
