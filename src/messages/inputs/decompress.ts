import { gunzipSync, inflateRawSync, inflateSync } from "node:zlib";
import { Decompress } from "fzstd";
import { uncompress } from "snappyjs";
import { bufferOf, Reader, sliceOf } from "../../formats/wire/reader.js";
import { MAX_BYTES, THE_LIMIT } from "../record.js";
import { lz4 } from "./lz4.js";

/** Data that cannot be decompressed. Its message completes a sentence that starts with what holds the data. */
export class Undecompressable extends Error {}

function tooLarge(): never {
  throw new Undecompressable(`would expand past ${THE_LIMIT}`);
}

const zlibLimit = { maxOutputLength: MAX_BYTES };

const CODECS = {
  gzip: (bytes: Buffer) => gunzipSync(bytes, zlibLimit),
  zlib: (bytes: Buffer) => inflateSync(bytes, zlibLimit),
  deflate: (bytes: Buffer) => inflateRawSync(bytes, zlibLimit),
  snappy,
  lz4: (bytes: Buffer) => lz4(bytes, MAX_BYTES) ?? tooLarge(),
  zstd,
};

/** Never takes much more memory than the limit, whatever the data claims. */
export function decompress(codec: keyof typeof CODECS, bytes: Uint8Array): Buffer {
  try {
    return CODECS[codec](bufferOf(sliceOf(bytes)));
  } catch (error) {
    throw failureOf(codec, error);
  }
}

export function failureOf(codec: string, error: unknown): Undecompressable {
  if (error instanceof Undecompressable) return error;
  if ((error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE") tooLarge();
  return new Undecompressable(`is not valid ${codec}`);
}

/** Gathers pieces up to the limit. */
export class Pieces {
  room = MAX_BYTES;
  private readonly pieces: Uint8Array[] = [];

  add(piece: Uint8Array): void {
    this.room -= piece.length;
    if (this.room < 0) tooLarge();
    this.pieces.push(piece);
  }

  joined(): Buffer {
    const [only, second] = this.pieces;
    return only && !second ? bufferOf(sliceOf(only)) : Buffer.concat(this.pieces);
  }
}

const XERIAL = Buffer.from("\x82SNAPPY\0", "latin1");

/** Java wraps its blocks in the framing of xerial's library; librdkafka and Avro write one bare block. */
function snappy(bytes: Buffer): Buffer {
  const pieces = new Pieces();
  const add = (block: Buffer): void => {
    const length = new Reader().open(block).unsigned();
    if (length > pieces.room) tooLarge();
    // Three bytes of snappy stand for 64 at most.
    if (length > 22 * block.length) throw new RangeError("The block cannot back its length.");
    pieces.add(uncompress(block, length));
  };
  if (!bytes.subarray(0, XERIAL.length).equals(XERIAL)) add(bytes);
  else
    for (const from = new Reader().open(bytes, 16); from.at < from.end; )
      add(from.buffer(from.view.getUint32(from.take(4))));
  return pieces.joined();
}

const ZSTD_BLOCK = 128 * 1024;

/** fzstd takes as much memory as a frame's header asks for, so each frame gets a header that asks for what it needs. */
function zstd(bytes: Buffer): Buffer {
  const pieces = new Pieces();
  for (const from = new Reader().open(bytes); from.at < from.end; ) {
    const magic = from.buffer(4).readUInt32LE();
    if (magic >>> 4 === 0x184d2a5) {
      from.take(from.buffer(4).readUInt32LE());
      continue;
    }
    const flags = from.buffer(1).readUInt8();
    if (magic !== 0xfd2fb528) throw new RangeError("This is no frame.");
    const isSingle = (flags & 0x20) !== 0;
    const exponent = isSingle ? Infinity : 11 + (from.buffer(1).readUInt8() >> 3);
    from.take(((1 << (flags & 3)) >> 1) + (flags >> 6 > 0 ? 1 << (flags >> 6) : Number(isSingle)));

    const { at: start } = from;
    let blocks = 0;
    for (let header = 0; (header & 1) === 0; blocks++) {
      header = from.buffer(3).readUIntLE(0, 3);
      from.take((header & 6) === 2 ? 1 : header >> 3);
    }
    const window = Math.min(exponent, Math.ceil(Math.log2(Math.min(blocks * ZSTD_BLOCK, MAX_BYTES))));
    const header = Buffer.of(0x28, 0xb5, 0x2f, 0xfd, 0, (window - 10) << 3);
    new Decompress((piece) => pieces.add(piece)).push(Buffer.concat([header, bytes.subarray(start, from.at)]), true);
    if (flags & 4) from.take(4);
  }
  return pieces.joined();
}
