import { basename, dirname } from "node:path";
import { DecodeError } from "../../formats/shared/wire/errors.js";
import { Reader, toBuffer } from "../../formats/shared/wire/reader.js";
import { getOrCompute } from "../../text/collections.js";
import { lastAtOrBefore } from "../../text/source.js";
import { BatchHeader, HEADER_BYTES } from "./batch-header.js";
import { readRecord } from "./batch-record.js";
import { scanSegment } from "./segment-scan.js";
import type { Source } from "./sources.js";
import { unpack } from "./stream/gzip.js";
import { Window } from "./stream/window.js";

/**
 * One producer's commit and abort markers in one segment. Of consecutive markers of one type, only the last is kept.
 */
interface Markers {
  readonly offsets: number[];
  readonly aborted: boolean[];
}

/** The topic and the partition, from the name of a segment's folder, such as `orders-3`. */
export function parsePartitionFolder({ path }: Source): { topic?: string; partition?: number } {
  const [, topic, partition] = /^([\w.-]+)-(\d{1,9})$/.exec(basename(dirname(path ?? ""))) ?? [];
  return topic ? { topic, partition: Number(partition) } : {};
}

/**
 * The outcomes of the transactions in the input's segments. A marker comes after its records, often far after, so the
 * markers are read in a separate pass: buffering records until their marker would take unbounded memory.
 */
export class Transactions {
  private readonly segments = new Map<Source, { readonly log: string; readonly markers: Map<bigint, Markers> }>();

  constructor(private readonly sources: readonly Source[]) {}

  has(source: Source): boolean {
    return this.segments.has(source);
  }

  /**
   * Reads the markers of `source` from `copy`, which holds the same bytes, and those of the partition's other files.
   */
  async loadMarkers(source: Source, copy: Source): Promise<void> {
    const log = JSON.stringify(parsePartitionFolder(source));
    this.segments.set(source, { log, markers: await readMarkers(copy, true) });
    for (const other of this.sources) {
      if (other.size === undefined || this.has(other) || JSON.stringify(parsePartitionFolder(other)) !== log) continue;
      this.segments.set(other, { log, markers: await readMarkers(other, false) });
    }
  }

  outcome(source: Source, { producer, baseOffset }: BatchHeader): "committed" | "aborted" | "open" {
    const own = this.segments.get(source);
    let nearest = { offset: Infinity, aborted: false };
    for (const segment of [own, ...this.segments.values()]) {
      const markers = segment?.log === own?.log ? segment?.markers.get(producer) : undefined;
      const next = markers ? lastAtOrBefore(markers.offsets, baseOffset) + 1 : 0;
      const offset = markers?.offsets[next] ?? Infinity;
      if (offset < nearest.offset) nearest = { offset, aborted: markers?.aborted[next] === true };
      // Files outside a partition's folder may come from different partitions, so the segment's own marker wins.
      if (segment === own && offset < Infinity) break;
    }
    return nearest.offset === Infinity ? "open" : nearest.aborted ? "aborted" : "committed";
  }
}

async function readMarkers(source: Source, isSegment: boolean): Promise<Map<bigint, Markers>> {
  const found = new Map<bigint, Markers>();
  const pieces = source.open();
  // Damage is reported when the segment itself is read.
  const window = await unpack(new Window(pieces), () => {});
  await window.fill(HEADER_BYTES);
  const isWorthReading = isSegment || source.name.endsWith(".log") || new BatchHeader(window.bytes, 0).isPlausible;
  for await (const span of isWorthReading ? scanSegment(window) : []) {
    if (!("batches" in span)) continue;
    let end = 0;
    for (const batch of span.batches) {
      end = batch.start + batch.size;
      const type = batch.isControl
        ? readControlType(new Reader().open(window.bytes, batch.start + HEADER_BYTES, end))
        : undefined;
      if (type !== ABORT && type !== COMMIT) continue;
      const { offsets, aborted } = getOrCompute(found, batch.producer, () => ({ offsets: [], aborted: [] }));
      if (aborted.at(-1) === (type === ABORT)) offsets.pop();
      else aborted.push(type === ABORT);
      offsets.push(batch.baseOffset);
    }
    window.take(end);
  }
  await pieces.return(undefined);
  return found;
}

const [ABORT, COMMIT] = [0, 1];

function readControlType(from: Reader): number | undefined {
  try {
    const { key } = readRecord(from);
    return key && key.end - key.start >= 4 ? toBuffer(key).readInt16BE(2) : undefined;
  } catch (error) {
    // Compaction leaves control batches without a record.
    if (error instanceof DecodeError) return undefined;
    throw error;
  }
}
