// Reads the records of Kafka record batches (magic 2), from a log segment or a broker's reply.
import { DecodeError } from "../../formats/shared/wire/errors.js";
import { Reader, type Slice, toBuffer, toSlice } from "../../formats/shared/wire/reader.js";
import { damage, type Entry, type Header, type MessageRecord } from "../records/record.js";
import { BatchHeader, HEADER_BYTES } from "./batch-header.js";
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

export function* batchEntries(chunk: BatchesChunk): Generator<Entry, undefined> {
  const { file, partition, topic, firstOffset = 0 } = chunk;
  const bytes = toBuffer(toSlice(chunk.bytes));
  const from = new Reader();
  for (const start of chunk.starts) {
    const batch = new BatchHeader(bytes, start);
    const { baseOffset, count, size, timestamp, hasAppendTime } = batch;
    const byte = chunk.byte === undefined ? undefined : chunk.byte + start;
    try {
      const codec = CODECS[batch.codec];
      if (codec) from.open(decompress(codec, bytes.subarray(start + HEADER_BYTES, start + size)));
      else if (batch.codec === 0) from.open(bytes, start + HEADER_BYTES, start + size);
      else throw new Undecompressable(`uses the codec ${batch.codec}, which is unknown`);

      for (let index = 0; index < count; index++) {
        const { timestampDelta, offsetDelta, key, value, headers } = readRecord(from);
        if (baseOffset + offsetDelta < firstOffset) continue;
        const position = { file, byte, partition, offset: baseOffset + offsetDelta };
        yield {
          kind: "record",
          position,
          value,
          key,
          headers,
          topic,
          timestamp: timestamp + (hasAppendTime ? 0 : timestampDelta),
        };
      }
      if (from.at < from.end) throw new DecodeError("It holds more than it counts.");
    } catch (error) {
      if (!(error instanceof Undecompressable || error instanceof DecodeError)) throw error;
      const cause = error instanceof DecodeError ? "has records that do not add up to its length" : error.message;
      yield damage(
        { file, byte, partition, offset: baseOffset },
        `This batch ${cause}.`,
        bytes.subarray(start, start + size),
      );
    }
  }
}

type RecordFields = Required<Pick<MessageRecord, "key" | "value" | "headers">> & {
  timestampDelta: number;
  offsetDelta: number;
};

export function readRecord(from: Reader): RecordFields {
  const length = from.signed();
  const end = from.at + length;
  from.take(1);
  const timestampDelta = from.signed();
  const offsetDelta = from.signed();
  const key = readBytes(from);
  const value = readBytes(from);
  const headers: Header[] = [];
  for (let left = from.signed(); left > 0; left--) {
    const name = readBytes(from);
    headers.push({ key: name ? toBuffer(name).toString() : "", value: readBytes(from) });
  }
  if (from.at !== end) throw new DecodeError("A record does not end where its length says.");
  return { timestampDelta, offsetDelta, key, value, headers };
}

function readBytes(from: Reader): Slice | null {
  const length = from.signed();
  return length < 0 ? null : { bytes: from.bytes, start: from.take(length), end: from.at };
}
