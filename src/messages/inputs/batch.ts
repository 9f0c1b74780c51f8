// A record batch of a Kafka log, in the layout of magic 2.
import { Unreadable } from "../../formats/wire/faults.js";
import { bufferOf, Reader, type Slice, sliceOf } from "../../formats/wire/reader.js";
import { damage, type Entry, type Header, type MessageRecord } from "../record.js";
import { BatchHeader, HEADER_BYTES } from "./batch-header.js";
import { decompress, Undecompressable } from "./decompress.js";

/** Whole batches of user data, whose checksums hold. */
export interface BatchesChunk {
  readonly kind: "batches";
  readonly file: string;
  readonly bytes: Uint8Array;
  /** The place of each batch in `bytes`, and that of `bytes` in the file. */
  readonly starts: readonly number[];
  readonly byte?: number;
  readonly topic?: string;
  readonly partition?: number;
  /** A broker sends the whole batch that holds the offset asked for. The records before it are left out. */
  readonly firstOffset?: number;
}

const CODECS = [undefined, "gzip", "snappy", "lz4", "zstd"] as const;

export function* batchEntries(chunk: BatchesChunk): Generator<Entry, undefined> {
  const { file, partition, topic, firstOffset = 0 } = chunk;
  const bytes = bufferOf(sliceOf(chunk.bytes));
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
        const { delay, delta, key, value, headers } = readRecord(from);
        if (baseOffset + delta < firstOffset) continue;
        const position = { file, byte, partition, offset: baseOffset + delta };
        yield {
          kind: "record",
          position,
          value,
          key,
          headers,
          topic,
          timestamp: timestamp + (hasAppendTime ? 0 : delay),
        };
      }
      if (from.at < from.end) throw new Unreadable("It holds more than it counts.");
    } catch (error) {
      if (!(error instanceof Undecompressable || error instanceof Unreadable)) throw error;
      const cause = error instanceof Unreadable ? "has records that do not add up to its length" : error.message;
      yield damage(
        { file, byte, partition, offset: baseOffset },
        `This batch ${cause}.`,
        bytes.subarray(start, start + size),
      );
    }
  }
}

type Fields = Required<Pick<MessageRecord, "key" | "value" | "headers">> & { delay: number; delta: number };

export function readRecord(from: Reader): Fields {
  const length = from.signed();
  const end = from.at + length;
  from.take(1);
  const delay = from.signed();
  const delta = from.signed();
  const key = readBytes(from);
  const value = readBytes(from);
  const headers: Header[] = [];
  for (let left = from.signed(); left > 0; left--) {
    const name = readBytes(from);
    headers.push({ key: name ? bufferOf(name).toString() : "", value: readBytes(from) });
  }
  if (from.at !== end) throw new Unreadable("A record does not end where its length says.");
  return { delay, delta, key, value, headers };
}

function readBytes(from: Reader): Slice | null {
  const length = from.signed();
  return length < 0 ? null : { bytes: from.bytes, start: from.take(length), end: from.at };
}
