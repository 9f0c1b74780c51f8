import type { Position } from "../../../messages/records/events.js";
import { RecordBatch } from "../../../messages/topic/record-batch.js";
import type { TopicLimits } from "../../../messages/topic/topic-writer.js";
import type { PlacedRecord } from "./placement.js";

/** This bounds the memory, and how many records can be in doubt after a failure. */
const ROUND_BYTES = 512 * 1024;
/** The size of the batches of Java's producer, which any topic takes. */
const CAUTIOUS_BATCH_BYTES = 16 * 1024;

/** Consecutive records of the input, which are sent together. The next round starts only when all are acknowledged. */
export class Round {
  readonly batches = new Map<number, RecordBatch>();
  /** In the order of the input. */
  readonly records: { readonly partition: number; readonly position: Position }[] = [];
  private size = 0;

  constructor(private readonly limits: TopicLimits) {}

  /** Returns false if the round is full. An empty round takes any record. */
  tryAdd(record: PlacedRecord): boolean {
    if (this.size >= ROUND_BYTES) return false;
    const { partition, position } = record;
    const existing = this.batches.get(partition);
    const sizeBefore = existing?.size ?? 0;
    if (existing?.tryAppend(record, this.limits.maxMessageBytes ?? CAUTIOUS_BATCH_BYTES) === false) return false;
    const batch = existing ?? new RecordBatch(record);
    this.batches.set(partition, batch);
    this.size += batch.size - sizeBefore;
    this.records.push({ partition, position });
    return true;
  }
}
