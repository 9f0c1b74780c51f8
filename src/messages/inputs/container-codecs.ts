import { crc32 } from "node:zlib";
import { BoundedOutput, decompress, toDecompressError, Undecompressable } from "./decompress.js";

type Decompressor = (block: Buffer) => Buffer | Promise<Buffer>;

/** The decompressor for each value of `avro.codec`. Each throws an `Undecompressable` on bad data. */
export const CONTAINER_CODECS: ReadonlyMap<string, Decompressor> = new Map<string, Decompressor>([
  ["null", (block) => block],
  ["deflate", (block) => decompress("deflate", block)],
  ["zstandard", (block) => decompress("zstd", block)],
  ["snappy", snappy],
  ["bzip2", (block) => collectOutput("bzip2", (output) => bzip2(block, output))],
  ["xz", (block) => collectOutput("xz", (output) => xz(block, output))],
]);

function snappy(block: Buffer): Buffer {
  const data = decompress("snappy", block.subarray(0, -4));
  if (crc32(data) !== block.readUInt32BE(block.length - 4)) throw new Undecompressable("fails its CRC checksum");
  return data;
}

async function collectOutput(codec: string, decompressInto: (output: BoundedOutput) => Promise<void>): Promise<Buffer> {
  const output = new BoundedOutput();
  await decompressInto(output).catch((error: unknown) => Promise.reject(toDecompressError(codec, error)));
  return output.joined();
}

async function bzip2(block: Buffer, output: BoundedOutput): Promise<void> {
  const { default: bunzip } = await import("seek-bzip");
  let [at, length, piece] = [0, 0, Buffer.alloc(2 ** 16)];
  const writeByte = (byte: number): void => {
    piece[length++] = byte;
    if (length < piece.length) return;
    output.add(piece);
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
  output.add(piece.subarray(0, length));
}

async function xz(block: Buffer, output: BoundedOutput): Promise<void> {
  const { XzReadableStream } = (await import("xz-decompress")).default;
  for await (const piece of new XzReadableStream(new Blob([block]).stream())) output.add(Buffer.from(piece));
}
