// The entry point of a worker thread, which is bundled by itself.
import { parentPort, workerData } from "node:worker_threads";
import { ChunkDecoder } from "../../messages/decoder/chunk-decoder.js";
import { CodecCache } from "../../messages/schemas/codec-cache.js";
import type { Job, WorkerSetup } from "./pool.js";

/** Enough for nearly every chunk. The main thread decodes what is left of one that expands further. */
const MAX_JOB_OUTPUT_BYTES = 8 * 2 ** 20;

async function serve(port: NonNullable<typeof parentPort>, { local, settings }: WorkerSetup): Promise<void> {
  const codecs = await CodecCache.create(local, settings);
  const decoder = new ChunkDecoder(codecs, settings);
  let queue = Promise.resolve();
  port.on("message", ({ chunk, newSchemas, settledFraming, firstId }: Job) => {
    queue = queue.then(async () => {
      for (const [key, schema] of newSchemas) await codecs.add(key, schema);
      decoder.values.settledFraming = settledFraming;
      decoder.values.guard.firstId = firstId;
      const output = decoder.open(chunk)(MAX_JOB_OUTPUT_BYTES);
      port.postMessage(output, [output.bytes.buffer as ArrayBuffer]);
    });
  });
  // `null` tells the pool that this worker is ready.
  port.postMessage(null);
}

if (parentPort) void serve(parentPort, workerData);
