import { open, unlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { SchemaproofError } from "../../errors.js";
import { damage, note } from "../record.js";
import { stretchesOf } from "./batches.js";
import { type Chunk, chunkOf } from "./chunk.js";
import { openFilePieces, type Source } from "./sources.js";
import { partitionOf, type Transactions } from "./transactions.js";
import { Window } from "./window.js";

/** The batches of a log segment that a consumer of committed data would see. */
export async function* segmentChunks(
  source: Source,
  window: Window,
  transactions: Transactions,
): AsyncGenerator<Chunk> {
  const { name: file } = source;
  const { topic, partition } = partitionOf(source);
  for await (const stretch of stretchesOf(window)) {
    if (!("batches" in stretch)) {
      const { byte, offset, reason, bytes } = stretch;
      yield chunkOf(damage({ file, byte, partition, offset }, reason, bytes));
      continue;
    }
    if (!transactions.has(source) && stretch.batches.some((batch) => batch.isTransactional)) {
      if (source.size === undefined) return yield* throughFile(source, window, transactions);
      await transactions.learn(source, source);
    }

    const starts: number[] = [];
    let end = 0;
    for (const batch of stretch.batches) {
      end = batch.start + batch.size;
      if (batch.isControl) continue;
      const outcome = batch.isTransactional ? transactions.outcome(source, batch) : "committed";
      if (outcome !== "aborted") starts.push(batch.start);
      if (outcome !== "open") continue;
      const text = `A transaction of producer ${batch.producer} is still open at the end. Its records are printed, but may have been aborted since.`;
      yield chunkOf(note(text, { file, partition, offset: batch.baseOffset }));
    }
    yield { kind: "batches", file, byte: window.offset, bytes: window.take(end), starts, topic, partition };
  }
}

/** A pipe cannot be read twice, so from its first transaction on it goes through a temporary file. */
async function* throughFile(source: Source, window: Window, transactions: Transactions): AsyncGenerator<Chunk> {
  const { offset } = window;
  const refuse = ({ message }: Error): never => {
    const fix = "Name the segment as a file, or set TMPDIR.";
    throw new SchemaproofError(`The transactions of ${source.name} need a temporary file: ${message}.`, { fix });
  };
  const path = join(tmpdir(), `schemas-${crypto.randomUUID()}`);
  const file = await open(path, "wx+", 0o600).catch(refuse);
  try {
    // Once it has no name, the messages in it are gone when the process ends, however it ends.
    await unlink(path).catch(refuse);
    await writeFile(file, window.rest()).catch(refuse);
    const copy: Source = { name: source.name, open: () => openFilePieces(file.fd) };
    await transactions.learn(source, copy);
    yield* segmentChunks(source, Object.assign(new Window(copy.open()), { offset }), transactions);
  } finally {
    await file.close();
  }
}
