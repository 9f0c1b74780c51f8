import { type Chunk, readRuns } from "../inputs/chunk.js";
import type { Entry, RecordRun } from "../records/record.js";

/** A place among a chunk's entries, from which a run of records can be taken at once. */
export class ChunkCursor {
  /** What comes next. `undefined` at the end of the chunk. */
  current: Entry | RecordRun | undefined;
  /** If `current` is a run, the index of its next record. */
  index = 0;
  /** How many entries come before this place. */
  passed = 0;
  private readonly items: Iterator<Entry | RecordRun, undefined>;

  constructor(chunk: Chunk) {
    this.items = readRuns(chunk);
    this.current = this.items.next().value;
  }

  /** `count` may be more than 1 only within a run. */
  advance(count: number): void {
    this.index += count;
    this.passed += count;
    if (this.current?.kind === "run" && 2 * this.index < this.current.bounds.length) return;
    this.current = this.items.next().value;
    this.index = 0;
  }
}
