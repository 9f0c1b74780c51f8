import { Buffer } from "node:buffer";

/** Keeps one buffer that nobody needs any more for the next allocation, since memory that is new to a process is slow to fill. */
export class SpareBuffer {
  private spare: Buffer | undefined;

  keep(buffer: Buffer): void {
    this.spare = buffer;
  }

  /** A buffer of `length` bytes or more, with any contents. */
  allocate(length: number): Buffer {
    const { spare } = this;
    this.spare = undefined;
    return spare && spare.length >= length ? spare : Buffer.allocUnsafeSlow(length);
  }
}
