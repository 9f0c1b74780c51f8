import type { Broker, Reader } from "@platformatic/kafka";
import { requireNoError } from "./errors.js";
import { type Request, readList, writeList } from "./request.js";

export interface TopicMetadata {
  readonly brokers: readonly Broker[];
  /** By partition. A partition has no leader during an election. */
  readonly leaders: readonly (Broker | undefined)[];
  /** The broker says that this user may not write to the topic. Older brokers do not say. */
  readonly deniesWrite: boolean;
}

/** Bits of a reply's authorized operations, by Kafka's AclOperation. */
const [WRITE, DESCRIBE] = [1 << 4, 1 << 8];

/** Version 4 is the first in which a client can forbid the broker to create the topic. */
export function metadataRequest(topic: string): Request<TopicMetadata> {
  return {
    name: "Metadata",
    versions: [4, 8],
    write(out, version) {
      const [mayCreateTopic, wantsClusterRights, wantsTopicRights] = [false, false, true];
      writeList(out, [topic], (name) => out.appendString(name, false));
      out.appendBoolean(mayCreateTopic);
      if (version >= 8) out.appendBoolean(wantsClusterRights).appendBoolean(wantsTopicRights);
    },
    read(from, version) {
      const _throttle = from.readInt32();
      const brokers = new Map(readList(from, () => readBroker(from)));
      const [_clusterId, _controller, _topicCount] = [
        from.readNullableString(false),
        from.readInt32(),
        from.readInt32(),
      ];
      requireNoError(from);
      const [_name, _isInternal] = [from.readString(false), from.readBoolean()];
      const leaders = readList(from, () => readPartition(from, version))
        .sort((a, b) => a.partition - b.partition)
        .map(({ leader }) => brokers.get(leader));
      // This reply proves the right to describe the topic, so a broker that leaves that bit out keeps no such list.
      const rights = version >= 8 ? from.readInt32() : 0;
      const deniesWrite = (rights & (WRITE | DESCRIBE)) === DESCRIBE;
      return { brokers: [...brokers.values()], leaders, deniesWrite };
    },
  };
}

function readBroker(from: Reader): [id: number, address: Broker] {
  const [id, host, port] = [from.readInt32(), from.readString(false), from.readInt32()];
  const _rack = from.readNullableString(false);
  return [id, { host, port }];
}

function readPartition(from: Reader, version: number): { partition: number; leader: number } {
  const readIds = (): number[] => readList(from, () => from.readInt32());
  const [_error, partition, leader] = [from.readInt16(), from.readInt32(), from.readInt32()];
  const _leaderEpoch = version >= 7 && from.readInt32();
  const [_replicas, _inSync, _offline] = [readIds(), readIds(), version >= 5 && readIds()];
  return { partition, leader };
}
