import { gzipSync } from "node:zlib";
import { lz4Compress, snappyCompress } from "@platformatic/wasm-utils";
import avsc from "avsc";
import { crc32c } from "../src/messages/inputs/crc.js";

/** The compression codecs, in the order of Kafka's ids for them. Node 20 cannot write zstd. */
export const CODECS = { none: (bytes: Buffer) => bytes, gzip: gzipSync, snappy: snappyCompress, lz4: lz4Compress };

const BATCH_SIZE = 500;
// A Kafka record encodes numbers and byte strings as Avro does, so avsc can write one.
const BYTES = avsc.Type.forSchema("bytes");
const RECORD = avsc.Type.forValue({ attributes: 0, time: 0, offset: 0, key: 0, value: Buffer.of(), headers: 0 });

/** Builds a Kafka log segment of version 2 record batches. */
export function buildSegment(messages: readonly Buffer[], codec: keyof typeof CODECS): Buffer {
  const pieces: Buffer[] = [];
  for (let first = 0; first < messages.length; first += BATCH_SIZE) {
    const records = messages
      .slice(first, first + BATCH_SIZE)
      .map((value, offset) =>
        BYTES.toBuffer(RECORD.toBuffer({ attributes: 0, time: 0, offset, key: -1, value, headers: 0 })),
      );
    const batch = Buffer.concat([Buffer.alloc(61), CODECS[codec](Buffer.concat(records))]);
    // The header's base offset, length, magic, attributes, last offset delta, record count and CRC, in that order.
    batch.writeUInt32BE(first, 4);
    batch.writeUInt32BE(batch.length - 12, 8);
    batch.writeUInt8(2, 16);
    batch.writeUInt16BE(Object.keys(CODECS).indexOf(codec), 21);
    batch.writeUInt32BE(records.length - 1, 23);
    batch.writeUInt32BE(records.length, 57);
    batch.writeUInt32BE(crc32c(batch.subarray(21)), 17);
    pieces.push(batch);
  }
  return Buffer.concat(pieces);
}
