import { type FileHandle, open, unlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Source } from "../../../messages/inputs/sources.js";
import { SchemaproofError } from "../../../text/errors.js";

const PIECE_BYTES = 256 * 1024;

/** Keeps inputs in a temporary file, since a pipe cannot be read twice, and a file may change in between. */
export class InputCopy {
  private size = 0;

  private constructor(private readonly file: FileHandle) {}

  static async create(): Promise<InputCopy> {
    const path = join(tmpdir(), `schemas-${crypto.randomUUID()}`);
    const file = await open(path, "wx+", 0o600).catch(fail);
    // Without a name, the messages are gone when the process ends, even by a crash.
    await unlink(path).catch(fail);
    return new InputCopy(file);
  }

  /** Reads a source to its end, and returns one that can be opened again and again. */
  async add(source: Source): Promise<Source> {
    const start = this.size;
    for await (const piece of source.open()) {
      await this.file.appendFile(piece).catch(fail);
      this.size += piece.length;
    }
    const end = this.size;
    return { ...source, path: undefined, size: end - start, open: () => this.read(start, end) };
  }

  close(): Promise<void> {
    return this.file.close();
  }

  private async *read(start: number, end: number): AsyncGenerator<Uint8Array> {
    const piece = Buffer.allocUnsafeSlow(PIECE_BYTES);
    for (let at = start; at < end; ) {
      const { bytesRead } = await this.file.read(piece, 0, Math.min(PIECE_BYTES, end - at), at).catch(fail);
      at += bytesRead;
      yield piece.subarray(0, bytesRead);
    }
  }
}

function fail({ message }: Error): never {
  throw new SchemaproofError(`The input is kept in a temporary file until it is sent, and that failed: ${message}.`, {
    fix: "Set TMPDIR to a folder that has room for it.",
  });
}
