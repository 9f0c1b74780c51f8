import { counted } from "../../text/wording.js";
import { damage, type Entry, MAX_BYTES, THE_LIMIT } from "../records/record.js";
import { BoundsList } from "./bounds.js";
import type { ValuesChunk } from "./chunk.js";
import { isWholeFields } from "./stream/protobuf-fields.js";
import type { InputReader } from "./stream/reader.js";
import { ZeroPadding } from "./zero-padding.js";

/** Messages that each follow a varint length, as Protobuf's `writeDelimitedTo` writes them. */
export const delimited: InputReader<ValuesChunk | readonly Entry[]> = {
  isBinary: true,
  async *read(window, { file }) {
    const padding = new ZeroPadding(window);
    for (let message = 1; await window.fill(1); ) {
      const { bytes, offset: byte } = window;
      const { bounds, end } = splitWholeMessages(bytes, padding.readableBytes);
      if (end > 0) {
        yield { kind: "values", file, bytes: window.take(end), bounds, message, byte };
        message += bounds.length / 2;
      } else if (bytes[0] === 0) yield await padding.judge({ file, message, byte }, 1);
      else {
        const { length } = readLength(bytes, 0);
        const isPossible = length <= MAX_BYTES || (length === Infinity && bytes.length < MAX_LENGTH_BYTES);
        if (isPossible && (await window.more())) continue;
        const cause = isPossible
          ? `The input ends before ${length === Infinity ? "a length" : `a message of ${counted(length, "byte")}`} does.`
          : `A length is beyond ${THE_LIMIT}, and nothing shows where the next message starts.`;
        // Without a length there is no next message, so the rest is kept as damage, in parts.
        do {
          const position = { file, message, byte: window.offset };
          const skipped = await window.skipUntil(() => -1);
          yield [damage(position, `${cause} Skipped ${counted(skipped.length, "byte")}.`, skipped)];
        } while (await window.fill(1));
      }
    }
  },
};

/** Whether varint lengths cut the bytes exactly into Protobuf messages. Chance can do that too, so it is only a hint. */
export function looksDelimited(bytes: Buffer): boolean {
  const { bounds, end } = splitWholeMessages(bytes, bytes.length);
  const isWhole = (start: number, index: number): boolean =>
    index % 2 > 0 || isWholeFields(bytes, start, bounds[index + 1] as number, false);
  return bytes[0] !== 0 && end === bytes.length && bounds.every(isWhole) && !isWholeFields(bytes, 0, end, false);
}

const MAX_LENGTH_BYTES = 5;

/** It stops before an empty message, which may be padding, unless that lies within `readableZeros`. */
function splitWholeMessages(bytes: Buffer, readableZeros: number): { bounds: Int32Array; end: number } {
  const bounds = new BoundsList();
  let end = 0;
  while (end < bytes.length && (bytes[end] !== 0 || end < readableZeros)) {
    const { start, length } = readLength(bytes, end);
    if (length > bytes.length - start) break;
    end = start + length;
    bounds.add(start, end);
  }
  return { bounds: bounds.take(), end };
}

/** The length is infinite if its varint is cut short, or is too long. */
function readLength(bytes: Buffer, at: number): { start: number; length: number } {
  let length = 0;
  for (let index = 0; index < MAX_LENGTH_BYTES && at + index < bytes.length; index++) {
    const byte = bytes[at + index] as number;
    length += (byte & 0x7f) * 2 ** (7 * index);
    if (byte < 0x80) return { start: at + index + 1, length };
  }
  return { start: at, length: Infinity };
}
