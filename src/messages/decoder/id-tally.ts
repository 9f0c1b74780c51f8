import { framingByMagic, parseFrame, reportedId, type SchemaId } from "../framing/frame.js";
import { parseHeaderFrame } from "../framing/headers.js";
import { catchFailure, MessageFailure } from "../records/failure.js";
import type { MessageRecord } from "../records/record.js";

/** How many values have each schema id. Plain data, so that a worker thread can send it. */
export interface IdCounts {
  tombstones: number;
  /** The key `undefined` stands for values that were read without an id. */
  readonly read: Map<SchemaId | undefined, number>;
  readonly failed: Map<SchemaId, number>;
}

/** Counts values by their schema id, for `decode --stats`. */
export class IdTally {
  private counts = emptyCounts();

  addRead({ value }: MessageRecord, id: SchemaId | undefined): void {
    if (value) this.addValues(id, 1);
    else this.addTombstones(1);
  }

  addValues(id: SchemaId | undefined, count: number): void {
    increase(this.counts.read, id, count);
  }

  addTombstones(count: number): void {
    this.counts.tombstones += count;
  }

  addFailed(record: MessageRecord): void {
    const id = catchFailure(() => namedId(record));
    if (id !== undefined && !(id instanceof MessageFailure)) increase(this.counts.failed, id, 1);
  }

  merge({ tombstones, read, failed }: IdCounts): void {
    this.counts.tombstones += tombstones;
    for (const [id, count] of read) increase(this.counts.read, id, count);
    for (const [id, count] of failed) increase(this.counts.failed, id, count);
  }

  /** Returns the counts so far, and starts again from zero. */
  take(): IdCounts {
    const { counts } = this;
    this.counts = emptyCounts();
    return counts;
  }
}

function emptyCounts(): IdCounts {
  return { tombstones: 0, read: new Map(), failed: new Map() };
}

function increase<Key>(counts: Map<Key, number>, key: Key, by: number): void {
  counts.set(key, (counts.get(key) ?? 0) + by);
}

function namedId({ value, headers = [], valueSchema }: MessageRecord): SchemaId | undefined {
  if (valueSchema || !value) return valueSchema?.id;
  return reportedId(
    parseHeaderFrame(value, headers, "value", "auto") ?? parseFrame(value, framingByMagic(value) ?? "none"),
  );
}
