import { Consumer } from "@platformatic/kafka";
import type { Offsets } from "./client.js";
import { CLIENT_ID, connectionOptions, withTimeout } from "./connections.js";
import { hasCode } from "./errors.js";
import type { BrokerSettings } from "./settings.js";

/** The errors of a commit during a rebalance. They are safe to ignore: the next owner reads those messages again. */
const REBALANCED = /REBALANCE|ILLEGAL_GENERATION|UNKNOWN_MEMBER_ID/;

/** Short timeouts, because a killed member keeps its partitions until its session expires. */
const TIMING = { sessionTimeout: 10_000, heartbeatInterval: 1000, rebalanceTimeout: 20_000 };

/** This process as a member of a consumer group. The library's consumer keeps the membership, and fetches nothing. */
export class GroupMember {
  private readonly consumer: Consumer;
  /** An error of the consumer's background work, such as heartbeats. */
  private backgroundError: unknown;
  private isNewlyAssigned = true;
  /** The partitions that this member has read from. */
  private readonly started = new Set<number>();
  /** The offset after the last message whose output was delivered. Nothing beyond it may be committed. */
  private readonly processed: Offsets = new Map();

  constructor(
    private readonly topic: string,
    groupId: string,
    settings: BrokerSettings,
  ) {
    this.consumer = new Consumer({
      ...connectionOptions(settings),
      ...TIMING,
      clientId: CLIENT_ID,
      groupId,
      bootstrapBrokers: [...settings.brokers],
      autocreateTopics: false,
      retries: 6,
      retryDelay: 250,
    });
    this.consumer.on("error", (error) => {
      this.backgroundError = error;
    });
    this.consumer.on("consumer:group:join", () => {
      this.isNewlyAssigned = true;
    });
  }

  async join(): Promise<void> {
    this.consumer.topics.track(this.topic);
    await this.consumer.joinGroup();
  }

  /** Gives up after a second, so that an unreachable broker cannot keep the process alive. */
  async leave(): Promise<void> {
    await withTimeout(Promise.resolve(this.consumer.close(true)), 1).catch(() => {});
  }

  /**
   * Returns the partitions assigned to this member. After a rebalance it moves `positions` to the committed offsets.
   */
  async partitions(positions: Offsets): Promise<readonly number[]> {
    if (this.backgroundError) throw this.backgroundError;
    const { assigned } = this;
    if (!this.isNewlyAssigned) return assigned;
    this.isNewlyAssigned = false;
    for (const [partition, offset] of await this.committed(assigned)) {
      if (!this.started.has(partition) || offset > (positions.get(partition) ?? 0)) positions.set(partition, offset);
    }
    for (const partition of assigned) this.started.add(partition);
    return assigned;
  }

  async commit(partition: number, offset: number): Promise<void> {
    const { consumer, topic } = this;
    this.processed.set(partition, offset);
    if (!this.assigned.includes(partition)) return;
    await consumer
      .commit({ offsets: [{ topic, partition, offset: BigInt(offset), leaderEpoch: -1 }] })
      .catch((error: unknown) => {
        if (!hasCode(error, REBALANCED)) throw error;
      });
  }

  /** Whether the whole group has committed up to `ends`. A member stays until then, to take over from one that dies. */
  async hasReached(ends: Offsets, starts: Offsets): Promise<boolean> {
    const committed = await this.committed([...ends.keys()]);
    const reached = (partition: number): number => committed.get(partition) ?? starts.get(partition) ?? 0;
    for (const [partition, offset] of this.processed)
      if (offset > reached(partition)) await this.commit(partition, offset);
    return [...ends].every(([partition, end]) => reached(partition) >= end);
  }

  private get assigned(): readonly number[] {
    const { consumer, topic } = this;
    return consumer.assignments?.find((each) => each.topic === topic)?.partitions ?? [];
  }

  private async committed(partitions: readonly number[]): Promise<Offsets> {
    const { consumer, topic } = this;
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
