// Reads the records of Kafka record batches (magic 2), from a log segment or a broker's reply.
import { DecodeError } from "../../formats/shared/wire/errors.js";
import { Reader, toBuffer, toSlice } from "../../formats/shared/wire/reader.js";
import { damage, type Entry, type MessageRecord, type RecordRun } from "../records/record.js";
import { BatchHeader, HEADER_BYTES } from "./batch-header.js";
import { namesSchema, readRecord, type StoredRecord } from "./batch-record.js";
import { BoundsList } from "./bounds.js";
import { decompress, Undecompressable } from "./decompress.js";

/** Whole data batches whose checksums have been verified. */
export interface BatchesChunk {
  readonly kind: "batches";
  readonly file: string;
  readonly bytes: Uint8Array;
  /** The position of each batch in `bytes`. */
  readonly starts: readonly number[];
  /** The position of `bytes` in the file. */
  readonly byte?: number;
  readonly topic?: string;
  readonly partition?: number;
  /** Records before this offset are left out. A broker sends the whole batch that contains the requested offset. */
  readonly firstOffset?: number;
}

const CODECS = [undefined, "gzip", "snappy", "lz4", "zstd"] as const;

/** A batch can hold millions of tiny records, so it is handed on in parts. */
const MAX_RUN_RECORDS = 2048;

export function* batchRuns(chunk: BatchesChunk): Generator<Entry | RecordRun, undefined> {
  const { file, partition, topic, firstOffset = 0 } = chunk;
  const bytes = toBuffer(toSlice(chunk.bytes));
  const [from, bounds] = [new Reader(), new BoundsList()];
  for (const start of chunk.starts) {
    const batch = new BatchHeader(bytes, start);
    const { baseOffset, count, size, timestamp, hasAppendTime } = batch;
    const byte = chunk.byte === undefined ? undefined : chunk.byte + start;
    const toRecord = ({ timestampDelta, offsetDelta, key, value, headers }: StoredRecord): MessageRecord => ({
      kind: "record",
      position: { file, byte, partition, offset: baseOffset + offsetDelta },
      value,
      key,
      headers: headers.map(({ name, value }) => ({ key: name ? toBuffer(name).toString() : "", value })),
      topic,
      timestamp: timestamp + (hasAppendTime ? 0 : timestampDelta),
    });
    const run = new RunBuilder(bounds, toRecord);
    try {
      const codec = CODECS[batch.codec];
      if (codec) from.open(decompress(codec, bytes.subarray(start + HEADER_BYTES, start + size)));
      else if (batch.codec === 0) from.open(bytes, start + HEADER_BYTES, start + size);
      else throw new Undecompressable(`uses the codec ${batch.codec}, which is unknown`);

      for (let index = 0; index < count; index++) {
        const stored = readRecord(from);
        if (baseOffset + stored.offsetDelta < firstOffset) continue;
        if (stored.headers.some(namesSchema)) yield* [...run.take(from.bytes), toRecord(stored)];
        else if (run.add(stored, from.at) === MAX_RUN_RECORDS) yield* run.take(from.bytes);
      }
      if (from.at < from.end) throw new DecodeError("It holds more than it counts.");
      yield* run.take(from.bytes);
    } catch (error) {
      if (!(error instanceof Undecompressable || error instanceof DecodeError)) throw error;
      const cause = error instanceof DecodeError ? "has records that do not add up to its length" : error.message;
      yield* run.take(from.bytes);
      yield damage(
        { file, byte, partition, offset: baseOffset },
        `This batch ${cause}.`,
        bytes.subarray(start, start + size),
      );
    }
  }
}

class RunBuilder {
  private records: StoredRecord[] = [];

  constructor(
    private readonly bounds: BoundsList,
    private readonly toRecord: (stored: StoredRecord) => MessageRecord,
  ) {}

  /** Returns how many records the run has now. `at` stands in for a tombstone's start. */
  add(stored: StoredRecord, at: number): number {
    const { value } = stored;
    this.bounds.add(value ? value.start : at, value ? value.end : -1);
    return this.records.push(stored);
  }

  /** The run so far, unless it is empty. The next record starts a new one. */
  take(bytes: Uint8Array): RecordRun[] {
    const { records, bounds, toRecord } = this;
    if (records.length === 0) return [];
    this.records = [];
    return [{ kind: "run", bytes, bounds: bounds.take(), record: (index) => toRecord(records[index] as StoredRecord) }];
  }
}
