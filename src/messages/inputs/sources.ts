import { accessSync, closeSync, constants, createReadStream, openSync, readSync, type Stats, statSync } from "node:fs";
import { resolve } from "node:path";
import type { Readable } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { isUint8Array } from "node:util/types";
import { requireNamedInside } from "../../project/workspace.js";
import { SchemaproofError } from "../../text/errors.js";
import { describeType } from "../records/describe-type.js";
import type { ByteSource, MessageOptions } from "../records/options.js";
import { listFolder } from "./folders.js";

/** A file or a pipe. */
export interface Source {
  readonly name: string;
  readonly path?: string;
  /** Known only for a file, which can also be read twice. */
  readonly size?: number;
  /** On the first file of a folder: a note on the folder's files that are not read. */
  readonly remark?: string;
  /** Yields the bytes in pieces, each of which is valid only until the next is requested. */
  open(): AsyncGenerator<Uint8Array>;
}

/** Checks every file at once, so that a wrong name ends the run before it has printed anything. */
export function openSources(options: MessageOptions): Source[] {
  const { files = [], stdin } = options;
  for (const name of files) requireNamedInside(options, name);
  return (files.length > 0 ? files : ["-"]).flatMap((name) =>
    name === "-" ? stdinSource(stdin) : fileSources(name, options),
  );
}

function stdinSource(given: ByteSource | undefined): Source {
  // A Buffer and a string are iterable too, but over single bytes and characters.
  const chunks = typeof given === "string" || isUint8Array(given) ? [given] : (given ?? undefined);
  if (chunks !== undefined && !isIterable(chunks)) throw invalidStdin(`is ${describeType(chunks)}`);
  return { name: "stdin", open: () => streamPieces("stdin", chunks ?? process.stdin) };
}

function isIterable(value: unknown): boolean {
  return Symbol.iterator in Object(value) || Symbol.asyncIterator in Object(value);
}

function invalidStdin(problem: string): SchemaproofError {
  return new SchemaproofError(`The option stdin ${problem}.`, {
    code: "invalid-options",
    fix: "Give a Buffer, a Uint8Array or a string, or an array, an iterable or a stream of them.",
  });
}

function fileSources(name: string, options: MessageOptions): Source[] {
  const path = resolve(options.cwd ?? "", name);
  let stats: Stats;
  try {
    accessSync(path, constants.R_OK);
    stats = statSync(path);
  } catch (error) {
    throw unreadableFile(name, error);
  }
  if (stats.isDirectory()) {
    const { files, remark } = listFolder(name, options);
    const sources = files.flatMap((file) => fileSources(file, options));
    return sources.map((source, index) => (index === 0 ? { ...source, remark } : source));
  }
  if (!stats.isFile()) return [{ name, path, open: () => streamPieces(name, createReadStream(path)) }];
  return [{ name, path, size: stats.size, open: () => streamPieces(name, filePieces(path)) }];
}

/** Each piece passes through several asynchronous generators. At a quarter of this size, they take a fifth of a decode. */
export const PIECE_BYTES = 2 ** 20;

async function* filePieces(path: string): AsyncGenerator<Uint8Array> {
  const file = openSync(path, "r");
  try {
    yield* openFilePieces(file);
  } finally {
    closeSync(file);
  }
}

/** Reads an open file from its start, whatever the descriptor's position. */
export async function* openFilePieces(file: number): AsyncGenerator<Uint8Array> {
  const piece = Buffer.allocUnsafeSlow(PIECE_BYTES);
  for (let position = 0; ; ) {
    const length = readSync(file, piece, { position });
    if (length === 0) return;
    position += length;
    yield piece.subarray(0, length);
    // Synchronous reads are faster than Node's thread pool, but must not starve the event loop.
    await setImmediate();
  }
}

async function* streamPieces(
  name: string,
  chunks: AsyncIterable<unknown> | Iterable<unknown>,
): AsyncGenerator<Uint8Array> {
  // A Node stream that has an encoding yields strings, and the same encoding gives their bytes back.
  const encoding = (chunks as Partial<Readable>).readableEncoding ?? "utf8";
  try {
    for await (const chunk of chunks) {
      const bytes = typeof chunk === "string" ? Buffer.from(chunk, encoding) : chunk;
      if (!isUint8Array(bytes)) throw invalidStdin(`holds ${describeType(bytes)}`);
      for (let at = 0; at < bytes.length; at += PIECE_BYTES) yield bytes.subarray(at, at + PIECE_BYTES);
    }
  } catch (error) {
    throw error instanceof SchemaproofError ? error : unreadableFile(name, error);
  }
}

function unreadableFile(name: string, error: unknown): SchemaproofError {
  const { code, message } = error as NodeJS.ErrnoException;
  if (code !== "ENOENT") return new SchemaproofError(`${name} cannot be read: ${message}.`);
  return new SchemaproofError(`${name} does not exist.`, { fix: "Name a file, or pipe the messages in." });
}
