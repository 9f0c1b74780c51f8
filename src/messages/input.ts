import { SchemaproofError } from "../text/errors.js";
import { type Chunk, readEntries } from "./inputs/chunk.js";
import { readChunks } from "./inputs/read.js";
import { openSources, type Source } from "./inputs/sources.js";
import type { PlainJson } from "./inputs/stream/reader.js";
import type { SchemaHelp } from "./inputs/stream/schema-help.js";
import type { ReadOptions } from "./records/options.js";
import type { Entry } from "./records/record.js";

/** Where a run's messages come from: files and pipes, or a topic. */
export interface MessageInput {
  /** Empty for a topic. */
  readonly sources: readonly Source[];
  chunks(help: SchemaHelp, plainJson?: PlainJson): AsyncGenerator<Chunk>;
  close(): Promise<void>;
}

const TOPIC_ONLY_OPTIONS = ["brokers", "partition", "from", "tail", "follow", "group"] as const;

export function openInput(options: ReadOptions): MessageInput {
  const { topic, files = [], limit } = options;
  const upToLimit = (chunks: AsyncGenerator<Chunk>) => (limit === undefined ? chunks : takeMessages(chunks, limit));
  if (topic === undefined) {
    const stray = TOPIC_ONLY_OPTIONS.find((name) => options[name] !== undefined && options[name] !== false);
    if (stray) throw new SchemaproofError(`--${stray} goes with --topic.`, { fix: "Name the topic to read." });
    const sources = openSources(options);
    return { sources, chunks: (...args) => upToLimit(readChunks(sources, options, ...args)), close: async () => {} };
  }
  if (files.length > 0)
    throw new SchemaproofError("Both a topic and files are named.", { fix: "Give one or the other." });

  let reader: { close(): Promise<void> } | undefined;
  async function* chunks(name: string): AsyncGenerator<Chunk> {
    const opened = await (await import("./topic/topic-reader.js")).TopicReader.open(name, options);
    reader = opened;
    yield* opened.chunks();
  }
  return { sources: [], chunks: () => upToLimit(chunks(topic)), close: async () => reader?.close() };
}

/** Stops after `limit` messages. A consumer group then commits only up to the last one taken. */
async function* takeMessages(chunks: AsyncGenerator<Chunk>, limit: number): AsyncGenerator<Chunk> {
  let left = limit;
  for await (const chunk of chunks) {
    const entries: Entry[] = [];
    const all = readEntries(chunk);
    for (let entry = all.next().value; entry; entry = left > 0 ? all.next().value : undefined) {
      entries.push(entry);
      if (entry.kind !== "note") left--;
    }
    const lastOffset = left === 0 ? entries.at(-1)?.position?.offset : undefined;
    yield { kind: "entries", entries, onDone: async () => chunk.onDone?.(lastOffset) };
    if (left === 0) return;
  }
}
