import { counted } from "../../text/wording.js";
import { looksFramed } from "../framing/frame.js";
import { damage, type Entry, MAX_BYTES, THE_LIMIT } from "../records/record.js";
import { HEADER_BYTES } from "./batch-header.js";
import { BoundsList } from "./bounds.js";
import { type Chunk, createChunk } from "./chunk.js";
import { CERTAIN, type InputReader, type ReadContext, SAMPLE_BYTES } from "./stream/reader.js";
import type { Window } from "./stream/window.js";
import { ZeroPadding } from "./zero-padding.js";

/** What kcat writes for `-f '%R%s'`: a four-byte length, or -1 for a tombstone, and then the value. */
export const lengthPrefixed: InputReader<Chunk | readonly Entry[]> = {
  isBinary: true,
  detect({ bytes, isText }, { isBare }) {
    const fit = isText || bytes.length < 5 ? undefined : detectLengths(bytes, isBare);
    return fit === "certain" ? CERTAIN : fit === "likely" ? {} : undefined;
  },
  read: lengthPrefixedChunks,
};

async function* lengthPrefixedChunks(window: Window, { file }: ReadContext): AsyncGenerator<Chunk | readonly Entry[]> {
  const padding = new ZeroPadding(window);
  const list = new BoundsList();
  let message = 1;
  // The first five bytes of an earlier message, used to find the next message after a damaged length.
  let prefix: Buffer | undefined;
  while (await window.fill(1)) {
    const { bytes, offset: byte } = window;
    const end = splitWholeMessages(bytes, padding.readableBytes, list);
    if (end > 0) {
      const bounds = list.take();
      const [start = 0, first = 0] = bounds;
      if (first - start >= 5) prefix ??= Buffer.from(bytes.subarray(start, start + 5));
      yield { kind: "values", file, ...window.lend(end), bounds, message, byte };
      message += bounds.length / 2;
      continue;
    }

    if (bytes.length >= 4 && bytes.readInt32BE(0) === 0) {
      yield await padding.judge({ file, message, byte }, 4, (run) => run - (run % 4));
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

/**
 * Returns where the last whole message ends. It stops before an empty one, which may be padding, unless that lies within
 * `readableZeros`.
 */
function splitWholeMessages(bytes: Buffer, readableZeros: number, bounds: BoundsList): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let end = 0;
  while (end + 4 <= bytes.length) {
    const length = view.getInt32(end);
    const start = end + 4;
    if (length < -1 || length > bytes.length - start || (length === 0 && start > readableZeros)) break;
    end = length < 0 ? start : start + length;
    bounds.add(start, length < 0 ? -1 : end);
  }
  return end;
}

function findNextMessage(bytes: Buffer, from: number, prefix: Buffer | undefined): number {
  if (!prefix) return -1;
  for (let at = bytes.indexOf(prefix, from + 5); at >= 0; at = bytes.indexOf(prefix, at + 1)) {
    const length = bytes.readInt32BE(at - 4);
    if (length >= prefix.length && length <= MAX_BYTES) return at - 4;
  }
  return -1;
}

/** Tells length-prefixed from raw input. Both start with zeros, but real lengths each lead to the next length. */
export function detectLengths(head: Buffer, isBare: boolean): "certain" | "likely" | "possible" | undefined {
  let [at, whole, framed, empty] = [0, 0, 0, 0];
  let startsFramed = false;
  while (at + 4 <= head.length && whole < 8) {
    const length = head.readInt32BE(at);
    if (length < -1 || length > MAX_BYTES) break;
    const value = head.subarray(at + 4, at + 4 + Math.max(0, length));
    if (at === 0) startsFramed = length === -1 || looksFramed(value);
    at += 4 + Math.max(0, length);
    if (at > head.length) break;
    if (length === 0) empty++;
    else whole++;
    if (length === -1 || looksFramed(value)) framed++;
  }
  // A segment's first bytes also parse as a few lengths, so a leading zero is certain only after a whole header.
  const isCertain = head.length >= HEADER_BYTES || head.readInt32BE(0) !== 0;
  if (framed >= 2 || whole >= 4 || (framed === 1 && at === head.length)) return isCertain ? "certain" : "likely";
  const lengthsAddUp =
    at === head.length && (whole >= 2 || (isBare && whole + empty > 0) || (whole === 1 && !looksFramed(head)));
  if (lengthsAddUp || (startsFramed && (whole === 1 || head.length >= SAMPLE_BYTES))) return "likely";
  // One length that spans the input, with no framing after it, could equally be one Confluent message.
  return at === head.length && whole === 1 && !empty ? "possible" : undefined;
}
