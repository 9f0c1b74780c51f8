import { Reader } from "../../formats/shared/wire/reader.js";
import { Writer } from "../../formats/shared/wire/writer.js";

/**
 * Decompresses LZ4 frames, or returns `undefined` beyond `limit` bytes. lz4js is not used: it checks no length or
 * offset.
 */
export function lz4(bytes: Uint8Array, limit: number): Buffer | undefined {
  const from = new Reader().open(bytes);
  const out = new Writer(Math.min(4 * bytes.length, limit));
  const readUint32 = (): number => from.view.getUint32(from.take(4), true);
  while (from.at < from.end) {
    if (readUint32() !== 0x184d2204) throw new RangeError("This is no frame.");
    const flags = from.view.getUint8(from.take(2));
    from.take((flags & 0x08 ? 8 : 0) + (flags & 0x01 ? 4 : 0) + 1);
    for (let size = readUint32(); size !== 0; size = readUint32()) {
      const stored = from.buffer(size & 0x7fffffff);
      if (size >>> 31 === 1) out.append(stored);
      else if (!decompressBlock(new Reader().open(stored), out, limit)) return undefined;
      if (flags & 0x10) from.take(4);
    }
    if (flags & 0x04) from.take(4);
  }
  return out.at > limit ? undefined : out.bytes.subarray(0, out.at);
}

/** A block is a series of literal runs. Each but the last is followed by a match, which copies earlier output. */
function decompressBlock(from: Reader, out: Writer, limit: number): boolean {
  const { bytes, view } = from;
  while (from.at < from.end) {
    const token = view.getUint8(from.take(1));
    const literals = readLength(from, token >> 4);
    let at = from.take(literals);
    let to = out.reserve(literals);
    let target = out.bytes;
    while (at < from.at) target[to++] = bytes[at++] as number;
    out.at = to;
    if (at === from.end) break;

    const distance = view.getUint16(from.take(2), true);
    const end = to + readLength(from, token & 15) + 4;
    if (distance === 0 || distance > to) throw new RangeError("A repeat starts before the data.");
    if (end > limit) return false;
    out.reserve(end - to);
    for (target = out.bytes; to < end; to++) target[to] = target[to - distance] as number;
    out.at = end;
  }
  return true;
}

function readLength(from: Reader, nibble: number): number {
  let length = nibble;
  for (let more = nibble === 15 ? 255 : 0; more === 255; length += more) more = from.view.getUint8(from.take(1));
  return length;
}
