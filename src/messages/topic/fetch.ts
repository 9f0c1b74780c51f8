import type * as Kafka from "@platformatic/kafka";
import { BrokerError } from "./errors.js";

/** One partition's part of a fetch reply. */
export interface FetchedPartition {
  readonly partition: number;
  readonly error?: BrokerError;
  /** The aborted transactions that overlap the batches. */
  readonly aborted: readonly { readonly producer: bigint; readonly firstOffset: number }[];
  /** Batches as they are in the log. The last may be cut short. */
  readonly batches: Buffer;
}

export const READ_COMMITTED = 1;
const WAIT_MS = 300;
/** Soft limits: a broker exceeds both to return one large batch. */
const [PARTITION_BYTES, REPLY_BYTES] = [2 ** 20, 16 * 2 ** 20];

/**
 * Sends the library's Fetch request with our own reply parser, which leaves the batches as bytes for the code that
 * reads segments. The library's parser builds an object for each record, and has no zstd on Node 20.
 */
export function fetchBatches(
  { fetchV12, protocolErrors, protocolErrorsCodesById }: typeof Kafka,
  connection: Kafka.Connection,
  topic: string,
  positions: readonly (readonly [partition: number, offset: number])[],
): Promise<FetchedPartition[]> {
  const partitions = positions.map(([partition, offset]) => ({
    partition,
    fetchOffset: BigInt(offset),
    currentLeaderEpoch: -1,
    lastFetchedEpoch: -1,
    partitionMaxBytes: PARTITION_BYTES,
  }));
  const request = () =>
    fetchV12.createRequest(WAIT_MS, 1, REPLY_BYTES, READ_COMMITTED, 0, -1, [{ topicId: topic, partitions }], [], "");
  const toError = (code: number): BrokerError | undefined => {
    const id = protocolErrorsCodesById[code] ?? `error ${code}`;
    return code === 0 ? undefined : new BrokerError(id, protocolErrors[id]?.canRetry ?? false);
  };

  function readPartition(reply: Kafka.Reader): FetchedPartition {
    const [partition, error] = [reply.readInt32(), toError(reply.readInt16())];
    // The high watermark, the last stable offset and the log's start.
    reply.skip(3 * 8);
    const aborted = reply.readArray(() => ({ producer: reply.readInt64(), firstOffset: Number(reply.readInt64()) }));
    const _preferredReplica = reply.readInt32();
    return { partition, error, aborted, batches: reply.readBytes() };
  }
  function parse(_correlation: number, _key: number, _version: number, reply: Kafka.Reader): FetchedPartition[] {
    const [_throttle, error, _session] = [reply.readInt32(), toError(reply.readInt16()), reply.readInt32()];
    if (error) throw error;
    return reply
      .readArray(() => [reply.readString(), reply.readArray(readPartition)] as const)
      .flatMap(([, all]) => all);
  }
  return new Promise((resolve, reject) =>
    connection.send(fetchV12.api.key, fetchV12.api.version, request, parse, true, true, (error, fetched) =>
      error ? reject(error) : resolve(fetched ?? []),
    ),
  );
}
