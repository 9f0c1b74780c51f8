import type { TopicClient } from "./client.js";
import { hasCode } from "./errors.js";
import { describeConfigsRequest } from "./protocol/describe-configs.js";
import { BrokerError } from "./protocol/errors.js";
import { initProducerIdRequest, type ProducerIdentity } from "./protocol/init-producer-id.js";
import { type PartitionBatch, type ProducedPartition, produceRequest } from "./protocol/produce.js";
import type { Request } from "./protocol/request.js";
import type { RecordBatch } from "./record-batch.js";

/** What became of a batch. If that is `unknown`, it was sent, and no broker has said whether it was written. */
export type BatchOutcome =
  | { readonly kind: "written"; readonly offset: number | undefined }
  | { readonly kind: "unknown" | "unwritten"; readonly error: Error };

export interface TopicLimits {
  /** Unknown if this user may not read the topic's settings. */
  readonly maxMessageBytes: number | undefined;
  /** A compacted topic refuses a record that has no key. */
  readonly needsKeys: boolean;
}

/** Longer than a cluster takes to notice that a leader has died, and to elect another. */
const RETRY_SECONDS = 30;

/** The errors that a broker gives before it appends anything. After any other, it may have the batch. */
const REFUSALS =
  /TOO_LARGE$|AUTHORIZATION_FAILED$|^(CORRUPT_MESSAGE|INVALID_(RECORD|TIMESTAMP|TOPIC_EXCEPTION)|NOT_ENOUGH_REPLICAS|POLICY_VIOLATION)$/;

/**
 * An idempotent producer for one topic. The library's own is not used: after a change of leader it sends all of a
 * request's partitions to one broker, and it cannot say which batches may have been written.
 */
export class TopicWriter {
  /** How many records each partition has acknowledged. */
  private readonly sequences = new Map<number, number>();

  private constructor(
    private readonly client: TopicClient,
    private readonly producer: ProducerIdentity,
    readonly limits: TopicLimits,
  ) {}

  /** Throws unless the topic exists and may be written to. It writes nothing. */
  static async open(client: TopicClient): Promise<TopicWriter> {
    const { deniesWrite } = await client.connect();
    if (deniesWrite) throw new BrokerError("TOPIC_AUTHORIZATION_FAILED", false);
    return new TopicWriter(client, await client.askAnyWithRetries(initProducerIdRequest), await readLimits(client));
  }

  /**
   * Writes one batch to each of some partitions. A retry repeats a batch's sequence number, by which a broker knows not
   * to write it twice. Once a batch has failed, nothing more may be written.
   */
  async write(batches: ReadonlyMap<number, RecordBatch>): Promise<Map<number, BatchOutcome>> {
    const { client, producer, sequences } = this;
    const items = Array.from(batches, ([partition, batch]) => {
      const sequence = sequences.get(partition) ?? 0;
      sequences.set(partition, sequence + batch.count);
      return { partition, bytes: batch.finish(producer, sequence) };
    });
    const doubts = new Map<number, number>();
    const toRequest = (own: PartitionBatch[]): Request<ProducedPartition[]> => countDoubts(client.topic, own, doubts);
    const replies = new Map(
      (await client.askLeaders(items, toRequest, RETRY_SECONDS)).map((reply) => [reply.partition, reply]),
    );
    return new Map(
      items.map(({ partition }): [number, BatchOutcome] => {
        const reply = replies.get(partition) ?? { error: new Error(`its reply leaves out partition ${partition}`) };
        if (reply.error && !hasCode(reply.error, /^DUPLICATE_SEQUENCE_NUMBER$/))
          return [partition, { kind: doubts.get(partition) ? "unknown" : "unwritten", error: reply.error }];
        return [
          partition,
          { kind: "written", offset: "offset" in reply && reply.offset >= 0 ? reply.offset : undefined },
        ];
      }),
    );
  }
}

/** A request that counts, for each partition, the attempts that were sent and were not plainly refused. */
function countDoubts(
  topic: string,
  batches: readonly PartitionBatch[],
  doubts: Map<number, number>,
): Request<ProducedPartition[]> {
  const request = produceRequest(topic, batches);
  const add = (partition: number, step: number): void =>
    void doubts.set(partition, (doubts.get(partition) ?? 0) + step);
  return {
    ...request,
    write(out, version) {
      for (const { partition } of batches) add(partition, 1);
      request.write(out, version);
    },
    read(from, version) {
      const replies = request.read(from, version);
      for (const { partition, error } of replies) if (hasCode(error, REFUSALS)) add(partition, -1);
      return replies;
    },
  };
}

/** Reading a topic's settings takes a right that writing does not, so a failure here is no error. */
async function readLimits(client: TopicClient): Promise<TopicLimits> {
  const request = describeConfigsRequest(client.topic, ["max.message.bytes", "cleanup.policy"]);
  const config = await client.askAny(request).catch(() => undefined);
  return {
    maxMessageBytes: Number(config?.get("max.message.bytes")) || undefined,
    needsKeys: config?.get("cleanup.policy")?.includes("compact") ?? false,
  };
}
