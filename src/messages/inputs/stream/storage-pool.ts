import { SpareBuffer } from "../../../formats/shared/wire/spare-buffer.js";

/** A buffer of a window's, and how many parts of it are in use. The window itself counts as one, until it moves on. */
export interface Storage {
  readonly bytes: Buffer;
  users: number;
  /** Only a reader that borrows bytes expects any to be overwritten. */
  wasLent: boolean;
}

/** Uses a window's buffers again once nobody needs them. */
export class StoragePool {
  private readonly spare = new SpareBuffer();

  /** The buffer has `length` bytes or more, and one user. */
  allocate(length: number): Storage {
    return {
      bytes: this.spare.allocate(length),
      users: 1,
      wasLent: false,
    };
  }

  release(storage: Storage): void {
    if (--storage.users === 0 && storage.wasLent) this.spare.keep(storage.bytes);
  }
}
