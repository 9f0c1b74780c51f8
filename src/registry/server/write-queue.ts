import { setImmediate as nextTurn } from "node:timers/promises";
import type { Store } from "../embedded/store.js";

/** Runs one write on a draft, and returns the function that passes its outcome on once the draft is saved. */
interface QueuedWrite {
  run(draft: Store): Promise<() => void>;
  fail(error: unknown): void;
}

/**
 * Runs a server's writes one at a time. Those that arrive together share one update of the store, since a folder writes
 * its whole index for each update. A write must throw before it changes anything, as a store in memory requires too.
 */
export class WriteQueue {
  private waiting: QueuedWrite[] = [];
  private lastBatch: Promise<void> = Promise.resolve();

  constructor(private readonly store: Store) {}

  /** Settles only when the write's batch is saved, so that no client learns of a change that may yet be lost. */
  add<T>(work: (draft: Store) => Promise<T>): Promise<T> {
    if (this.waiting.length === 0) this.lastBatch = this.lastBatch.then(() => this.saveBatch());
    return new Promise((resolve, reject) => {
      const run = (draft: Store): Promise<() => void> =>
        work(draft).then(
          (result) => () => resolve(result),
          (error: unknown) => () => reject(error),
        );
      this.waiting.push({ run, fail: reject });
    });
  }

  idle(): Promise<void> {
    return this.lastBatch;
  }

  private async saveBatch(): Promise<void> {
    // Let the requests that are on their way in join the batch.
    await nextTurn();
    const batch = this.waiting;
    this.waiting = [];
    try {
      const replies = await this.store.update(async (draft) => {
        const outcomes: (() => void)[] = [];
        for (const write of batch) outcomes.push(await write.run(draft));
        return outcomes;
      });
      for (const reply of replies) reply();
    } catch (error) {
      for (const write of batch) write.fail(error);
    }
  }
}
