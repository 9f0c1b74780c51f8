import type { Slices } from "../../formats/shared/wire/reader.js";
import type { Entry, MessageRecord, RecordRun } from "../records/record.js";
import { type BatchesChunk, batchRuns } from "./batch.js";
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
  /** A consumer that keeps none of the chunk's bytes may call this, to have their buffer used again. */
  readonly release?: () => void;
};

export type PackedChunk = ValuesChunk | LinesChunk | BatchesChunk;

/** Messages that have only a value: no key, headers or timestamp. */
export interface ValuesChunk extends Slices {
  readonly kind: "values";
  readonly file: string;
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

/** The chunk's entries, with its records in runs where its input allows. No run is empty. */
export function readRuns(chunk: Chunk): Iterator<Entry | RecordRun, undefined> {
  if (chunk.kind === "entries") return chunk.entries.values();
  if (chunk.kind === "values") return (chunk.bounds.length > 0 ? [toRun(chunk)] : []).values();
  return chunk.kind === "lines" ? lineEntries(chunk) : batchRuns(chunk);
}

export function* readEntries(chunk: Chunk): Generator<Entry, undefined> {
  const items = readRuns(chunk);
  for (let item = items.next().value; item; item = items.next().value) {
    if (item.kind !== "run") yield item;
    else for (let index = 0; 2 * index < item.bounds.length; index++) yield item.record(index);
  }
}

function toRun({ file, bytes, bounds, message, byte, schema }: ValuesChunk): RecordRun {
  const record = (index: number): MessageRecord => {
    const start = bounds[2 * index] as number;
    const end = bounds[2 * index + 1] as number;
    const position = { file, message: message + index, byte: schema === undefined ? byte + start : byte };
    return { kind: "record", position, value: end < 0 ? null : { bytes, start, end }, schema };
  };
  return { kind: "run", bytes, bounds, record };
}
