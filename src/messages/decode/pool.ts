import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { Worker } from "node:worker_threads";
import type { PackedChunk } from "../inputs/chunk.js";
import type { Framing } from "../options.js";
import type { LocalSchemas, Schemas } from "../schemas.js";
import type { DecoderSettings, Piece } from "./decoder.js";

export interface Setup {
  readonly local: LocalSchemas;
  readonly settings: DecoderSettings;
}

export interface Job {
  readonly chunk: PackedChunk & { readonly onDone: undefined };
  /** The schemas that have been fetched since this thread's last job. */
  readonly definitions: Schemas["definitions"];
  readonly settled: Framing | undefined;
}

interface Member {
  readonly worker: Worker;
  /** One for each job that it has, oldest first. */
  readonly waiting: ((piece: Piece) => void)[];
  isReady: boolean;
  definitions: number;
}

/** Enough that a worker has something to do while the main thread decodes a chunk of its own. */
export const JOBS_EACH = 4;

const NOTHING_DONE: Piece = { bytes: new Uint8Array(), count: 0, remarks: [], stoppedAt: 0 };

/**
 * Threads that help the main one. A worker decodes the first piece of a chunk, which is nearly always all of it. What it
 * leaves, for a schema that it lacks or because it has died, the main thread does.
 */
export class Pool {
  private readonly members: Member[];

  constructor(
    size: number,
    setup: Setup,
    private readonly schemas: Schemas,
  ) {
    const file = workerFile();
    this.members = file ? Array.from({ length: size }, () => start(file, setup)) : [];
  }

  /** `undefined` if no worker has room. */
  submit(chunk: PackedChunk, settled: Framing | undefined): Promise<Piece> | undefined {
    const [member] = this.members.filter(({ isReady }) => isReady).sort((a, b) => a.waiting.length - b.waiting.length);
    if (!member || member.waiting.length >= JOBS_EACH) return undefined;
    const definitions = this.schemas.definitions.slice(member.definitions);
    member.definitions += definitions.length;
    const bytes = new Uint8Array(chunk.bytes);
    member.worker.postMessage({ chunk: { ...chunk, bytes, onDone: undefined }, definitions, settled } satisfies Job, [
      bytes.buffer,
    ]);
    member.worker.ref();
    return new Promise((resolve) => member.waiting.push(resolve));
  }

  async close(): Promise<void> {
    await Promise.all(this.members.map(({ worker }) => worker.terminate()));
  }
}

function start(file: string, workerData: Setup): Member {
  // The flags of the process may be ones that no worker takes. A small young generation keeps many threads small.
  const worker = new Worker(file, { workerData, execArgv: [], resourceLimits: { maxYoungGenerationSizeMb: 8 } });
  const member: Member = { worker, waiting: [], isReady: false, definitions: 0 };
  worker.on("message", (piece: Piece | null) => {
    if (piece) member.waiting.shift()?.(piece);
    else member.isReady = true;
    // A caller that stops reading without saying so must not keep the process alive.
    if (member.waiting.length === 0) worker.unref();
  });
  worker.on("error", () => {
    member.isReady = false;
    for (const resolve of member.waiting.splice(0)) resolve(NOTHING_DONE);
  });
  return member;
}

/** Beside the command's bundle, or above the library's chunks. A user's own bundle has none, and runs in one thread. */
function workerFile(): string | undefined {
  const here = dirname(import.meta.url.startsWith("file:") ? fileURLToPath(import.meta.url) : import.meta.url);
  return [here, dirname(here)].map((folder) => join(folder, "decode-worker.cjs")).find((file) => existsSync(file));
}
