import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { Worker } from "node:worker_threads";
import type { ChunkDecoderSettings, ChunkOutput } from "../../messages/decoder/chunk-decoder.js";
import type { SchemaId } from "../../messages/framing/frame.js";
import type { PackedChunk } from "../../messages/inputs/chunk.js";
import type { Framing } from "../../messages/records/options.js";
import type { CodecCache, LocalSchemas } from "../../messages/schemas/codec-cache.js";

export interface WorkerSetup {
  readonly local: LocalSchemas;
  readonly settings: ChunkDecoderSettings;
}

/** What the main thread has learnt from the messages so far, and a worker must not decide anew. */
export interface ReaderState {
  readonly settledFraming: Framing | undefined;
  readonly firstId: SchemaId | undefined;
}

export interface Job extends ReaderState {
  readonly chunk: PackedChunk & { readonly onDone: undefined; readonly release: undefined };
  /** The schemas that have been fetched since this thread's last job. */
  readonly newSchemas: CodecCache["fetched"];
}

interface PooledWorker {
  readonly worker: Worker;
  /** A callback for each of its unfinished jobs, oldest first. */
  readonly waiting: ((output: ChunkOutput) => void)[];
  isReady: boolean;
  /** How many of the fetched schemas it has been sent. */
  schemasSent: number;
}

/** Enough that a worker has something to do while the main thread decodes a chunk of its own. */
export const JOBS_PER_WORKER = 2;

const NOTHING_DONE: ChunkOutput = { bytes: new Uint8Array(), count: 0, events: [], stoppedAt: 0 };

/**
 * Worker threads that help the main thread. A worker returns one `ChunkOutput` for a chunk, which nearly always covers
 * all of it. If it stops early, for lack of a schema or because it crashed, the main thread decodes the rest.
 */
export class WorkerPool {
  private readonly workers: PooledWorker[];

  constructor(
    size: number,
    setup: WorkerSetup,
    private readonly codecs: CodecCache,
  ) {
    const file = findWorkerFile();
    this.workers = file ? Array.from({ length: size }, () => startWorker(file, setup)) : [];
  }

  /** `undefined` if no worker has room. */
  submit(chunk: PackedChunk, state: ReaderState): Promise<ChunkOutput> | undefined {
    const [pooled] = this.workers.filter(({ isReady }) => isReady).sort((a, b) => a.waiting.length - b.waiting.length);
    if (!pooled || pooled.waiting.length >= JOBS_PER_WORKER) return undefined;
    const newSchemas = this.codecs.fetched.slice(pooled.schemasSent);
    pooled.schemasSent += newSchemas.length;
    const bytes = new Uint8Array(chunk.bytes);
    pooled.worker.postMessage(
      { chunk: { ...chunk, bytes, onDone: undefined, release: undefined }, newSchemas, ...state } satisfies Job,
      [bytes.buffer],
    );
    pooled.worker.ref();
    return new Promise((resolve) => pooled.waiting.push(resolve));
  }

  async close(): Promise<void> {
    await Promise.all(this.workers.map(({ worker }) => worker.terminate()));
  }
}

function startWorker(file: string, workerData: WorkerSetup): PooledWorker {
  // Workers reject some of Node's flags, so none is inherited. A small young generation limits each thread's memory.
  const worker = new Worker(file, { workerData, execArgv: [], resourceLimits: { maxYoungGenerationSizeMb: 8 } });
  const pooled: PooledWorker = { worker, waiting: [], isReady: false, schemasSent: 0 };
  worker.on("message", (output: ChunkOutput | null) => {
    if (output) pooled.waiting.shift()?.(output);
    else pooled.isReady = true;
    // A caller that abandons the generator without closing it must not keep the process alive.
    if (pooled.waiting.length === 0) worker.unref();
  });
  worker.on("error", () => {
    pooled.isReady = false;
    for (const resolve of pooled.waiting.splice(0)) resolve(NOTHING_DONE);
  });
  return pooled;
}

/** Looks beside the command's bundle and above the library's chunks. A user's own bundle has none, so no threads. */
function findWorkerFile(): string | undefined {
  const here = dirname(import.meta.url.startsWith("file:") ? fileURLToPath(import.meta.url) : import.meta.url);
  return [here, dirname(here)].map((folder) => join(folder, "decode-worker.cjs")).find((file) => existsSync(file));
}
