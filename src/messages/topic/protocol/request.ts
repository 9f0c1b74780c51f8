import * as kafka from "@platformatic/kafka";
import { getOrCompute } from "../../../text/collections.js";
import { requireNoError, UnsupportedRequest } from "./errors.js";

export interface Request<Reply> {
  /** The request's name in Kafka's protocol guide. */
  readonly name:
    | "ApiVersions"
    | "DescribeConfigs"
    | "Fetch"
    | "InitProducerId"
    | "ListOffsets"
    | "Metadata"
    | "Produce";
  readonly versions: VersionRange;
  write(out: kafka.Writer, version: number): void;
  /** Throws a `BrokerError` if the whole request failed. */
  read(from: kafka.Reader, version: number): Reply;
}

/** One partition's part of a reply. */
export interface PartitionReply {
  readonly partition: number;
  readonly error?: Error;
}

type VersionRange = readonly [oldest: number, newest: number];

/** Every broker serves version 0, since a client cannot know better before it has asked. */
const apiVersions: Request<Map<number, VersionRange>> = {
  name: "ApiVersions",
  versions: [0, 0],
  write() {},
  read(from) {
    requireNoError(from);
    return new Map(readList(from, () => [from.readInt16(), [from.readInt16(), from.readInt16()]]));
  },
};

/** Each connection is asked, because the brokers of a cluster differ during an upgrade. */
const servedVersions = new WeakMap<kafka.Connection, Promise<Map<number, VersionRange>>>();

export async function send<Reply>(connection: kafka.Connection, request: Request<Reply>): Promise<Reply> {
  const all = await getOrCompute(servedVersions, connection, () => sendVersion(connection, apiVersions, 0));
  const served = all.get(apiKey(request));
  const [oldest, newest] = request.versions;
  if (!served || served[0] > newest || served[1] < oldest)
    throw new UnsupportedRequest(`${request.name} in a version from ${oldest} to ${newest}`);
  return sendVersion(connection, request, Math.min(newest, served[1]));
}

function sendVersion<Reply>(connection: kafka.Connection, request: Request<Reply>, version: number): Promise<Reply> {
  const write = (): kafka.Writer => {
    const out = kafka.Writer.create();
    request.write(out, version);
    return out;
  };
  const read: kafka.ResponseParser<Reply> = (_correlation, _key, _version, from) => request.read(from, version);
  return new Promise((resolve, reject) =>
    connection.send(apiKey(request), version, write, read, false, false, (error, reply) =>
      error ? reject(error) : resolve(reply as Reply),
    ),
  );
}

function apiKey({ name }: Request<unknown>): number {
  return kafka.protocolAPIsByName[name] as number;
}

export function writeList<T>(out: kafka.Writer, items: readonly T[], write: (item: T) => void): void {
  out.appendInt32(items.length);
  for (const item of items) write(item);
}

export function readList<T>(from: kafka.Reader, read: () => T): T[] {
  return from.readArray(read, false, false);
}

/** Writes a list of topics that has one topic, with an item for each partition. */
export function writePartitions<T>(
  out: kafka.Writer,
  topic: string,
  items: readonly T[],
  write: (item: T) => void,
): void {
  out.appendInt32(1).appendString(topic, false);
  writeList(out, items, write);
}

/** Reads the reply to `writePartitions`. */
export function readPartitions<T>(from: kafka.Reader, read: () => T): T[] {
  return readList(from, () => {
    const _topic = from.readString(false);
    return readList(from, read);
  }).flat();
}
