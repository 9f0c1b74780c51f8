import { accessSync, closeSync, constants, createReadStream, openSync, readSync, type Stats, statSync } from "node:fs";
import { resolve } from "node:path";
import { setImmediate } from "node:timers/promises";
import { SchemaproofError } from "../../errors.js";
import type { ByteSource, MessageOptions } from "../options.js";
import { Window } from "./window.js";

/** A file or a pipe. */
export interface Source {
  readonly name: string;
  readonly path?: string;
  /** Known only for a file, which can also be read twice. */
  readonly size?: number;
  /** A piece may be overwritten by the next. */
  open(): AsyncGenerator<Uint8Array>;
}

/** Every file is looked at now, so that a wrong name ends the run before it has printed anything. */
export function sourcesOf({ files = [], cwd = "", stdin }: MessageOptions): Source[] {
  return (files.length > 0 ? files : ["-"]).map((name) =>
    name === "-"
      ? { name: "stdin", open: () => piecesOf("stdin", stdin ?? process.stdin) }
      : fileSource(name, resolve(cwd, name)),
  );
}

function fileSource(name: string, path: string): Source {
  let stats: Stats;
  try {
    accessSync(path, constants.R_OK);
    stats = statSync(path);
  } catch (error) {
    throw unreadableFile(name, error);
  }
  if (stats.isDirectory()) {
    throw new SchemaproofError(`${name} is a folder.`, { fix: "Name the files in it, such as its *.log segments." });
  }
  if (!stats.isFile()) return { name, path, open: () => piecesOf(name, createReadStream(path)) };
  return { name, path, size: stats.size, open: () => piecesOf(name, filePieces(path)) };
}

/** A window on each source in turn, with progress told and the source closed afterwards. */
export async function* windowsOf(
  sources: readonly Source[],
  { onProgress }: MessageOptions,
): AsyncGenerator<[Source, Window]> {
  const total = sources.reduce<number>((sum, { size }) => sum + (size ?? Number.NaN), 0);
  let read = 0;
  for (const source of sources) {
    const pieces = source.open();
    const next = async (): Promise<IteratorResult<Uint8Array>> => {
      const result = await pieces.next();
      read += result.done ? 0 : result.value.length;
      onProgress?.(read, Number.isNaN(total) ? undefined : total);
      return result;
    };
    try {
      yield [source, new Window({ next })];
    } finally {
      // Closing waits for a read that is under way, and on a quiet pipe that may never end.
      pieces.return(undefined).catch(() => {});
    }
  }
}

/** Large enough to spread the cost of handing it to a thread, and small enough to stay in the processor's cache. */
const PIECE_BYTES = 256 * 1024;

async function* filePieces(path: string): AsyncGenerator<Uint8Array> {
  const file = openSync(path, "r");
  try {
    yield* openFilePieces(file);
  } finally {
    closeSync(file);
  }
}

/** From its start, wherever the descriptor stands. */
export async function* openFilePieces(file: number): AsyncGenerator<Uint8Array> {
  const piece = Buffer.allocUnsafeSlow(PIECE_BYTES);
  for (let position = 0; ; ) {
    const length = readSync(file, piece, { position });
    if (length === 0) return;
    position += length;
    yield piece.subarray(0, length);
    // Reading in this thread is faster than in Node's pool, but must leave the event loop its turns.
    await setImmediate();
  }
}

async function* piecesOf(name: string, source: ByteSource): AsyncGenerator<Uint8Array> {
  try {
    for await (const piece of source) {
      for (let at = 0; at < piece.length; at += PIECE_BYTES) yield piece.subarray(at, at + PIECE_BYTES);
    }
  } catch (error) {
    throw unreadableFile(name, error);
  }
}

function unreadableFile(name: string, error: unknown): SchemaproofError {
  const { code, message } = error as NodeJS.ErrnoException;
  if (code !== "ENOENT") return new SchemaproofError(`${name} cannot be read: ${message}.`);
  return new SchemaproofError(`${name} does not exist.`, { fix: "Name a file, or pipe the messages in." });
}

/** Text as UTF-8 without a byte-order mark, however an editor or PowerShell saved it. */
export async function asUtf8(window: Window): Promise<Window> {
  await window.fill(1);
  if ([0xef, 0xfe, 0xff].includes(window.bytes[0] ?? 0)) await window.fill(4);
  const head = window.bytes.toString("hex", 0, 4);
  if (head.startsWith("efbbbf")) window.take(3);
  if (!/^(fffe..00|feff00)/.test(head)) return window;
  const decoder = new TextDecoder(head.startsWith("ff") ? "utf-16le" : "utf-16be");
  async function* converted(): AsyncGenerator<Uint8Array> {
    for await (const piece of window.rest()) yield Buffer.from(decoder.decode(piece, { stream: true }));
  }
  return new Window(converted());
}
