import { setTimeout } from "node:timers/promises";
import type { Broker } from "@platformatic/kafka";
import { groupBy } from "../../text/collections.js";
import { SchemaproofError } from "../../text/errors.js";
import { Connections, withTimeout } from "./connections.js";
import { hasCode, isTransient } from "./errors.js";
import { BrokerError } from "./protocol/errors.js";
import { type FetchedPartition, fetchRequest } from "./protocol/fetch.js";
import { listOffsetsRequest } from "./protocol/list-offsets.js";
import { metadataRequest, type TopicMetadata } from "./protocol/metadata.js";
import type { PartitionReply, Request } from "./protocol/request.js";
import type { BrokerSettings } from "./settings.js";

/** An offset for each partition. */
export type Offsets = Map<number, number>;

/** The special timestamps by which ListOffsets asks for a partition's first and end offsets. */
export const [EARLIEST, LATEST] = [-2, -1];

export const FIRST_ANSWER_SECONDS = 6;
const RETRY_SECONDS = 15;
const RETRY_DELAY_MS = 500;

/** A partition for which no broker gave a reply. */
type Unanswered = Required<PartitionReply>;

/** Talks to the brokers of one topic, and follows its partitions from leader to leader. */
export class TopicClient {
  private readonly connections: Connections;
  private metadata: TopicMetadata | undefined;
  private isClosed = false;

  constructor(
    readonly topic: string,
    readonly settings: BrokerSettings,
  ) {
    this.connections = new Connections(settings);
  }

  /** The first request. It is not retried, because repeating a wrong password can lock the account. */
  connect(): Promise<TopicMetadata> {
    return withTimeout(this.loadMetadata(), FIRST_ANSWER_SECONDS);
  }

  /** The partition that the user has named, or else all. */
  selectPartitions(named?: number): number[] {
    const all = [...(this.metadata?.leaders.keys() ?? [])];
    if (named === undefined) return all;
    if (all.includes(named)) return [named];
    throw new SchemaproofError(`${this.topic} has no partition ${named}.`, {
      fix: `Name one from 0 to ${all.length - 1}.`,
    });
  }

  /** The offset of each partition's first record at or after a time, or -1 if there is none. */
  async offsetsAt(timestamp: number, partitions: Iterable<number>, retrySeconds?: number): Promise<Offsets> {
    const items = Array.from(partitions, (partition) => ({ partition }));
    const replies = await this.askLeaders(items, (own) => listOffsetsRequest(this.topic, own, timestamp), retrySeconds);
    const offsets = replies.map((reply): [number, number] => {
      if (reply.error || !("offset" in reply)) throw reply.error;
      return [reply.partition, reply.offset];
    });
    return new Map(offsets.sort(([a], [b]) => a - b));
  }

  /** Waits briefly if there is nothing new. A reply has an error only if its offset is out of range. */
  async fetch(offsets: Offsets): Promise<FetchedPartition[]> {
    const positions = Array.from(offsets, ([partition, offset]) => ({ partition, offset }));
    return (await this.askLeaders(positions, (own) => fetchRequest(this.topic, own))).map((reply) => {
      if ("batches" in reply && (!reply.error || hasCode(reply.error, /^OFFSET_OUT_OF_RANGE$/))) return reply;
      throw reply.error;
    });
  }

  askAny<Reply>(request: Request<Reply>): Promise<Reply> {
    return this.connections.ask([...this.settings.brokers, ...(this.metadata?.brokers ?? [])], request);
  }

  async askAnyWithRetries<Reply>(request: Request<Reply>): Promise<Reply> {
    for (const deadline = Date.now() + 1000 * RETRY_SECONDS; ; await setTimeout(RETRY_DELAY_MS)) {
      try {
        return await this.askAny(request);
      } catch (error) {
        if (!isTransient(error) || Date.now() > deadline) throw error;
      }
    }
  }

  /**
   * Sends each item to its partition's leader, and repeats those that fail for a passing reason, such as a change of
   * leader. It never throws: each partition ends with its reply, or with its last error.
   */
  async askLeaders<Item extends PartitionReply, Reply extends PartitionReply>(
    items: readonly Item[],
    toRequest: (items: Item[]) => Request<Reply[]>,
    retrySeconds = RETRY_SECONDS,
  ): Promise<(Reply | Unanswered)[]> {
    const outcomes = new Map<number, Reply | Unanswered>();
    let deadline: number | undefined;
    for (let pending = items; ; ) {
      const byLeader = groupBy(pending, ({ partition }) => this.metadata?.leaders[partition]);
      const replies = await Promise.all([...byLeader].map(([leader, own]) => this.askLeader(leader, own, toRequest)));
      for (const reply of replies.flat()) outcomes.set(reply.partition, reply);
      pending = pending.filter(({ partition }) => isTransient(outcomes.get(partition)?.error));
      deadline ??= Date.now() + 1000 * retrySeconds;
      if (pending.length === 0 || Date.now() > deadline || this.isClosed) return [...outcomes.values()];
      await setTimeout(RETRY_DELAY_MS);
      // If no broker answers, the old leaders are asked again, and their errors are the ones to report.
      await this.loadMetadata().catch(() => {});
    }
  }

  close(): Promise<void> {
    this.isClosed = true;
    return this.connections.close();
  }

  private async askLeader<Item extends PartitionReply, Reply extends PartitionReply>(
    leader: Broker | undefined,
    items: Item[],
    toRequest: (items: Item[]) => Request<Reply[]>,
  ): Promise<(Reply | Unanswered)[]> {
    try {
      if (!leader) throw new BrokerError("LEADER_NOT_AVAILABLE", true);
      return await this.connections.ask([leader], toRequest(items));
    } catch (error) {
      return items.map(({ partition }) => ({ partition, error: error as Error }));
    }
  }

  private async loadMetadata(): Promise<TopicMetadata> {
    this.metadata = await this.askAny(metadataRequest(this.topic));
    return this.metadata;
  }
}
