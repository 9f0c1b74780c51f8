import type { Offsets, TopicClient } from "./client.js";
import { hasCode } from "./faults.js";

/** A rebalance refuses a commit. The partition's next owner then reads those messages again, and none is lost. */
const REBALANCED = /REBALANCE|ILLEGAL_GENERATION|UNKNOWN_MEMBER_ID/;

/** This process as a member of a consumer group. */
export class Membership {
  private isNewlyAssigned = true;
  /** The partitions that this member has read from. */
  private readonly begun = new Set<number>();
  /** The end of what has been handed on, which is all that may be committed. */
  private readonly written: Offsets = new Map();

  private constructor(private readonly client: TopicClient) {}

  static async join(client: TopicClient): Promise<Membership> {
    const membership = new Membership(client);
    client.consumer.topics.track(client.topic);
    client.consumer.on("consumer:group:join", () => {
      membership.isNewlyAssigned = true;
    });
    await client.consumer.joinGroup();
    return membership;
  }

  /** Those that are this member's now. It moves `positions` past what the members before it have committed. */
  async partitions(positions: Offsets): Promise<readonly number[]> {
    const { own } = this;
    if (!this.isNewlyAssigned) return own;
    this.isNewlyAssigned = false;
    for (const [partition, offset] of await this.committed(own)) {
      if (!this.begun.has(partition) || offset > (positions.get(partition) ?? 0)) positions.set(partition, offset);
    }
    for (const partition of own) this.begun.add(partition);
    return own;
  }

  async commit(partition: number, offset: number): Promise<void> {
    const { consumer, topic } = this.client;
    this.written.set(partition, offset);
    if (!this.own.includes(partition)) return;
    await consumer
      .commit({ offsets: [{ topic, partition, offset: BigInt(offset), leaderEpoch: -1 }] })
      .catch((error: unknown) => {
        if (!hasCode(error, REBALANCED)) throw error;
      });
  }

  /** Whether the group as a whole is through. Until then a member stays, to take over from one that dies. */
  async hasReached(ends: Offsets, starts: Offsets): Promise<boolean> {
    const committed = await this.committed([...ends.keys()]);
    const reached = (partition: number): number => committed.get(partition) ?? starts.get(partition) ?? 0;
    for (const [partition, offset] of this.written)
      if (offset > reached(partition)) await this.commit(partition, offset);
    return [...ends].every(([partition, end]) => reached(partition) >= end);
  }

  private get own(): readonly number[] {
    const { consumer, topic } = this.client;
    return consumer.assignments?.find((each) => each.topic === topic)?.partitions ?? [];
  }

  private async committed(partitions: readonly number[]): Promise<Offsets> {
    const { consumer, topic } = this.client;
    if (partitions.length === 0) return new Map();
    const offsets = (await consumer.listCommittedOffsets({ topics: [{ topic, partitions: [...partitions] }] })).get(
      topic,
    );
    return new Map(
      partitions
        .map((partition) => [partition, Number(offsets?.[partition] ?? -1)] as const)
        .filter(([, offset]) => offset >= 0),
    );
  }
}
