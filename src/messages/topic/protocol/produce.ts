import { toError } from "./errors.js";
import { type PartitionReply, type Request, readList, readPartitions, writePartitions } from "./request.js";

export interface PartitionBatch {
  readonly partition: number;
  readonly bytes: Buffer;
}

export interface ProducedPartition extends PartitionReply {
  /** The offset of the batch's first record, or -1 if the broker does not say. */
  readonly offset: number;
}

const ALL_REPLICAS = -1;
/** How long a leader waits for its replicas. */
const REPLICATION_MS = 15_000;

export function produceRequest(topic: string, batches: readonly PartitionBatch[]): Request<ProducedPartition[]> {
  return {
    name: "Produce",
    versions: [3, 8],
    write(out) {
      const transactionalId = null;
      out.appendString(transactionalId, false).appendInt16(ALL_REPLICAS).appendInt32(REPLICATION_MS);
      writePartitions(out, topic, batches, ({ partition, bytes }) =>
        out.appendInt32(partition).appendBytes(bytes, false),
      );
    },
    read: (from, version) =>
      readPartitions(from, () => {
        const [partition, code, offset] = [from.readInt32(), from.readInt16(), Number(from.readInt64())];
        const [_appendTime, _logStart] = [from.readInt64(), version >= 5 && from.readInt64()];
        if (version < 8) return { partition, offset, error: toError(code) };
        const [culprit] = readList(from, () => ({ index: from.readInt32(), reason: from.readNullableString(false) }));
        const summary = from.readNullableString(false);
        return { partition, offset, error: toError(code, culprit?.reason ?? summary) };
      }),
  };
}
