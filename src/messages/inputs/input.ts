import { SchemaproofError } from "../../errors.js";
import type { ReadOptions } from "../options.js";
import type { Entry } from "../record.js";
import { type Chunk, entriesOf } from "./chunk.js";
import { type PlainJson, readChunks, type SchemaHelp } from "./read.js";
import { type Source, sourcesOf } from "./sources.js";

/** Where a run's messages come from: files and pipes, or a topic. */
export interface MessageInput {
  /** None for a topic. */
  readonly sources: readonly Source[];
  chunks(help: SchemaHelp, plainJson?: PlainJson): AsyncGenerator<Chunk>;
  close(): Promise<void>;
}

const ONLY_FOR_TOPICS = ["brokers", "partition", "from", "tail", "follow", "group"] as const;

export function inputOf(options: ReadOptions): MessageInput {
  const { topic, files = [], limit } = options;
  const upToLimit = (chunks: AsyncGenerator<Chunk>) => (limit === undefined ? chunks : limited(chunks, limit));
  if (topic === undefined) {
    const stray = ONLY_FOR_TOPICS.find((name) => options[name] !== undefined && options[name] !== false);
    if (stray) throw new SchemaproofError(`--${stray} goes with --topic.`, { fix: "Name the topic to read." });
    const sources = sourcesOf(options);
    return { sources, chunks: (...how) => upToLimit(readChunks(sources, options, ...how)), close: async () => {} };
  }
  if (files.length > 0)
    throw new SchemaproofError("Both a topic and files are named.", { fix: "Give one or the other." });

  let reader: { close(): Promise<void> } | undefined;
  async function* chunks(name: string): AsyncGenerator<Chunk> {
    const opened = await (await import("../topic/topic-reader.js")).TopicReader.open(name, options);
    reader = opened;
    yield* opened.chunks();
  }
  return { sources: [], chunks: () => upToLimit(chunks(topic)), close: async () => reader?.close() };
}

async function* limited(chunks: AsyncGenerator<Chunk>, limit: number): AsyncGenerator<Chunk> {
  let left = limit;
  for await (const chunk of chunks) {
    const entries: Entry[] = [];
    const all = entriesOf(chunk);
    for (let entry = all.next().value; entry; entry = left > 0 ? all.next().value : undefined) {
      entries.push(entry);
      if (entry.kind !== "note") left--;
    }
    const lastOffset = left === 0 ? entries.at(-1)?.position?.offset : undefined;
    yield { kind: "entries", entries, onDone: async () => chunk.onDone?.(lastOffset) };
    if (left === 0) return;
  }
}
