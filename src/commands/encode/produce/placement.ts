import { murmur2 } from "@platformatic/kafka";
import type { ProduceOptions } from "../../../messages/records/encode-options.js";
import type { Position } from "../../../messages/records/events.js";
import { type OutgoingRecord, sizeAlone } from "../../../messages/topic/record-batch.js";
import type { TopicLimits } from "../../../messages/topic/topic-writer.js";
import type { EncodedRecord } from "../records/record-encoder.js";

export interface PlacedRecord extends OutgoingRecord {
  readonly partition: number;
  readonly position: Position;
}

/** Kafka's default for `max.message.bytes`. */
const USUAL_MAX_BYTES = 1_048_588;

/** Decides where in the topic each record goes. */
export class Placement {
  /** As with Java's producer, records without a key stay together in any one partition. */
  private readonly keylessPartition: number;

  constructor(
    private readonly options: ProduceOptions,
    private readonly partitionCount: number,
    private readonly limits: TopicLimits,
  ) {
    this.keylessPartition = Math.floor(Math.random() * partitionCount);
  }

  /** Returns the reason if the topic cannot take the record. */
  place(record: EncodedRecord): PlacedRecord | string {
    const { key, value, headers, position, original } = record;
    const { topic, keepTimestamps } = this.options;
    const { maxMessageBytes = Infinity, needsKeys } = this.limits;
    if (!key && needsKeys) return `This record has no key, and ${topic} is compacted, so it needs one.`;

    const partition = this.choosePartition(record);
    if (partition === undefined) return "This record names no partition, which --partition original needs.";
    if (!Number.isInteger(partition) || partition < 0 || partition >= this.partitionCount)
      return `${topic} has no partition ${partition}. Leave out --partition original.`;
    const timestamp = keepTimestamps ? original.timestamp : Date.now();
    if (timestamp === undefined || !Number.isSafeInteger(timestamp) || timestamp < 0)
      return "This record has no timestamp in milliseconds, which --keep-timestamps needs.";

    const placed = { key, value, headers, timestamp, partition, position };
    const size = sizeAlone(placed);
    if (size <= maxMessageBytes) return placed;
    return `This record takes ${size} bytes, and the max.message.bytes of ${topic} is ${maxMessageBytes}.`;
  }

  /** The warnings on a record that can be sent. */
  *findDoubts({ original }: EncodedRecord, placed: PlacedRecord): Generator<string> {
    const { topic, partition: named } = this.options;
    const before = (original.topic ?? topic) === topic ? original.position.partition : undefined;
    if (named === undefined && placed.key && before !== undefined && before !== placed.partition) {
      yield "A record goes to another partition than it names, so it is not ordered with its key's other records. Its producer may have another partitioner than Java's, as librdkafka has, or the key's bytes may have changed. To keep the partition, add --partition original.";
    }
    if (this.limits.maxMessageBytes === undefined && sizeAlone(placed) > USUAL_MAX_BYTES)
      yield `A record is larger than most topics allow, and the max.message.bytes of ${topic} cannot be read.`;
  }

  private choosePartition({ key, original }: EncodedRecord): number | undefined {
    const { partition: named } = this.options;
    if (named !== undefined) return named === "original" ? original.position.partition : named;
    // Java hashes an empty key like any other, and drops the sign bit, which the library's own partitioner keeps.
    return key ? (murmur2(key) & 0x7fffffff) % this.partitionCount : this.keylessPartition;
  }
}
