import { basename, dirname } from "node:path";
import { Unreadable } from "../../formats/wire/faults.js";
import { bufferOf, Reader } from "../../formats/wire/reader.js";
import { remember } from "../../text/collections.js";
import { lastAtOrBefore } from "../../text/source.js";
import { readRecord } from "./batch.js";
import { BatchHeader, HEADER_BYTES } from "./batch-header.js";
import { stretchesOf } from "./batches.js";
import type { Source } from "./sources.js";
import { Window } from "./window.js";

/** The markers of one producer in one segment. Of a run with the same outcome only the last is kept. */
interface Markers {
  readonly offsets: number[];
  readonly aborted: boolean[];
}

/** The topic and the partition that the folder of a segment is named for. */
export function partitionOf({ path }: Source): { topic?: string; partition?: number } {
  const [, topic, partition] = /^([\w.-]+)-(\d{1,9})$/.exec(basename(dirname(path ?? ""))) ?? [];
  return topic ? { topic, partition: Number(partition) } : {};
}

/**
 * How the transactions in the segments of one run ended. A marker comes after its records, often far after, so the
 * markers are read ahead in a pass of their own: holding records back would take memory without bound.
 */
export class Transactions {
  private readonly segments = new Map<Source, { readonly log: string; readonly markers: Map<bigint, Markers> }>();

  constructor(private readonly sources: readonly Source[]) {}

  has(source: Source): boolean {
    return this.segments.has(source);
  }

  /** Reads the markers of a source from `copy`, and those of the files that belong to the same partition. */
  async learn(source: Source, copy: Source): Promise<void> {
    const log = JSON.stringify(partitionOf(source));
    this.segments.set(source, { log, markers: await markersIn(copy, true) });
    for (const other of this.sources) {
      if (other.size === undefined || this.has(other) || JSON.stringify(partitionOf(other)) !== log) continue;
      this.segments.set(other, { log, markers: await markersIn(other, false) });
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
      // Loose files may be of different partitions, so a segment's own marker beats any other.
      if (segment === own && offset < Infinity) break;
    }
    return nearest.offset === Infinity ? "open" : nearest.aborted ? "aborted" : "committed";
  }
}

async function markersIn(source: Source, isSegment: boolean): Promise<Map<bigint, Markers>> {
  const found = new Map<bigint, Markers>();
  const pieces = source.open();
  const window = new Window(pieces);
  await window.fill(HEADER_BYTES);
  const isWorthReading = isSegment || source.name.endsWith(".log") || new BatchHeader(window.bytes, 0).isPlausible;
  for await (const stretch of isWorthReading ? stretchesOf(window) : []) {
    if (!("batches" in stretch)) continue;
    let end = 0;
    for (const batch of stretch.batches) {
      end = batch.start + batch.size;
      const type = batch.isControl
        ? controlType(new Reader().open(window.bytes, batch.start + HEADER_BYTES, end))
        : undefined;
      if (type !== ABORT && type !== COMMIT) continue;
      const { offsets, aborted } = remember(found, batch.producer, () => ({ offsets: [], aborted: [] }));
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

function controlType(from: Reader): number | undefined {
  try {
    const { key } = readRecord(from);
    return key && key.end - key.start >= 4 ? bufferOf(key).readInt16BE(2) : undefined;
  } catch (error) {
    // Compaction leaves control batches without a record.
    if (error instanceof Unreadable) return undefined;
    throw error;
  }
}
