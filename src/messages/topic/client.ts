import { setTimeout } from "node:timers/promises";
import type * as Kafka from "@platformatic/kafka";
import { groupBy } from "../../text/collections.js";
import { BrokerCode, hasCode } from "./faults.js";
import { type Fetched, fetchFrom, READ_COMMITTED } from "./fetch.js";
import type { BrokerSettings } from "./settings.js";

/** By partition. */
export type Offsets = Map<number, number>;

/** What ListOffsets takes in place of a time. */
export const [EARLIEST, LATEST] = [-2, -1];

/** A member that was killed holds its partitions for as long as its session lasts. */
const GROUP_TIMING = { sessionTimeout: 10_000, heartbeatInterval: 1000, rebalanceTimeout: 20_000 };
const PATIENCE_MS = 15_000;

/** One topic of a cluster, through `@platformatic/kafka`. */
export class TopicClient {
  /** An error of the client's background work, such as heartbeats. */
  private failure: unknown;

  private constructor(
    private readonly kafka: typeof Kafka,
    readonly consumer: Kafka.Consumer,
    private readonly fetchers: Kafka.ConnectionPool,
    readonly topic: string,
  ) {
    consumer.on("error", (error) => {
      this.failure = error;
    });
  }

  static async of(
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
      // Without a group it never joins, so no broker hears this name.
      groupId: group ?? clientId,
      bootstrapBrokers: [...brokers],
      autocreateTopics: false,
      retries: 6,
      retryDelay: 250,
    });
    return new TopicClient(kafka, consumer, new kafka.ConnectionPool(clientId, connection), topic);
  }

  /** The client would try a wrong password again and again, which can lock an account. This tries it once. */
  async greet(brokers: BrokerSettings["brokers"]): Promise<void> {
    await this.fetchers.getFirstAvailable([...brokers]);
  }

  /** For each partition, that of the first record at or after a time; -1 where there is none. */
  async offsetsAt(timestamp: number): Promise<Offsets> {
    const { topic } = this;
    const found = await this.consumer.listOffsets({
      topics: [topic],
      timestamp: BigInt(timestamp),
      isolationLevel: READ_COMMITTED,
    });
    return new Map(found.get(topic)?.map((offset, partition) => [partition, Number(offset)]));
  }

  /** It waits a moment where there is nothing new, and rides out a change of leader. */
  async fetch(positions: Offsets): Promise<Fetched[]> {
    const deadline = Date.now() + PATIENCE_MS;
    for (let isRetry = false; ; isRetry = true) {
      if (this.failure) throw this.failure;
      try {
        return await this.fetchOnce(positions, isRetry);
      } catch (error) {
        const isPassing =
          error instanceof BrokerCode ? error.canRetry : hasCode(error, /^PLT_KFK_(NETWORK|TIMEOUT)$|LEADER/);
        if (!isPassing || Date.now() > deadline || !this.consumer.isActive()) throw error;
        await setTimeout(500);
      }
    }
  }

  private async fetchOnce(positions: Offsets, forceUpdate: boolean): Promise<Fetched[]> {
    const { topic } = this;
    const { brokers, topics } = await this.consumer.metadata({ topics: [topic], forceUpdate });
    const byLeader = groupBy(positions, ([partition]) =>
      brokers.get(topics.get(topic)?.partitions[partition]?.leader ?? -1),
    );
    const replies = await Promise.all(
      [...byLeader].map(async ([leader, own]) => {
        if (!leader) throw new BrokerCode("LEADER_NOT_AVAILABLE", true);
        return fetchFrom(this.kafka, await this.fetchers.get(leader), topic, own);
      }),
    );
    const fault = replies.flat().find((each) => each.fault && each.fault.apiId !== "OFFSET_OUT_OF_RANGE")?.fault;
    if (fault) throw fault;
    return replies.flat();
  }

  /** A broker that is gone must not keep the run from ending. */
  async close(): Promise<void> {
    await inTime(Promise.all([this.consumer.close(true), this.fetchers.close()]), 1).catch(() => {});
  }
}

export async function inTime<T>(work: Promise<T>, seconds: number): Promise<T> {
  const timer = new AbortController();
  const late = setTimeout(1000 * seconds, undefined, { signal: timer.signal }).then(() => {
    throw Object.assign(new Error(`nothing came within ${seconds} seconds`), { code: "ETIMEDOUT" });
  });
  return Promise.race([work, late]).finally(() => timer.abort());
}
