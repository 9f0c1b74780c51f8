import { once } from "../../../text/collections.js";
import { MAX_BYTES } from "../../records/record.js";
import { StoragePool } from "./storage-pool.js";

/**
 * A buffer over a stream: the bytes that have been read but not yet taken. What `take` returns is never overwritten.
 */
export class Window {
  bytes: Buffer = Buffer.alloc(0);
  /** The position of `bytes` in the stream. */
  offset = 0;
  /** Whether the stream has ended. */
  ended = false;
  private readonly pool = new StoragePool();
  private storage = this.pool.allocate(0);
  private used = 0;
  private reading: Promise<IteratorResult<Uint8Array>> | undefined;

  constructor(private readonly source: AsyncIterator<Uint8Array>) {}

  /** A window on bytes that are all there. */
  static on(bytes: Buffer): Window {
    const empty = { next: async (): Promise<IteratorResult<Uint8Array>> => ({ done: true, value: undefined }) };
    return Object.assign(new Window(empty), { bytes, ended: true });
  }

  /** Whether more is buffered than the largest allowed message. */
  get isFull(): boolean {
    return this.bytes.length > MAX_BYTES;
  }

  /** Waits for more bytes, for at most `timeoutMs` if that is given, and says whether any came. */
  async more(timeoutMs?: number): Promise<boolean> {
    if (this.ended) return false;
    this.reading ??= this.source.next();
    const next = await (timeoutMs === undefined ? this.reading : unlessTimedOut(this.reading, timeoutMs));
    if (!next) return false;
    this.reading = undefined;
    if (next.done) this.ended = true;
    else this.append(next.value);
    return !next.done;
  }

  /** Reads until `length` bytes are buffered. Returns false if the stream ends first. */
  async fill(length: number): Promise<boolean> {
    while (this.bytes.length < length && (await this.more()));
    return this.bytes.length >= length;
  }

  take(length: number): Buffer {
    const taken = this.bytes.subarray(0, length);
    this.bytes = this.bytes.subarray(taken.length);
    this.offset += taken.length;
    this.storage.users++;
    return taken;
  }

  /**
   * As `take`, but the window may overwrite the bytes once `release` has been called. A reader that uses this must not
   * look at an earlier value of `bytes` after it has waited for more.
   */
  lend(length: number): { bytes: Buffer; release(): void } {
    const { pool, storage } = this;
    storage.wasLent = true;
    return { bytes: this.take(length), release: once(() => pool.release(storage)) };
  }

  /**
   * Takes the bytes before the first position that `find` returns, or all of them once the stream ends or `maxBytes` is
   * exceeded. `find` is told where to resume its search: slightly before the bytes that it has not seen.
   */
  async takeUntil(find: (bytes: Buffer, from: number) => number, maxBytes = MAX_BYTES): Promise<Buffer> {
    for (let from = 0; ; ) {
      const found = find(this.bytes, from);
      if (found >= 0) return this.take(found);
      from = Math.max(0, this.bytes.length - SEARCH_OVERLAP);
      if (this.bytes.length > maxBytes || !(await this.more())) return this.take(this.bytes.length);
    }
  }

  /** Takes damaged bytes, up to where `find` sees the next message. */
  skipUntil(find: (bytes: Buffer, from: number) => number): Promise<Buffer> {
    return this.takeUntil(find, DAMAGE_BYTES);
  }

  /** Takes the rest of the stream, piece by piece. */
  async *rest(): AsyncGenerator<Buffer> {
    do yield this.take(this.bytes.length);
    while (await this.more());
  }

  /**
   * A second window on the same bytes, for looking ahead without taking any. It ends when this one is full, or when a
   * pipe has been quiet for as long as `getTimeoutMs` says.
   */
  lookAhead(getTimeoutMs: () => number | undefined): Window {
    let seen = 0;
    const next = async (): Promise<IteratorResult<Uint8Array>> => {
      const hasMore = seen < this.bytes.length || (!this.isFull && (await this.more(getTimeoutMs())));
      const value = this.bytes.subarray(seen);
      seen = this.bytes.length;
      return hasMore ? { value } : { done: true, value: undefined };
    };
    return new Window({ next });
  }

  private append(piece: Uint8Array): void {
    const buffered = this.bytes.length;
    const old = this.storage;
    if (this.used + piece.length > old.bytes.length) {
      // Allocate the maximum at once for a large message: untouched pages cost no memory, but outgrown buffers do.
      this.storage = this.pool.allocate(
        piece.length + Math.max(2 * buffered, buffered > LARGE_MESSAGE_BYTES ? MAX_BYTES + LARGE_MESSAGE_BYTES : 0),
      );
      this.used = this.bytes.copy(this.storage.bytes);
      this.pool.release(old);
    }
    this.storage.bytes.set(piece, this.used);
    this.used += piece.length;
    this.bytes = this.storage.bytes.subarray(this.used - buffered - piece.length, this.used);
  }
}

/** How long to wait on a quiet pipe before settling for the best guess so far. */
export const QUIET_PIPE_MS = 250;
const LARGE_MESSAGE_BYTES = 2 * 2 ** 20;
/** A long run of damaged bytes is skipped, and reported, in parts of this size. */
const DAMAGE_BYTES = 16 * 2 ** 20;
/** Longer than any pattern that a `find` looks for, so that a match across two reads is not missed. */
const SEARCH_OVERLAP = 128;

async function unlessTimedOut<T>(work: Promise<T>, milliseconds: number): Promise<T | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<undefined>((resolve) => {
    timer = setTimeout(() => resolve(undefined), milliseconds);
  });
  try {
    return await Promise.race([work, late]);
  } finally {
    clearTimeout(timer);
  }
}
