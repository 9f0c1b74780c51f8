import { closeSync, fstatSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { Script } from "node:vm";
import { crc32 } from "node:zlib";
import { ignoreErrors } from "../../text/errors.js";
import { type Bundle, readRange } from "./bundle.js";

/** The file starts with a row for each part: where its bytecode starts and ends, and its checksum. */
const ROW_BYTES = 12;

interface OpenCache {
  readonly descriptor: number;
  readonly size: number;
  readonly table: Buffer;
}

/** V8's bytecode for each part that any command has run, in one file beside the bundle. */
export class BytecodeCache {
  private readonly file: OpenCache | undefined;
  private readonly scripts = new Map<number, Script>();
  private isIncomplete = false;
  /** Whether V8 refuses the bytecode, since Node was started with other flags than when it was written. */
  private isForeign = false;

  constructor(
    private readonly path: string,
    private readonly bundle: Bundle,
  ) {
    this.file = ignoreErrors(() => {
      const descriptor = openSync(path, "r");
      const table = readRange(descriptor, 0, bundle.partCount * ROW_BYTES);
      return { descriptor, table, size: fstatSync(descriptor).size };
    });
  }

  compile(part: number): Script {
    const source = this.bundle.source(part);
    const cachedData = this.read(part, source);
    const script = new Script(source.toString("latin1"), { filename: this.bundle.path, cachedData });
    // Only the first part tells, since a command may change V8's flags for the rest of its run.
    if (script.cachedDataRejected && this.scripts.size === 0) this.isForeign = true;
    if (!cachedData) this.isIncomplete = true;
    this.scripts.set(part, script);
    return script;
  }

  /**
   * Writes the file again if this run has missed a part in it. The rename makes that atomic. A read-only installation
   * gets no cache, and is only slower.
   */
  update(): void {
    if (!this.isIncomplete && !this.isForeign) return;
    const temporary = `${this.path}.${process.pid}`;
    ignoreErrors(() => {
      // Where the folder is read-only, this fails before any time goes into serializing the bytecode.
      writeFileSync(temporary, "");
      writeFileSync(temporary, this.serialize());
      // Windows does not replace a file that is open.
      if (this.file) closeSync(this.file.descriptor);
      renameSync(temporary, this.path);
    });
    ignoreErrors(() => rmSync(temporary, { force: true }));
  }

  private read(part: number, source: Buffer): Buffer | undefined {
    const [{ file }, row] = [this, part * ROW_BYTES];
    if (!file || this.isForeign || row + ROW_BYTES > file.table.length) return undefined;
    const [start, end] = [file.table.readUInt32LE(row), file.table.readUInt32LE(row + 4)];
    if (start >= end || end > file.size) return undefined;
    const bytecode = readRange(file.descriptor, start, end);
    return checksum(bytecode, source) === file.table.readUInt32LE(row + 8) ? bytecode : undefined;
  }

  /** A script's bytecode has the functions that came from the cache, and those that this run has added. */
  private serialize(): Buffer {
    const table = Buffer.alloc(this.bundle.partCount * ROW_BYTES);
    const parts: Buffer[] = [table];
    for (let part = 0, offset = table.length; part < this.bundle.partCount; part++) {
      const source = this.bundle.source(part);
      const bytecode = this.scripts.get(part)?.createCachedData() ?? this.read(part, source);
      if (!bytecode) continue;
      const row = [offset, offset + bytecode.length, checksum(bytecode, source)];
      for (const [column, value] of row.entries()) table.writeUInt32LE(value, part * ROW_BYTES + 4 * column);
      parts.push(bytecode);
      offset += bytecode.length;
    }
    return Buffer.concat(parts);
  }
}

/**
 * V8 crashes on damaged bytecode, and accepts the bytecode of any source that has the same length. So the checksum
 * covers both the bytecode and the source.
 */
function checksum(bytecode: Buffer, source: Buffer): number {
  return crc32(bytecode, crc32(source));
}
