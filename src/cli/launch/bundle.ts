import { openSync, readSync } from "node:fs";

/** Far more than the line of lengths needs. */
const MAX_HEADER_BYTES = 8192;

/** The file that scripts/chunks.js writes. It stays open, so an upgrade cannot change it under a running command. */
export class Bundle {
  private readonly descriptor: number;
  /** Where each part starts, and where the last one ends. */
  private readonly offsets: number[];

  constructor(readonly path: string) {
    this.descriptor = openSync(path, "r");
    const start = readRange(this.descriptor, 0, MAX_HEADER_BYTES).toString("latin1");
    let offset = start.indexOf("\n") + 1;
    this.offsets = [offset];
    for (const length of JSON.parse(`[${start.slice("//".length, offset)}]`) as number[]) {
      offset += length;
      this.offsets.push(offset);
    }
  }

  get partCount(): number {
    return this.offsets.length - 1;
  }

  source(part: number): Buffer {
    return readRange(this.descriptor, this.offsets[part] ?? 0, this.offsets[part + 1] ?? 0);
  }
}

/** The bytes of a file from `start` up to `end`, or fewer where the file ends. */
export function readRange(descriptor: number, start: number, end: number): Buffer {
  const bytes = Buffer.allocUnsafeSlow(end - start);
  const count = readSync(descriptor, bytes, 0, bytes.length, start);
  return count === bytes.length ? bytes : bytes.subarray(0, count);
}
