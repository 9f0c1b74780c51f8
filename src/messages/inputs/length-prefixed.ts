import { counted } from "../../text/wording.js";
import { damage, MAX_BYTES, THE_LIMIT } from "../records/record.js";
import { type Chunk, createChunk } from "./chunk.js";
import type { Window } from "./stream/window.js";

/** Reads what kcat writes for `-f '%R%s'`: a four-byte length, or -1 for a tombstone, and then the value. */
export async function* lengthPrefixedChunks(file: string, window: Window): AsyncGenerator<Chunk> {
  let message = 1;
  // The first five bytes of an earlier message, used to find the next message after a damaged length.
  let prefix: Buffer | undefined;
  while (await window.fill(1)) {
    const { bytes, offset: byte } = window;
    const { bounds, end } = splitWholeMessages(bytes);
    if (end > 0) {
      const [start = 0, first = 0] = bounds;
      if (first - start >= 5) prefix ??= Buffer.from(bytes.subarray(start, start + 5));
      yield { kind: "values", file, bytes: window.take(end), bounds, message, byte };
      message += bounds.length / 2;
      continue;
    }

    const length = bytes.length < 4 ? 0 : bytes.readInt32BE(0);
    const isPossible = length >= 0 && length <= MAX_BYTES;
    if (isPossible && (await window.fill(4 + length))) continue;
    const needed = bytes.length < 4 ? "the 4 bytes of a length" : `a message of ${counted(length, "byte")}`;
    const skipped = await window.skipUntil((buffered, from) => findNextMessage(buffered, from, prefix));
    const cause = isPossible
      ? `The input ends before ${needed} does.`
      : `A length of ${length} is ${length < 0 ? "impossible" : `beyond ${THE_LIMIT}`}.`;
    yield createChunk(
      damage({ file, message: message++, byte }, `${cause} Skipped ${counted(skipped.length, "byte")}.`, skipped),
    );
  }
}

function splitWholeMessages(bytes: Buffer): { bounds: number[]; end: number } {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const bounds: number[] = [];
  let end = 0;
  while (end + 4 <= bytes.length) {
    const length = view.getInt32(end);
    const start = end + 4;
    if (length < -1 || length > bytes.length - start) break;
    end = length < 0 ? start : start + length;
    bounds.push(start, length < 0 ? -1 : end);
  }
  return { bounds, end };
}

function findNextMessage(bytes: Buffer, from: number, prefix: Buffer | undefined): number {
  if (!prefix) return -1;
  for (let at = bytes.indexOf(prefix, from + 5); at >= 0; at = bytes.indexOf(prefix, at + 1)) {
    const length = bytes.readInt32BE(at - 4);
    if (length >= prefix.length && length <= MAX_BYTES) return at - 4;
  }
  return -1;
}
