import { setTimeout } from "node:timers/promises";
import { SchemaproofError } from "../../text/errors.js";
import { type Chunk, createChunk } from "../inputs/chunk.js";
import type { ReadOptions } from "../records/options.js";
import { note } from "../records/record.js";
import { EARLIEST, LATEST, type Offsets, TopicClient, withTimeout } from "./client.js";
import { selectCommitted } from "./committed.js";
import { explainError } from "./errors.js";
import { GroupMember } from "./group.js";
import { type BrokerSettings, brokerSettings } from "./settings.js";
import { findStartOffsets, parseStart, type Start } from "./start-offsets.js";

const FIRST_ANSWER_SECONDS = 6;
const IDLE_MS = 200;

/** Reads a live topic as chunks: committed records only, in order within each partition. */
export class TopicReader {
  private isClosed = false;

  private constructor(
    private readonly client: TopicClient,
    private readonly settings: BrokerSettings,
    private readonly start: Start,
    private readonly options: ReadOptions,
  ) {}

  static async open(topic: string, options: ReadOptions): Promise<TopicReader> {
    if (options.group !== undefined && options.partition !== undefined)
      throw new SchemaproofError("A --group chooses the partitions itself.", { fix: "Leave out --partition." });
    const [start, settings] = [parseStart(options), brokerSettings(options)];
    return new TopicReader(await TopicClient.create(topic, settings, options.group), settings, start, options);
  }

  async *chunks(): AsyncGenerator<Chunk> {
    try {
      yield* this.read();
    } catch (error) {
      if (!this.isClosed) throw this.explainError(error);
    }
  }

  close(): Promise<void> {
    this.isClosed = true;
    return this.client.close();
  }

  private async *read(): AsyncGenerator<Chunk> {
    const { client } = this;
    const { follow, signal, group: groupId } = this.options;
    const firstAnswer = client.connectOnce(this.settings.brokers).then(() => client.offsetsAt(LATEST));
    const ends = this.selectPartitions(await withTimeout(firstAnswer, FIRST_ANSWER_SECONDS));
    const starts = await findStartOffsets(client, this.start, ends);
    const group = groupId === undefined ? undefined : await GroupMember.join(client);
    const positions = new Map(starts);
    const endOffset = (partition: number): number => (follow ? Infinity : (ends.get(partition) ?? 0));

    while (!this.isClosed && !signal?.aborted) {
      const assigned = await group?.partitions(positions);
      const open = new Map(
        [...positions].filter(
          ([partition, at]) => at < endOffset(partition) && (assigned?.includes(partition) ?? true),
        ),
      );
      if (open.size > 0) yield* this.fetchRound(open, positions, endOffset, group);
      else if (!follow && (!group || (await group.hasReached(ends, starts)))) return;
      else await setTimeout(IDLE_MS);
    }
  }

  private async *fetchRound(
    open: Offsets,
    positions: Offsets,
    endOffset: (partition: number) => number,
    group: GroupMember | undefined,
  ): AsyncGenerator<Chunk> {
    const { client } = this;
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
    const next = (await this.client.offsetsAt(EARLIEST)).get(partition) ?? 0;
    const text = `Partition ${partition} no longer has the offset ${offset}, and is read from its first, ${next}.`;
    return { chunk: createChunk(note(text, { file: this.client.topic })), next };
  }

  private selectPartitions(ends: Offsets): Offsets {
    const { partition } = this.options;
    if (partition === undefined) return ends;
    const end = ends.get(partition);
    if (end !== undefined) return new Map([[partition, end]]);
    throw new SchemaproofError(`${this.client.topic} has no partition ${partition}.`, {
      fix: `Name one from 0 to ${ends.size - 1}.`,
    });
  }

  private explainError(error: unknown): SchemaproofError {
    return explainError(error, this.client.topic, this.settings);
  }
}
