/** A buffer of a window's, and how many parts of it are in use. The window itself counts as one, until it moves on. */
export interface Storage {
  readonly bytes: Buffer;
  users: number;
  /** Only a reader that borrows bytes expects any to be overwritten. */
  wasLent: boolean;
}

/** Uses a window's buffers again once nobody needs them, since memory that is new to a process is slow to fill. */
export class StoragePool {
  private spare: Buffer | undefined;

  /** The buffer has `length` bytes or more, and one user. */
  allocate(length: number): Storage {
    const { spare } = this;
    this.spare = undefined;
    return {
      bytes: spare && spare.length >= length ? spare : Buffer.allocUnsafeSlow(length),
      users: 1,
      wasLent: false,
    };
  }

  release(storage: Storage): void {
    if (--storage.users === 0 && storage.wasLent) this.spare = storage.bytes;
  }
}
