import { setTimeout } from "node:timers/promises";
import { SchemaproofError } from "../../errors.js";
import { type Chunk, chunkOf } from "../inputs/chunk.js";
import type { ReadOptions } from "../options.js";
import { note } from "../record.js";
import { EARLIEST, inTime, LATEST, type Offsets, TopicClient } from "./client.js";
import { committedIn } from "./committed.js";
import { explained } from "./faults.js";
import { Membership } from "./group.js";
import { type BrokerSettings, brokerSettings } from "./settings.js";
import { type Start, startOf, startOffsets } from "./starts.js";

const FIRST_ANSWER_SECONDS = 6;
const IDLE_MS = 200;

/** Reads a live topic as chunks: committed data only, and each partition in its order. */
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
    const [start, settings] = [startOf(options), brokerSettings(options)];
    return new TopicReader(await TopicClient.of(topic, settings, options.group), settings, start, options);
  }

  async *chunks(): AsyncGenerator<Chunk> {
    try {
      yield* this.read();
    } catch (error) {
      if (!this.isClosed) throw this.explained(error);
    }
  }

  close(): Promise<void> {
    this.isClosed = true;
    return this.client.close();
  }

  private async *read(): AsyncGenerator<Chunk> {
    const { client } = this;
    const { follow, signal, group: groupId } = this.options;
    const firstAnswer = client.greet(this.settings.brokers).then(() => client.offsetsAt(LATEST));
    const ends = this.chosen(await inTime(firstAnswer, FIRST_ANSWER_SECONDS));
    const starts = await startOffsets(client, this.start, ends);
    const group = groupId === undefined ? undefined : await Membership.join(client);
    const positions = new Map(starts);
    const endOf = (partition: number): number => (follow ? Infinity : (ends.get(partition) ?? 0));

    while (!this.isClosed && !signal?.aborted) {
      const own = await group?.partitions(positions);
      const open = new Map(
        [...positions].filter(([partition, at]) => at < endOf(partition) && (own?.includes(partition) ?? true)),
      );
      if (open.size > 0) yield* this.round(open, positions, endOf, group);
      else if (!follow && (!group || (await group.hasReached(ends, starts)))) return;
      else await setTimeout(IDLE_MS);
    }
  }

  private async *round(
    open: Offsets,
    positions: Offsets,
    endOf: (partition: number) => number,
    group: Membership | undefined,
  ): AsyncGenerator<Chunk> {
    const { client } = this;
    for (const fetched of await client.fetch(open)) {
      const { partition } = fetched;
      const start = open.get(partition) ?? 0;
      const { chunk, next } = fetched.fault
        ? await this.pastGap(partition, start)
        : committedIn(client.topic, fetched, { start, end: endOf(partition) });
      if (next === start) continue;
      // A reply has room for only so many partitions, so the one that was served goes to the back.
      positions.delete(partition);
      positions.set(partition, next);
      const commit = async (lastOffset = next - 1): Promise<void> =>
        group?.commit(partition, lastOffset + 1).catch((error: unknown) => {
          throw this.explained(error);
        });
      yield { ...chunk, onDone: commit };
    }
  }

  /** Retention has deleted the offset, or a group has committed one of a topic that was since made anew. */
  private async pastGap(partition: number, offset: number): Promise<{ chunk: Chunk; next: number }> {
    const next = (await this.client.offsetsAt(EARLIEST)).get(partition) ?? 0;
    const text = `Partition ${partition} no longer has the offset ${offset}, and is read from its first, ${next}.`;
    return { chunk: chunkOf(note(text, { file: this.client.topic })), next };
  }

  private chosen(ends: Offsets): Offsets {
    const { partition } = this.options;
    if (partition === undefined) return ends;
    const end = ends.get(partition);
    if (end !== undefined) return new Map([[partition, end]]);
    throw new SchemaproofError(`${this.client.topic} has no partition ${partition}.`, {
      fix: `Name one from 0 to ${ends.size - 1}.`,
    });
  }

  private explained(error: unknown): SchemaproofError {
    return explained(error, this.client.topic, this.settings);
  }
}
