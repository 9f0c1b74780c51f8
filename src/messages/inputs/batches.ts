import { counted } from "../../text/wording.js";
import { MAX_BYTES, THE_LIMIT } from "../record.js";
import { BatchHeader, HEADER_BYTES } from "./batch-header.js";
import type { Window } from "./window.js";

/** A stretch of a segment: sound batches, which are still in the window, or bytes that are none. */
export type Stretch =
  | { readonly batches: readonly BatchHeader[] }
  | { readonly reason: string; readonly bytes: Buffer; readonly byte: number; readonly offset?: number };

/** The caller takes the batches of each stretch from the window. */
export async function* stretchesOf(window: Window): AsyncGenerator<Stretch> {
  while (await window.fill(1)) {
    await window.fill(HEADER_BYTES);
    const first = new BatchHeader(window.bytes, 0);
    if (first.isPlausible) await window.fill(first.size);
    const batches: BatchHeader[] = [];
    for (
      let batch = new BatchHeader(window.bytes, 0);
      batch.isSound;
      batch = new BatchHeader(window.bytes, batch.start + batch.size)
    ) {
      batches.push(batch);
    }
    if (batches.length > 0) yield { batches };
    else yield* await unsound(window);
  }
}

async function unsound(window: Window): Promise<Stretch[]> {
  const { offset: byte } = window;
  const header = new BatchHeader(window.bytes, 0);
  const held = window.bytes.length;
  // A segment that was preallocated ends in zeros, up to a gigabyte of them.
  if (isBlank(window.bytes.subarray(0, HEADER_BYTES))) {
    while (isBlank(window.bytes) && window.take(window.bytes.length).length > 0) await window.more();
    if (window.bytes.length === 0) return [];
  }
  const bytes = await window.skipUntil(nextBatch);
  const offset = header.isPlausible ? header.baseOffset : undefined;
  return [{ reason: `${causeOf(header, held)} Skipped ${counted(bytes.length, "byte")}.`, bytes, byte, offset }];
}

function causeOf(header: BatchHeader, held: number): string {
  const size = held > 16 ? header.size : 0;
  if (size >= 26 && size <= held && (header.magic === 0 || header.magic === 1)) {
    return `These messages have the format of Kafka before 0.11 (magic ${header.magic}), which is not read.`;
  }
  if (held < HEADER_BYTES) return "The segment is cut short, inside the header of a batch.";
  if (header.magic === 2 && size > MAX_BYTES) return `This batch has a length of ${size}, beyond ${THE_LIMIT}.`;
  if (!header.isPlausible) return "The header of this batch is damaged, so its CRC cannot be checked.";
  const batch = `This batch of ${counted(header.count, "record")}`;
  return size > held
    ? `${batch} is cut short: it has ${held} of its ${size} bytes.`
    : `${batch} fails its CRC checksum.`;
}

function nextBatch(bytes: Buffer, from: number): number {
  for (let magic = bytes.indexOf(2, from + 17); magic >= 0; magic = bytes.indexOf(2, magic + 1)) {
    const header = new BatchHeader(bytes, magic - 16);
    // Runs of zeros pass for an empty batch, and nothing is lost with a real one.
    if (header.isPlausible && header.count > 0) return header.start;
  }
  return -1;
}

function isBlank(bytes: Buffer): boolean {
  return bytes.equals(Buffer.alloc(bytes.length));
}
