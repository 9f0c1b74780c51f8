import type { Chunk } from "../inputs/chunk.js";
import { Decoder, type DecoderSettings, type Piece } from "./decoder.js";
import { JOBS_EACH, Pool } from "./pool.js";
import type { Session } from "./session.js";

/** Below this, starting a thread costs more than it saves. */
const WORTH_THREADS = 8 * 2 ** 20;
/** A larger chunk is one large message, of which no copies are to be made. */
const LARGEST_JOB = 2 * 2 ** 20;

interface Task {
  readonly chunk: Chunk;
  readonly first: Promise<Piece>;
  isDone: boolean;
  /** Present if the main thread began it. */
  readonly next?: () => Piece;
}

export interface Plan {
  /** How many threads to use. It is asked until it says more than one. */
  threads(): number;
  /** The bytes of all the inputs that are files. */
  readonly size: number;
}

/** Decodes chunks, on several threads if they are many, and gives the pieces in order. It reads only a little ahead. */
export async function* piecesOf(
  chunks: AsyncGenerator<Chunk>,
  session: Session,
  settings: DecoderSettings,
  plan: Plan,
): AsyncGenerator<Piece> {
  const decoder = new Decoder(session.schemas, settings);
  const tasks: Task[] = [];
  let pool: Pool | undefined;
  let [threads, seen] = [1, plan.size];

  function begin(chunk: Chunk): Task {
    if (chunk.kind !== "entries") seen += chunk.bytes.length;
    if (!pool && seen >= WORTH_THREADS) {
      threads = plan.threads();
      if (threads > 1) pool = new Pool(threads - 1, { local: session.local, settings }, session.schemas);
    }
    // Until the framing is settled, the order in which chunks are read matters.
    const { settled, isUndecided } = decoder.values;
    const sent =
      !isUndecided && chunk.kind !== "entries" && chunk.bytes.length <= LARGEST_JOB
        ? pool?.submit(chunk, settled)
        : undefined;
    if (!sent) {
      const next = decoder.open(chunk);
      return { chunk, first: Promise.resolve(next()), isDone: true, next };
    }
    const task = { chunk, first: sent, isDone: false };
    void sent.then(() => (task.isDone = true));
    return task;
  }

  async function* finish({ chunk, first, next }: Task): AsyncGenerator<Piece> {
    let [piece, more] = [await first, next];
    for (yield piece; piece.stoppedAt !== undefined; yield piece) {
      if (piece.needs !== undefined) await session.fetch(piece.needs);
      more ??= decoder.open(chunk, piece.stoppedAt);
      piece = more();
    }
    await chunk.onDone?.();
  }

  // A failure of the input is held back until what came before it has been given out.
  const read = () => chunks.next().catch((error: unknown) => ({ done: true as const, error }));
  try {
    for (let reading = read(); ; ) {
      const [oldest] = tasks;
      const isFull = tasks.length >= threads * JOBS_EACH;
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
    // Closing waits for a read that is under way, and on a quiet pipe that may never end.
    chunks.return(undefined).catch(() => {});
    await pool?.close();
  }
}
