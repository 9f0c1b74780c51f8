import type { Entry } from "../record.js";
import { type BatchesChunk, batchEntries } from "./batch.js";
import { type LinesChunk, lineEntries } from "./lines.js";

/**
 * Some whole messages of an input. Cutting an input into chunks is quick and must go in order; taking the records out of
 * a chunk is most of the work, and any thread can do it. A new source of records need only yield chunks of `entries`.
 */
export type Chunk = (PackedChunk | { readonly kind: "entries"; readonly entries: readonly Entry[] }) & {
  /** To be called once all that came of the chunk has been handed on, or all up to a record's offset. */
  readonly onDone?: (lastOffset?: number) => Promise<void>;
};

export type PackedChunk = ValuesChunk | LinesChunk | BatchesChunk;

/** Messages that are nothing but a value. */
export interface ValuesChunk {
  readonly kind: "values";
  readonly file: string;
  readonly bytes: Uint8Array;
  /** The start and the end of each value. A tombstone ends at -1. */
  readonly bounds: readonly number[];
  /** The number of the first message, and the place of `bytes` in the file. */
  readonly message: number;
  readonly byte: number;
  /** The schema of a container file. Its values were compressed, so each has the place of its block. */
  readonly schema?: string;
}

export function chunkOf(...entries: readonly Entry[]): Chunk {
  return { kind: "entries", entries };
}

export function entriesOf(chunk: Chunk): Iterator<Entry, undefined> {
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
