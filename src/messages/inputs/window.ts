import { MAX_BYTES } from "../record.js";

/** The part of a stream that has been read and not yet taken. What it hands out is never overwritten. */
export class Window {
  bytes: Buffer = Buffer.alloc(0);
  /** The place of `bytes` in the stream. */
  offset = 0;
  /** No more will come. */
  ended = false;
  private store: Buffer = Buffer.alloc(0);
  private used = 0;
  private reading: Promise<IteratorResult<Uint8Array>> | undefined;

  constructor(private readonly source: AsyncIterator<Uint8Array>) {}

  /** It holds more than any one message may take. */
  get isFull(): boolean {
    return this.bytes.length > MAX_BYTES;
  }

  /** Waits for more bytes, and says whether any came. With `patience`, it waits only so many milliseconds. */
  async more(patience?: number): Promise<boolean> {
    if (this.ended) return false;
    this.reading ??= this.source.next();
    const next = await (patience === undefined ? this.reading : withinTime(this.reading, patience));
    if (!next) return false;
    this.reading = undefined;
    if (next.done) this.ended = true;
    else this.append(next.value);
    return !next.done;
  }

  /** Reads until it holds so many bytes, and says whether it does. */
  async fill(length: number): Promise<boolean> {
    while (this.bytes.length < length && (await this.more()));
    return this.bytes.length >= length;
  }

  take(length: number): Buffer {
    const taken = this.bytes.subarray(0, length);
    this.bytes = this.bytes.subarray(taken.length);
    this.offset += taken.length;
    return taken;
  }

  /**
   * Takes bytes up to the first place that `find` gives, or to the end, or a little past `most`.
   * `find` gets the place to search from, which is a little before the bytes that are new to it.
   */
  async takeUntil(find: (bytes: Buffer, from: number) => number, most = MAX_BYTES): Promise<Buffer> {
    for (let from = 0; ; ) {
      const found = find(this.bytes, from);
      if (found >= 0) return this.take(found);
      from = Math.max(0, this.bytes.length - OVERLAP);
      if (this.bytes.length > most || !(await this.more())) return this.take(this.bytes.length);
    }
  }

  /** Takes damaged bytes, up to where `find` sees the next message. */
  skipUntil(find: (bytes: Buffer, from: number) => number): Promise<Buffer> {
    return this.takeUntil(find, DAMAGE_BYTES);
  }

  /** All that is left, piece by piece. */
  async *rest(): AsyncGenerator<Buffer> {
    do yield this.take(this.bytes.length);
    while (await this.more());
  }

  private append(piece: Uint8Array): void {
    const held = this.bytes.length;
    if (this.used + piece.length > this.store.length) {
      // A large message gets all the room at once. Pages that it leaves untouched take no memory, but outgrown stores do.
      this.store = Buffer.allocUnsafeSlow(piece.length + Math.max(2 * held, held > LARGE ? MAX_BYTES + LARGE : 0));
      this.used = this.bytes.copy(this.store);
    }
    this.store.set(piece, this.used);
    this.used += piece.length;
    this.bytes = this.store.subarray(this.used - held - piece.length, this.used);
  }
}

const LARGE = 2 * 2 ** 20;
/** A long stretch of damage is taken, and reported, in parts of this size. */
const DAMAGE_BYTES = 16 * 2 ** 20;
/** More than the longest pattern that is searched for. */
const OVERLAP = 128;

async function withinTime<T>(work: Promise<T>, milliseconds: number): Promise<T | undefined> {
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
