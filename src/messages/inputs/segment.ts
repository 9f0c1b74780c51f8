import { writeFile } from "node:fs/promises";
import { SchemaproofError } from "../../text/errors.js";
import { damage, note } from "../records/record.js";
import { BatchHeader, HEADER_BYTES } from "./batch-header.js";
import { type Chunk, createChunk } from "./chunk.js";
import { scanSegment } from "./segment-scan.js";
import { openFilePieces, type Source } from "./sources.js";
import { CERTAIN, type InputReader, type ReadContext } from "./stream/reader.js";
import { Window } from "./stream/window.js";
import { openTemporaryFile } from "./temporary-file.js";
import { parsePartitionFolder, type Transactions } from "./transactions.js";

export interface SegmentContext extends ReadContext {
  readonly source: Source;
  /** Shared by all the inputs, since a transaction may end in a later segment. */
  readonly transactions: Transactions;
}

/** A broker's log segment. */
export const segment: InputReader<Chunk, SegmentContext> = {
  isBinary: true,
  detect: ({ bytes }, { file }) =>
    /(^|[\\/])\d{20}\.log(\.gz)?$/.test(file) || isSegment(bytes) ? CERTAIN : undefined,
  read: (window, { source, transactions }) => segmentChunks(source, window, transactions),
};

/** A segment whose first header is damaged is recognised by its second batch. */
function isSegment(head: Buffer): boolean {
  if (head.length < HEADER_BYTES) return false;
  const first = new BatchHeader(head, 0);
  if (first.isPlausible) return true;
  return first.size > 12 && first.size < head.length && new BatchHeader(head, first.size).isIntact;
}

/**
 * The batches of a log segment that a `read_committed` consumer would see, plus those of open transactions, with a
 * note.
 */
async function* segmentChunks(source: Source, window: Window, transactions: Transactions): AsyncGenerator<Chunk> {
  const { name: file } = source;
  const { topic, partition } = parsePartitionFolder(source);
  for await (const span of scanSegment(window)) {
    if (!("batches" in span)) {
      const { byte, offset, reason, bytes } = span;
      yield createChunk(damage({ file, byte, partition, offset }, reason, bytes));
      continue;
    }
    if (!transactions.has(source) && span.batches.some((batch) => batch.isTransactional)) {
      if (source.size === undefined) return yield* spoolToFile(source, window, transactions);
      await transactions.loadMarkers(source, source);
    }

    const starts: number[] = [];
    let end = 0;
    for (const batch of span.batches) {
      end = batch.start + batch.size;
      if (batch.isControl) continue;
      const outcome = batch.isTransactional ? transactions.outcome(source, batch) : "committed";
      if (outcome !== "aborted") starts.push(batch.start);
      if (outcome !== "open") continue;
      const text = `A transaction of producer ${batch.producer} is still open at the end. Its records are printed, but may have been aborted since.`;
      yield createChunk(note(text, { file, partition, offset: batch.baseOffset }));
    }
    yield { kind: "batches", file, byte: window.offset, ...window.lend(end), starts, topic, partition };
  }
}

/** A pipe cannot be read twice, so everything from its first transaction on is copied to a temporary file. */
async function* spoolToFile(source: Source, window: Window, transactions: Transactions): AsyncGenerator<Chunk> {
  const { offset } = window;
  const fail = ({ message }: Error): never => {
    const fix = "Name the segment as a file, or set TMPDIR.";
    throw new SchemaproofError(`The transactions of ${source.name} need a temporary file: ${message}.`, { fix });
  };
  const file = await openTemporaryFile().catch(fail);
  try {
    await writeFile(file, window.rest()).catch(fail);
    const copy: Source = { name: source.name, open: () => openFilePieces(file.fd) };
    await transactions.loadMarkers(source, copy);
    yield* segmentChunks(source, Object.assign(new Window(copy.open()), { offset }), transactions);
  } finally {
    await file.close();
  }
}
