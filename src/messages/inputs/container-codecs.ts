import { crc32 } from "node:zlib";
import { decompress, failureOf, Pieces, Undecompressable } from "./decompress.js";

type Expand = (block: Buffer) => Buffer | Promise<Buffer>;

/** By the value of `avro.codec`. Each throws an `Undecompressable`. */
export const CONTAINER_CODECS: ReadonlyMap<string, Expand> = new Map<string, Expand>([
  ["null", (block) => block],
  ["deflate", (block) => decompress("deflate", block)],
  ["zstandard", (block) => decompress("zstd", block)],
  ["snappy", snappy],
  ["bzip2", (block) => gathered("bzip2", (pieces) => bzip2(block, pieces))],
  ["xz", (block) => gathered("xz", (pieces) => xz(block, pieces))],
]);

function snappy(block: Buffer): Buffer {
  const data = decompress("snappy", block.subarray(0, -4));
  if (crc32(data) !== block.readUInt32BE(block.length - 4)) throw new Undecompressable("fails its CRC checksum");
  return data;
}

async function gathered(codec: string, expand: (pieces: Pieces) => Promise<void>): Promise<Buffer> {
  const pieces = new Pieces();
  await expand(pieces).catch((error: unknown) => Promise.reject(failureOf(codec, error)));
  return pieces.joined();
}

async function bzip2(block: Buffer, pieces: Pieces): Promise<void> {
  const { default: bunzip } = await import("seek-bzip");
  let [at, length, piece] = [0, 0, Buffer.alloc(2 ** 16)];
  const writeByte = (byte: number): void => {
    piece[length++] = byte;
    if (length < piece.length) return;
    pieces.add(piece);
    [length, piece] = [0, Buffer.alloc(piece.length)];
  };
  const input = {
    readByte: () => block.readUInt8(at++),
    read: (target: Buffer, start: number, count: number) => {
      at += count;
      return block.copy(target, start, at - count, at);
    },
    eof: () => at >= block.length,
  };
  bunzip.decode(input, { writeByte }, true);
  pieces.add(piece.subarray(0, length));
}

async function xz(block: Buffer, pieces: Pieces): Promise<void> {
  const { XzReadableStream } = (await import("xz-decompress")).default;
  for await (const piece of new XzReadableStream(new Blob([block]).stream())) pieces.add(Buffer.from(piece));
}
