import { requireNoError, toError } from "./errors.js";
import { type PartitionReply, type Request, readList, readPartitions, writePartitions } from "./request.js";

export interface FetchPosition {
  readonly partition: number;
  readonly offset: number;
}

export interface FetchedPartition extends PartitionReply {
  /** The aborted transactions that overlap the batches. */
  readonly aborted: readonly { readonly producer: bigint; readonly firstOffset: number }[];
  /** Batches as they are in the log, for the code that reads segments. The last may be cut short. */
  readonly batches: Buffer;
}

export const READ_COMMITTED = 1;
/** Stands for a replica's id, a leader's epoch or an offset that only other brokers would send. */
export const NONE = -1;
const WAIT_MS = 300;
/** Soft limits: a broker exceeds both to return one large batch. */
const [PARTITION_BYTES, REPLY_BYTES] = [2 ** 20, 16 * 2 ** 20];

export function fetchRequest(topic: string, positions: readonly FetchPosition[]): Request<FetchedPartition[]> {
  return {
    name: "Fetch",
    versions: [4, 11],
    write(out, version) {
      const [minBytes, sessionId, sessionEpoch, forgottenTopics, rack] = [1, 0, NONE, 0, ""];
      out.appendInt32(NONE).appendInt32(WAIT_MS).appendInt32(minBytes).appendInt32(REPLY_BYTES);
      out.appendInt8(READ_COMMITTED);
      if (version >= 7) out.appendInt32(sessionId).appendInt32(sessionEpoch);
      writePartitions(out, topic, positions, ({ partition, offset }) => {
        out.appendInt32(partition);
        if (version >= 9) out.appendInt32(NONE);
        out.appendInt64(BigInt(offset));
        if (version >= 5) out.appendInt64(BigInt(NONE));
        out.appendInt32(PARTITION_BYTES);
      });
      if (version >= 7) out.appendInt32(forgottenTopics);
      if (version >= 11) out.appendString(rack, false);
    },
    read(from, version) {
      const _throttle = from.readInt32();
      if (version >= 7) {
        requireNoError(from);
        const _sessionId = from.readInt32();
      }
      return readPartitions(from, () => {
        const [partition, error] = [from.readInt32(), toError(from.readInt16())];
        const [_highWatermark, _lastStable] = [from.readInt64(), from.readInt64()];
        const _logStart = version >= 5 && from.readInt64();
        const aborted = readList(from, () => ({ producer: from.readInt64(), firstOffset: Number(from.readInt64()) }));
        const _preferredReplica = version >= 11 && from.readInt32();
        return { partition, error, aborted, batches: from.readBytes(false) };
      });
    },
  };
}
