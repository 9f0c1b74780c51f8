import type * as Kafka from "@platformatic/kafka";
import { BrokerCode } from "./faults.js";

/** What a broker has of one partition from some offset on. */
export interface Fetched {
  readonly partition: number;
  readonly fault?: BrokerCode;
  /** The transactions among the batches that were aborted. */
  readonly aborted: readonly { readonly producer: bigint; readonly firstOffset: number }[];
  /** Batches as they are in the log. The last may be cut short. */
  readonly batches: Buffer;
}

export const READ_COMMITTED = 1;
const WAIT_MS = 300;
/** A broker passes both for the sake of one large batch. */
const [PARTITION_BYTES, REPLY_BYTES] = [2 ** 20, 16 * 2 ** 20];

/**
 * The client's own fetch builds an object for each record, and has no zstd on Node 20. So its request is sent with a
 * parser that leaves the batches whole, for the same code that reads segments.
 */
export function fetchFrom(
  { fetchV12, protocolErrors, protocolErrorsCodesById }: typeof Kafka,
  connection: Kafka.Connection,
  topic: string,
  positions: readonly (readonly [partition: number, offset: number])[],
): Promise<Fetched[]> {
  const partitions = positions.map(([partition, offset]) => ({
    partition,
    fetchOffset: BigInt(offset),
    currentLeaderEpoch: -1,
    lastFetchedEpoch: -1,
    partitionMaxBytes: PARTITION_BYTES,
  }));
  const request = () =>
    fetchV12.createRequest(WAIT_MS, 1, REPLY_BYTES, READ_COMMITTED, 0, -1, [{ topicId: topic, partitions }], [], "");
  const faultOf = (code: number): BrokerCode | undefined => {
    const id = protocolErrorsCodesById[code] ?? `error ${code}`;
    return code === 0 ? undefined : new BrokerCode(id, protocolErrors[id]?.canRetry ?? false);
  };

  function partitionIn(reply: Kafka.Reader): Fetched {
    const [partition, fault] = [reply.readInt32(), faultOf(reply.readInt16())];
    // The high watermark, the last stable offset and the log's start.
    reply.skip(3 * 8);
    const aborted = reply.readArray(() => ({ producer: reply.readInt64(), firstOffset: Number(reply.readInt64()) }));
    const _preferredReplica = reply.readInt32();
    return { partition, fault, aborted, batches: reply.readBytes() };
  }
  function parse(_correlation: number, _key: number, _version: number, reply: Kafka.Reader): Fetched[] {
    const [_throttle, fault, _session] = [reply.readInt32(), faultOf(reply.readInt16()), reply.readInt32()];
    if (fault) throw fault;
    return reply.readArray(() => [reply.readString(), reply.readArray(partitionIn)] as const).flatMap(([, all]) => all);
  }
  return new Promise((resolve, reject) =>
    connection.send(fetchV12.api.key, fetchV12.api.version, request, parse, true, true, (error, fetched) =>
      error ? reject(error) : resolve(fetched ?? []),
    ),
  );
}
