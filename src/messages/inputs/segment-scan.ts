import { counted } from "../../text/wording.js";
import { MAX_BYTES, THE_LIMIT } from "../records/record.js";
import { BatchHeader, HEADER_BYTES } from "./batch-header.js";
import type { Window } from "./stream/window.js";

/** A part of a segment: either intact batches, which are still in the window, or damaged bytes, which were skipped. */
export type SegmentSpan =
  | { readonly batches: readonly BatchHeader[] }
  | { readonly reason: string; readonly bytes: Buffer; readonly byte: number; readonly offset?: number };

/** Splits a segment into intact and damaged parts. The caller must take each part's batches from the window. */
export async function* scanSegment(window: Window): AsyncGenerator<SegmentSpan> {
  while (await window.fill(1)) {
    await window.fill(HEADER_BYTES);
    const first = new BatchHeader(window.bytes, 0);
    if (first.isPlausible) await window.fill(first.size);
    const batches: BatchHeader[] = [];
    for (
      let batch = new BatchHeader(window.bytes, 0);
      batch.isIntact;
      batch = new BatchHeader(window.bytes, batch.start + batch.size)
    ) {
      batches.push(batch);
    }
    if (batches.length > 0) yield { batches };
    else yield* await skipDamage(window);
  }
}

async function skipDamage(window: Window): Promise<SegmentSpan[]> {
  const { offset: byte } = window;
  const header = new BatchHeader(window.bytes, 0);
  const cause = describeDamage(header, window.bytes.length);
  const offset = header.isPlausible ? header.baseOffset : undefined;
  // A segment that was preallocated ends in zeros, up to a gigabyte of them.
  if (isAllZeros(window.bytes.subarray(0, HEADER_BYTES))) {
    while (isAllZeros(window.bytes) && window.take(window.bytes.length).length > 0) await window.more();
    if (window.bytes.length === 0) return [];
  }
  const bytes = await window.skipUntil(findNextBatch);
  return [{ reason: `${cause} Skipped ${counted(bytes.length, "byte")}.`, bytes, byte, offset }];
}

function describeDamage(header: BatchHeader, available: number): string {
  const size = available > 16 ? header.size : 0;
  if (size >= 26 && size <= available && (header.magic === 0 || header.magic === 1)) {
    return `These messages have the format of Kafka before 0.11 (magic ${header.magic}), which is not read.`;
  }
  if (available < HEADER_BYTES) return "The segment is cut short, inside the header of a batch.";
  if (header.magic === 2 && size > MAX_BYTES) return `This batch has a length of ${size}, beyond ${THE_LIMIT}.`;
  if (!header.isPlausible) return "The header of this batch is damaged, so its CRC cannot be checked.";
  const batch = `This batch of ${counted(header.count, "record")}`;
  return size > available
    ? `${batch} is cut short: it has ${available} of its ${size} bytes.`
    : `${batch} fails its CRC checksum.`;
}

function findNextBatch(bytes: Buffer, from: number): number {
  for (let magic = bytes.indexOf(2, from + 17); magic >= 0; magic = bytes.indexOf(2, magic + 1)) {
    const header = new BatchHeader(bytes, magic - 16);
    // A run of zeros can look like an empty batch. Skipping a real empty batch loses nothing.
    if (header.isPlausible && header.count > 0) return header.start;
  }
  return -1;
}

function isAllZeros(bytes: Buffer): boolean {
  return bytes.equals(Buffer.alloc(bytes.length));
}
