import type { Entry } from "../records/record.js";
import { type BatchesChunk, batchEntries } from "./batch.js";
import { type LinesChunk, lineEntries } from "./lines.js";

/**
 * A group of whole messages from an input. Cutting an input into chunks is fast but sequential; extracting a chunk's
 * records is most of the work, and any thread can do it. A new input needs only to yield chunks of kind `entries`.
 */
export type Chunk = (PackedChunk | { readonly kind: "entries"; readonly entries: readonly Entry[] }) & {
  /**
   * Call this once the chunk's output has been delivered, wholly or up to `lastOffset`. It commits a group's offset.
   */
  readonly onDone?: (lastOffset?: number) => Promise<void>;
};

export type PackedChunk = ValuesChunk | LinesChunk | BatchesChunk;

/** Messages that have only a value: no key, headers or timestamp. */
export interface ValuesChunk {
  readonly kind: "values";
  readonly file: string;
  readonly bytes: Uint8Array;
  /** The start and the end of each value, in pairs. A tombstone's end is -1. */
  readonly bounds: readonly number[];
  /** The number of the first message. */
  readonly message: number;
  /** The position of `bytes` in the file. */
  readonly byte: number;
  /** A container file's schema. Its values may have been compressed, so each reports the position of its block. */
  readonly schema?: string;
}

export function createChunk(...entries: readonly Entry[]): Chunk {
  return { kind: "entries", entries };
}

export function readEntries(chunk: Chunk): Iterator<Entry, undefined> {
  if (chunk.kind === "entries") return chunk.entries.values();
  if (chunk.kind === "values") return valueEntries(chunk);
  return chunk.kind === "lines" ? lineEntries(chunk) : batchEntries(chunk);
}

function* valueEntries({ file, bytes, bounds, message, byte, schema }: ValuesChunk): Generator<Entry, undefined> {
  for (let index = 0; index < bounds.length; index += 2) {
    const start = bounds[index] as number;
    const end = bounds[index + 1] as number;
    const position = { file, message: message + index / 2, byte: schema === undefined ? byte + start : byte };
    yield { kind: "record", position, value: end < 0 ? null : { bytes, start, end }, schema };
  }
}
