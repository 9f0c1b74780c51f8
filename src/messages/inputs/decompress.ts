import { gunzipSync, inflateRawSync, inflateSync } from "node:zlib";
import { Decompress } from "fzstd";
import { uncompress } from "snappyjs";
import { Reader, toBuffer, toSlice } from "../../formats/shared/wire/reader.js";
import { MAX_BYTES, THE_LIMIT } from "../records/record.js";
import { lz4 } from "./lz4.js";

/** Data that cannot be decompressed. The message is a predicate, to follow a subject such as "This batch". */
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

/** Decompresses with memory bounded near `MAX_BYTES`, whatever size the data declares. */
export function decompress(codec: keyof typeof CODECS, bytes: Uint8Array): Buffer {
  try {
    return CODECS[codec](toBuffer(toSlice(bytes)));
  } catch (error) {
    throw toDecompressError(codec, error);
  }
}

export function toDecompressError(codec: string, error: unknown): Undecompressable {
  if (error instanceof Undecompressable) return error;
  if ((error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE") tooLarge();
  return new Undecompressable(`is not valid ${codec}`);
}

/** Collects decompressed output, and throws once it exceeds `MAX_BYTES`. */
export class BoundedOutput {
  remaining = MAX_BYTES;
  private readonly output: Uint8Array[] = [];

  add(piece: Uint8Array): void {
    this.remaining -= piece.length;
    if (this.remaining < 0) tooLarge();
    this.output.push(piece);
  }

  joined(): Buffer {
    const [only, second] = this.output;
    return only && !second ? toBuffer(toSlice(only)) : Buffer.concat(this.output);
  }
}

const XERIAL = Buffer.from("\x82SNAPPY\0", "latin1");

/** Java wraps its blocks in the framing of xerial's library; librdkafka and Avro write one bare block. */
function snappy(bytes: Buffer): Buffer {
  const output = new BoundedOutput();
  const add = (block: Buffer): void => {
    const length = new Reader().open(block).unsigned();
    if (length > output.remaining) tooLarge();
    // Three bytes of snappy expand to at most 64, so a larger declared length is false.
    if (length > 22 * block.length) throw new RangeError("The block cannot back its length.");
    output.add(uncompress(block, length));
  };
  if (!bytes.subarray(0, XERIAL.length).equals(XERIAL)) add(bytes);
  else
    for (const from = new Reader().open(bytes, 16); from.at < from.end; )
      add(from.buffer(from.view.getUint32(from.take(4))));
  return output.joined();
}

const ZSTD_BLOCK = 128 * 1024;

/**
 * fzstd allocates the window that a frame's header declares, so each header is rewritten to declare only what is
 * needed.
 */
function zstd(bytes: Buffer): Buffer {
  const output = new BoundedOutput();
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
    new Decompress((piece) => output.add(piece)).push(Buffer.concat([header, bytes.subarray(start, from.at)]), true);
    if (flags & 4) from.take(4);
  }
  return output.joined();
}
