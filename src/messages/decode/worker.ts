// The entry point of a worker thread, which is bundled by itself.
import { parentPort, workerData } from "node:worker_threads";
import { Schemas } from "../schemas.js";
import { Decoder } from "./decoder.js";
import type { Job, Setup } from "./pool.js";

async function serve(port: NonNullable<typeof parentPort>, { local, settings }: Setup): Promise<void> {
  const schemas = await Schemas.with(local, settings);
  const decoder = new Decoder(schemas, settings);
  let queue = Promise.resolve();
  port.on("message", ({ chunk, definitions, settled }: Job) => {
    queue = queue.then(async () => {
      for (const [key, definition] of definitions) await schemas.add(key, definition);
      decoder.values.settled = settled;
      const piece = decoder.open(chunk)();
      port.postMessage(piece, [piece.bytes.buffer as ArrayBuffer]);
    });
  });
  port.postMessage(null);
}

if (parentPort) void serve(parentPort, workerData);
