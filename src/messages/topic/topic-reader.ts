import { setTimeout } from "node:timers/promises";
import { SchemaproofError } from "../../text/errors.js";
import { type Chunk, createChunk } from "../inputs/chunk.js";
import type { ReadOptions } from "../records/options.js";
import { note } from "../records/record.js";
import { EARLIEST, FIRST_ANSWER_SECONDS, LATEST, type Offsets, TopicClient } from "./client.js";
import { selectCommitted } from "./committed.js";
import { withTimeout } from "./connections.js";
import { explainError } from "./errors.js";
import { GroupMember } from "./group.js";
import { brokerSettings } from "./settings.js";
import { findStartOffsets, parseStart, type Start } from "./start-offsets.js";

/** At the start, a leader that cannot be reached is more often a wrong address than a broker that will come back. */
const FIRST_RETRY_SECONDS = 2;
const IDLE_MS = 200;

/** Reads a live topic as chunks: committed records only, in order within each partition. */
export class TopicReader {
  private isClosed = false;

  private constructor(
    private readonly client: TopicClient,
    private readonly group: GroupMember | undefined,
    private readonly start: Start,
    private readonly options: ReadOptions,
  ) {}

  static async open(topic: string, options: ReadOptions): Promise<TopicReader> {
    if (options.group !== undefined && options.partition !== undefined)
      throw new SchemaproofError("A --group chooses the partitions itself.", { fix: "Leave out --partition." });
    const [start, settings] = [parseStart(options), brokerSettings(options)];
    const group = options.group === undefined ? undefined : new GroupMember(topic, options.group, settings);
    return new TopicReader(new TopicClient(topic, settings), group, start, options);
  }

  async *chunks(): AsyncGenerator<Chunk> {
    try {
      yield* this.read();
    } catch (error) {
      if (!this.isClosed) throw this.explainError(error);
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([this.client.close(), this.group?.leave()]);
  }

  private async *read(): AsyncGenerator<Chunk> {
    const { client, group } = this;
    const { follow, signal, partition: named } = this.options;
    await client.connect();
    const firstOffsets = client.offsetsAt(LATEST, client.selectPartitions(named), FIRST_RETRY_SECONDS);
    const ends = await withTimeout(firstOffsets, FIRST_ANSWER_SECONDS);
    const starts = await findStartOffsets(client, this.start, ends);
    await group?.join();
    const positions = new Map(starts);
    const endOffset = (partition: number): number => (follow ? Infinity : (ends.get(partition) ?? 0));

    while (!this.isClosed && !signal?.aborted) {
      const assigned = await group?.partitions(positions);
      const open = new Map(
        [...positions].filter(
          ([partition, at]) => at < endOffset(partition) && (assigned?.includes(partition) ?? true),
        ),
      );
      if (open.size > 0) yield* this.fetchRound(open, positions, endOffset);
      else if (!follow && (!group || (await group.hasReached(ends, starts)))) return;
      else await setTimeout(IDLE_MS);
    }
  }

  private async *fetchRound(
    open: Offsets,
    positions: Offsets,
    endOffset: (partition: number) => number,
  ): AsyncGenerator<Chunk> {
    const { client, group } = this;
    for (const fetched of await client.fetch(open)) {
      const { partition } = fetched;
      const start = open.get(partition) ?? 0;
      const { chunk, next } = fetched.error
        ? await this.resetToEarliest(partition, start)
        : selectCommitted(client.topic, fetched, { start, end: endOffset(partition) });
      if (next === start) continue;
      // A reply has a size limit, so move the partition that was served to the back, to avoid starving the others.
      positions.delete(partition);
      positions.set(partition, next);
      const commit = async (lastOffset = next - 1): Promise<void> =>
        group?.commit(partition, lastOffset + 1).catch((error: unknown) => {
          throw this.explainError(error);
        });
      yield { ...chunk, onDone: commit };
    }
  }

  /** Handles OFFSET_OUT_OF_RANGE: retention deleted the offset, or the topic was recreated after the group's commit. */
  private async resetToEarliest(partition: number, offset: number): Promise<{ chunk: Chunk; next: number }> {
    const next = (await this.client.offsetsAt(EARLIEST, [partition])).get(partition) ?? 0;
    const text = `Partition ${partition} no longer has the offset ${offset}, and is read from its first, ${next}.`;
    return { chunk: createChunk(note(text, { file: this.client.topic })), next };
  }

  private explainError(error: unknown): SchemaproofError {
    return explainError(error, this.client.topic, this.client.settings, "read");
  }
}
