import { ChunkDecoder, type ChunkDecoderSettings, type ChunkOutput } from "../../messages/decoder/chunk-decoder.js";
import type { Chunk } from "../../messages/inputs/chunk.js";
import type { SchemaLoader } from "../../messages/schemas/schema-loader.js";
import { JOBS_PER_WORKER, WorkerPool } from "./pool.js";

/** Below this, starting a thread costs more than it saves. */
const MIN_BYTES_FOR_THREADS = 8 * 2 ** 20;
/** A larger chunk is a single large message. It stays in the main thread, to avoid copying it. */
const MAX_JOB_BYTES = 4 * 2 ** 20;

interface Task {
  readonly chunk: Chunk;
  readonly first: Promise<ChunkOutput>;
  isDone: boolean;
  /** Continues decoding. Present if the main thread started the chunk. */
  readonly next?: () => ChunkOutput;
}

export interface ThreadPlan {
  /** How many threads to use. It is called repeatedly, until it returns more than one. */
  threads(): number;
  /** The total size of the inputs that are files. */
  readonly size: number;
  readonly reuseBuffers: boolean;
}

/** Decodes chunks, on several threads for a large input, and yields the outputs in order. Read-ahead is bounded. */
export async function* decodeChunks(
  chunks: AsyncGenerator<Chunk>,
  loader: SchemaLoader,
  settings: ChunkDecoderSettings,
  plan: ThreadPlan,
): AsyncGenerator<ChunkOutput> {
  const decoder = new ChunkDecoder(loader.codecs, settings);
  const tasks: Task[] = [];
  let pool: WorkerPool | undefined;
  let [threads, inputBytes] = [1, plan.size];

  function begin(chunk: Chunk): Task {
    if (chunk.kind !== "entries") inputBytes += chunk.bytes.length;
    // The choice among candidates depends on the messages before, so it stays in one thread.
    if (!pool && inputBytes >= MIN_BYTES_FOR_THREADS && !loader.codecs.candidates) {
      threads = plan.threads();
      if (threads > 1) pool = new WorkerPool(threads - 1, { local: loader.local, settings }, loader.codecs);
    }
    // Until the framing is settled, the order in which chunks are read matters.
    const { settledFraming, isUndecided, guard } = decoder.values;
    const sent =
      !isUndecided && chunk.kind !== "entries" && chunk.bytes.length <= MAX_JOB_BYTES
        ? pool?.submit(chunk, { settledFraming, firstId: guard.firstId })
        : undefined;
    if (!sent) {
      const next = decoder.open(chunk);
      return { chunk, first: Promise.resolve(next()), isDone: true, next };
    }
    const task = { chunk, first: sent, isDone: false };
    void sent.then(() => (task.isDone = true));
    return task;
  }

  async function* finish({ chunk, first, next }: Task): AsyncGenerator<ChunkOutput> {
    let [output, more] = [await first, next];
    for (;;) {
      yield output;
      if (plan.reuseBuffers) decoder.recycle(output);
      if (output.stoppedAt === undefined) break;
      if (output.neededSchema !== undefined) await loader.load(output.neededSchema);
      more ??= decoder.open(chunk, output.stoppedAt);
      output = more();
    }
    chunk.release?.();
    await chunk.onDone?.();
  }

  // An input error is held back until the output of all earlier chunks has been yielded.
  const read = () => chunks.next().catch((error: unknown) => ({ done: true as const, error }));
  try {
    for (let reading = read(); ; ) {
      const [oldest] = tasks;
      const isFull = tasks.length >= threads * JOBS_PER_WORKER;
      const arrived =
        oldest && (oldest.isDone || isFull)
          ? undefined
          : await Promise.race([reading, ...(oldest ? [oldest.first.then(() => undefined)] : [])]);
      if (!arrived) yield* finish(tasks.shift() as Task);
      else if (!arrived.done) {
        tasks.push(begin(arrived.value));
        reading = read();
      } else {
        for (const task of tasks) yield* finish(task);
        if ("error" in arrived) throw arrived.error;
        return;
      }
    }
  } finally {
    // Not awaited: closing waits for a pending read, which on an idle pipe may never finish.
    chunks.return(undefined).catch(() => {});
    await pool?.close();
  }
}
