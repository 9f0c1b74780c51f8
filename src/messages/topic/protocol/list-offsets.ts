import { toError } from "./errors.js";
import { NONE, READ_COMMITTED } from "./fetch.js";
import { type PartitionReply, type Request, readPartitions, writePartitions } from "./request.js";

export interface ListedOffset extends PartitionReply {
  readonly offset: number;
}

export function listOffsetsRequest(
  topic: string,
  partitions: readonly { readonly partition: number }[],
  timestamp: number,
): Request<ListedOffset[]> {
  return {
    name: "ListOffsets",
    versions: [2, 5],
    write(out, version) {
      out.appendInt32(NONE).appendInt8(READ_COMMITTED);
      writePartitions(out, topic, partitions, ({ partition }) => {
        out.appendInt32(partition);
        if (version >= 4) out.appendInt32(NONE);
        out.appendInt64(BigInt(timestamp));
      });
    },
    read(from, version) {
      const _throttle = from.readInt32();
      return readPartitions(from, () => {
        const [partition, error] = [from.readInt32(), toError(from.readInt16())];
        const [_timestamp, offset] = [from.readInt64(), Number(from.readInt64())];
        const _leaderEpoch = version >= 4 && from.readInt32();
        return { partition, error, offset };
      });
    },
  };
}
