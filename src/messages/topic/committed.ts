import { BatchHeader, HEADER_BYTES } from "../inputs/batch-header.js";
import { type Chunk, createChunk } from "../inputs/chunk.js";
import { damage } from "../records/record.js";
import type { FetchedPartition } from "./protocol/fetch.js";

/** The offsets to read from a partition. `end` is exclusive. */
interface OffsetRange {
  readonly start: number;
  readonly end: number;
}

/** Selects the batches of a reply that a `read_committed` consumer sees, and returns the offset to fetch next. */
export function selectCommitted(
  topic: string,
  fetched: FetchedPartition,
  { start, end }: OffsetRange,
): { chunk: Chunk; next: number } {
  const { partition, batches: bytes } = fetched;
  const pending = fetched.aborted.toSorted((a, b) => b.firstOffset - a.firstOffset);
  const abortedProducers = new Set<bigint>();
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
    if (!batch.isIntact) {
      if (at > 0) break;
      const cause = batch.magic === 2 ? "is damaged" : "has the layout from before Kafka 0.11, which is not read";
      const position = { file: topic, partition, offset: batch.baseOffset };
      const after = (batch.isPlausible ? batch.lastOffset : batch.baseOffset) + 1;
      return {
        chunk: createChunk(damage(position, `This batch ${cause}.`, bytes.subarray(0, batch.size))),
        next: Math.max(after, start + 1),
      };
    }
    for (let last = pending.at(-1); last && last.firstOffset <= batch.lastOffset; last = pending.at(-1)) {
      abortedProducers.add(last.producer);
      pending.pop();
    }
    if (batch.isControl) abortedProducers.delete(batch.producer);
    else if (!(batch.isTransactional && abortedProducers.has(batch.producer))) starts.push(at);
    [at, next] = [at + batch.size, batch.lastOffset + 1];
  }
  return {
    chunk: { kind: "batches", file: topic, bytes: bytes.subarray(0, at), starts, topic, partition, firstOffset: start },
    next,
  };
}
