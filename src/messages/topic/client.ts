import { setTimeout } from "node:timers/promises";
import type * as Kafka from "@platformatic/kafka";
import { groupBy } from "../../text/collections.js";
import { BrokerError, hasCode } from "./errors.js";
import { type FetchedPartition, fetchBatches, READ_COMMITTED } from "./fetch.js";
import type { BrokerSettings } from "./settings.js";

/** An offset for each partition. */
export type Offsets = Map<number, number>;

/** The special timestamps by which ListOffsets asks for a partition's first and end offsets. */
export const [EARLIEST, LATEST] = [-2, -1];

/** Short timeouts, because a killed member keeps its partitions until its session expires. */
const GROUP_TIMING = { sessionTimeout: 10_000, heartbeatInterval: 1000, rebalanceTimeout: 20_000 };
const RETRY_FOR_MS = 15_000;

/** A connection to one topic, through `@platformatic/kafka`. */
export class TopicClient {
  /** An error of the client's background work, such as heartbeats. */
  private backgroundError: unknown;

  private constructor(
    private readonly kafka: typeof Kafka,
    readonly consumer: Kafka.Consumer,
    private readonly fetchers: Kafka.ConnectionPool,
    readonly topic: string,
  ) {
    consumer.on("error", (error) => {
      this.backgroundError = error;
    });
  }

  static async create(
    topic: string,
    { brokers, sasl, tls }: BrokerSettings,
    group: string | undefined,
  ): Promise<TopicClient> {
    const kafka = await import("@platformatic/kafka");
    const { skipsHostCheck, ...identity } = tls ?? {};
    const connection: Kafka.ConnectionOptions = {
      connectTimeout: 4000,
      ...(sasl && { sasl }),
      ...(tls && {
        tlsServerName: true,
        tls: { ...identity, ...(skipsHostCheck && { checkServerIdentity: () => undefined }) },
      }),
    };
    const clientId = "schemaproof";
    const consumer = new kafka.Consumer({
      ...connection,
      ...GROUP_TIMING,
      clientId,
      // The library requires a group id. Without `--group` the consumer never joins, so no broker sees it.
      groupId: group ?? clientId,
      bootstrapBrokers: [...brokers],
      autocreateTopics: false,
      retries: 6,
      retryDelay: 250,
    });
    return new TopicClient(kafka, consumer, new kafka.ConnectionPool(clientId, connection), topic);
  }

  /** Connects without retries. The library would retry a wrong password, which can lock the account. */
  async connectOnce(brokers: BrokerSettings["brokers"]): Promise<void> {
    await this.fetchers.getFirstAvailable([...brokers]);
  }

  /** The offset of each partition's first record at or after a time, or -1 if there is none. */
  async offsetsAt(timestamp: number): Promise<Offsets> {
    const { topic } = this;
    const found = await this.consumer.listOffsets({
      topics: [topic],
      timestamp: BigInt(timestamp),
      isolationLevel: READ_COMMITTED,
    });
    return new Map(found.get(topic)?.map((offset, partition) => [partition, Number(offset)]));
  }

  /**
   * Fetches from the given offsets. It waits briefly if there is nothing new, and retries through a change of leader.
   */
  async fetch(positions: Offsets): Promise<FetchedPartition[]> {
    const deadline = Date.now() + RETRY_FOR_MS;
    for (let isRetry = false; ; isRetry = true) {
      if (this.backgroundError) throw this.backgroundError;
      try {
        return await this.fetchOnce(positions, isRetry);
      } catch (error) {
        const isTransient =
          error instanceof BrokerError ? error.canRetry : hasCode(error, /^PLT_KFK_(NETWORK|TIMEOUT)$|LEADER/);
        if (!isTransient || Date.now() > deadline || !this.consumer.isActive()) throw error;
        await setTimeout(500);
      }
    }
  }

  private async fetchOnce(positions: Offsets, forceUpdate: boolean): Promise<FetchedPartition[]> {
    const { topic } = this;
    const { brokers, topics } = await this.consumer.metadata({ topics: [topic], forceUpdate });
    const byLeader = groupBy(positions, ([partition]) =>
      brokers.get(topics.get(topic)?.partitions[partition]?.leader ?? -1),
    );
    const replies = await Promise.all(
      [...byLeader].map(async ([leader, partitions]) => {
        if (!leader) throw new BrokerError("LEADER_NOT_AVAILABLE", true);
        return fetchBatches(this.kafka, await this.fetchers.get(leader), topic, partitions);
      }),
    );
    const error = replies.flat().find((each) => each.error && each.error.apiId !== "OFFSET_OUT_OF_RANGE")?.error;
    if (error) throw error;
    return replies.flat();
  }

  /** Gives up after a second, so that an unreachable broker cannot keep the process alive. */
  async close(): Promise<void> {
    await withTimeout(Promise.all([this.consumer.close(true), this.fetchers.close()]), 1).catch(() => {});
  }
}

export async function withTimeout<T>(work: Promise<T>, seconds: number): Promise<T> {
  const timer = new AbortController();
  const timeout = setTimeout(1000 * seconds, undefined, { signal: timer.signal }).then(() => {
    throw Object.assign(new Error(`nothing came within ${seconds} seconds`), { code: "ETIMEDOUT" });
  });
  return Promise.race([work, timeout]).finally(() => timer.abort());
}
