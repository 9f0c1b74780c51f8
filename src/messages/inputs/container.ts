import { readCount, readLength } from "../../formats/avro/codec/runtime.js";
import { asDecodeError } from "../../formats/shared/wire/body.js";
import { DecodeError } from "../../formats/shared/wire/errors.js";
import type { Routine } from "../../formats/shared/wire/program.js";
import { Reader } from "../../formats/shared/wire/reader.js";
import { Writer } from "../../formats/shared/wire/writer.js";
import { SchemaproofError } from "../../text/errors.js";
import { counted, joinList, shorten } from "../../text/wording.js";
import { damage, MAX_BYTES, THE_LIMIT } from "../records/record.js";
import { type Chunk, createChunk } from "./chunk.js";
import { CONTAINER_CODECS } from "./container-codecs.js";
import { Undecompressable } from "./decompress.js";
import { CERTAIN, type InputReader, type ReadContext } from "./stream/reader.js";
import type { Window } from "./stream/window.js";

const SYNC_BYTES = 16;

/** An Avro object container file. */
export const container: InputReader<Chunk> = {
  isBinary: true,
  detect: ({ text }) => (text.startsWith("Obj\x01") ? CERTAIN : undefined),
  read: containerChunks,
};

async function* containerChunks(window: Window, { file, help }: ReadContext): AsyncGenerator<Chunk> {
  const { schema, codec, sync } = await parseFromWindow(window, readHeader).catch((error: unknown) => {
    throw new SchemaproofError(`${file} does not start as an Avro container does. ${asDecodeError(error).message}`);
  });
  const decompressBlock = CONTAINER_CODECS.get(codec);
  if (!decompressBlock) {
    const fix = `Write it again with ${joinList([...CONTAINER_CODECS.keys()], "or")}.`;
    throw new SchemaproofError(`${file} is compressed with ${shorten(codec)}, which is unknown.`, { fix });
  }
  const skip = await help.skipperOf(schema, file);

  for (let message = 1; await window.fill(1); ) {
    const { offset: byte } = window;
    let stored: Buffer | undefined;
    try {
      const { count, data, end } = await parseFromWindow(window, (from) => readBlock(from, sync));
      stored = window.take(end);
      const bytes = await decompressBlock(data);
      const first = message;
      message += count;
      for (const [index, bounds] of findRecordBounds(bytes, count, skip)) {
        const start = bounds[0] ?? 0;
        const piece = {
          bytes: bytes.subarray(start, bounds.at(-1)),
          bounds: new Int32Array(bounds.map((at) => at - start)),
        };
        yield { kind: "values", file, ...piece, message: first + index, byte, schema };
      }
    } catch (error) {
      const cause =
        error instanceof Undecompressable
          ? `This block ${error.message}.`
          : `This block is damaged. ${asDecodeError(error).message}`;
      stored ??= await window.skipUntil((buffered, from) =>
        buffered.includes(sync, from) ? buffered.indexOf(sync, from) + SYNC_BYTES : -1,
      );
      yield createChunk(damage({ file, byte }, cause.replace("The message ends early", "It is cut short"), stored));
    }
  }
}

/** Runs `read` on the start of the window, and retries with more input for as long as the data is truncated. */
async function parseFromWindow<T>(window: Window, read: (from: Reader, window: Window) => T): Promise<T> {
  for (;;) {
    try {
      return read(new Reader().open(window.bytes), window);
    } catch (error) {
      if (asDecodeError(error).kind !== "truncated" || window.isFull || !(await window.more())) throw error;
    }
  }
}

function readHeader(from: Reader, window: Window): { schema: string; codec: string; sync: Buffer } {
  if (from.buffer(4).toString("latin1") !== "Obj\x01") throw new DecodeError("Its first bytes are not Obj and 01.");
  const metadata = new Map<string, string>();
  const text = (): string => from.buffer(readLength(from)).toString();
  for (let count = readCount(from, false); count > 0; count = readCount(from, false)) {
    for (; count > 0; count--) metadata.set(text(), text());
  }
  const [schema, sync] = [metadata.get("avro.schema"), Buffer.from(from.buffer(SYNC_BYTES))];
  if (schema === undefined) throw new DecodeError("Its header has no avro.schema.");
  window.take(from.at);
  return { schema, codec: metadata.get("avro.codec") ?? "null", sync };
}

function readBlock(from: Reader, sync: Buffer): { count: number; data: Buffer; end: number } {
  const [count, size] = [from.signed(), readLength(from)];
  if (count < 0 || count > MAX_BYTES) throw new DecodeError(`It cannot hold ${count} records.`);
  if (size > MAX_BYTES) throw new DecodeError(`Its length of ${size} is beyond ${THE_LIMIT}.`);
  const data = from.buffer(size);
  if (!from.buffer(SYNC_BYTES).equals(sync)) throw new DecodeError("It does not end with the file's sync marker.");
  return { count, data, end: from.at };
}

const CHUNK_RECORDS = 2048;
const MAX_EMPTY_RECORDS = 2 ** 20;

/**
 * Yields a block's record bounds in groups, each with its first record's index. Records before an error are yielded
 * too.
 */
function* findRecordBounds(bytes: Buffer, count: number, skip: Routine): Generator<[index: number, bounds: number[]]> {
  if (count > Math.max(bytes.length, MAX_EMPTY_RECORDS)) throw new DecodeError(`It cannot hold ${count} records.`);
  const [from, unused] = [new Reader().open(bytes), new Writer()];
  for (let first = 0; first < count; first += CHUNK_RECORDS) {
    const bounds: number[] = [];
    try {
      for (let index = first; index < Math.min(count, first + CHUNK_RECORDS); index++) {
        const { at } = from;
        skip(from.open(bytes, at), unused, 0);
        bounds.push(at, from.at);
      }
    } catch (error) {
      yield [first, bounds];
      const lost = counted(count - first - bounds.length / 2, "record");
      throw new DecodeError(`Its last ${lost} cannot be read. ${asDecodeError(error).message}`);
    }
    yield [first, bounds];
  }
  if (from.at < from.end) throw new DecodeError(`It has ${counted(from.end - from.at, "byte")} after its last record.`);
}
