// Writes record batches (magic 2), which ../inputs/ reads. The library's writer keeps headers in a map, and does not
// know a batch's size until it is complete.
import { toBuffer } from "../../formats/shared/wire/reader.js";
import { Writer } from "../../formats/shared/wire/writer.js";
import { HEADER_BYTES } from "../inputs/batch-header.js";
import { crc32c } from "../inputs/crc.js";
import type { Header } from "../records/record.js";
import type { ProducerIdentity } from "./protocol/init-producer-id.js";

export interface OutgoingRecord {
  readonly key: Buffer | null;
  readonly value: Buffer | null;
  readonly headers: readonly Header[];
  readonly timestamp: number;
}

const scratch = new Writer();

/** The records for one partition, of one request. */
export class RecordBatch {
  count = 0;
  private readonly out = new Writer();
  private maxTimestamp: number;

  constructor(private readonly first: OutgoingRecord) {
    this.out.at = HEADER_BYTES;
    this.maxTimestamp = first.timestamp;
    this.tryAppend(first, Infinity);
  }

  /** What a broker compares with the topic's `max.message.bytes`. */
  get size(): number {
    return this.out.at;
  }

  /** Adds a record, unless the batch would then be larger than `maxSize`. */
  tryAppend(record: OutgoingRecord, maxSize: number): boolean {
    const { out, size } = this;
    const bytes = encodeRecord(record, record.timestamp - this.first.timestamp, this.count);
    out.zigzag(bytes.length);
    out.append(bytes);
    if (out.at > maxSize) {
      out.at = size;
      return false;
    }
    this.count++;
    this.maxTimestamp = Math.max(this.maxTimestamp, record.timestamp);
    return true;
  }

  /** Fills in the header. `sequence` counts the records that this producer has written to the partition before. */
  finish(producer: ProducerIdentity, sequence: number): Buffer {
    const bytes = this.out.bytes.subarray(0, this.size).fill(0, 0, HEADER_BYTES);
    const [leaderEpoch, magic] = [-1, 2];
    bytes.writeInt32BE(bytes.length - 12, 8);
    bytes.writeInt32BE(leaderEpoch, 12);
    bytes.writeInt8(magic, 16);
    bytes.writeInt32BE(this.count - 1, 23);
    bytes.writeBigInt64BE(BigInt(this.first.timestamp), 27);
    bytes.writeBigInt64BE(BigInt(this.maxTimestamp), 35);
    bytes.writeBigInt64BE(producer.id, 43);
    bytes.writeInt16BE(producer.epoch, 51);
    bytes.writeInt32BE(sequence % 2 ** 31, 53);
    bytes.writeInt32BE(this.count, 57);
    bytes.writeUInt32BE(crc32c(bytes.subarray(21)), 17);
    return bytes;
  }
}

/** The size of a batch that holds only this record. */
export function sizeAlone(record: OutgoingRecord): number {
  const { length } = encodeRecord(record, 0, 0);
  scratch.zigzag(length);
  return HEADER_BYTES + scratch.at;
}

/** The result is valid until the next call. */
function encodeRecord({ key, value, headers }: OutgoingRecord, timestampDelta: number, offsetDelta: number): Buffer {
  const attributes = 0;
  scratch.at = 0;
  scratch.byte(attributes);
  scratch.zigzag(timestampDelta);
  scratch.zigzag(offsetDelta);
  writeBytes(key);
  writeBytes(value);
  scratch.zigzag(headers.length);
  for (const header of headers) {
    writeBytes(Buffer.from(header.key));
    writeBytes(header.value && toBuffer(header.value));
  }
  return scratch.bytes.subarray(0, scratch.at);
}

function writeBytes(bytes: Buffer | null): void {
  scratch.zigzag(bytes?.length ?? -1);
  if (bytes) scratch.append(bytes);
}
