import type { FileHandle } from "node:fs/promises";
import { PIECE_BYTES, type Source } from "../../../messages/inputs/sources.js";
import { openTemporaryFile } from "../../../messages/inputs/temporary-file.js";
import { SchemaproofError } from "../../../text/errors.js";

/** Keeps inputs in a temporary file, since a pipe cannot be read twice, and a file may change in between. */
export class InputCopy {
  private size = 0;

  private constructor(private readonly file: FileHandle) {}

  static async create(): Promise<InputCopy> {
    return new InputCopy(await openTemporaryFile().catch(fail));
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
