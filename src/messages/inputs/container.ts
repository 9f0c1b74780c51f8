import { SchemaproofError } from "../../errors.js";
import { readCount, readLength } from "../../formats/avro/codec/values.js";
import { unreadable } from "../../formats/wire/body.js";
import { Unreadable } from "../../formats/wire/faults.js";
import type { Routine } from "../../formats/wire/program.js";
import { Reader } from "../../formats/wire/reader.js";
import { Writer } from "../../formats/wire/writer.js";
import { counted, listOf, shorten } from "../../text/wording.js";
import { damage, MAX_BYTES, THE_LIMIT } from "../record.js";
import { type Chunk, chunkOf } from "./chunk.js";
import { CONTAINER_CODECS } from "./container-codecs.js";
import { Undecompressable } from "./decompress.js";
import type { Window } from "./window.js";

const SYNC_BYTES = 16;

/** An Avro object container. `skipperOf` compiles its schema, since only that tells where a record ends. */
export async function* containerChunks(
  file: string,
  window: Window,
  skipperOf: (schema: string) => Promise<Routine>,
): AsyncGenerator<Chunk> {
  const { schema, codec, sync } = await parsed(window, readHeader).catch((error: unknown) => {
    throw new SchemaproofError(`${file} does not start as an Avro container does. ${unreadable(error).message}`);
  });
  const expand = CONTAINER_CODECS.get(codec);
  if (!expand) {
    const fix = `Write it again with ${listOf([...CONTAINER_CODECS.keys()], "or")}.`;
    throw new SchemaproofError(`${file} is compressed with ${shorten(codec)}, which is unknown.`, { fix });
  }
  const skip = await skipperOf(schema);

  for (let message = 1; await window.fill(1); ) {
    const { offset: byte } = window;
    let stored: Buffer | undefined;
    try {
      const { count, data, end } = await parsed(window, (from) => readBlock(from, sync));
      stored = window.take(end);
      const bytes = await expand(data);
      const first = message;
      message += count;
      for (const [index, bounds] of boundsIn(bytes, count, skip)) {
        const start = bounds[0] ?? 0;
        const piece = { bytes: bytes.subarray(start, bounds.at(-1)), bounds: bounds.map((at) => at - start) };
        yield { kind: "values", file, ...piece, message: first + index, byte, schema };
      }
    } catch (error) {
      const cause =
        error instanceof Undecompressable
          ? `This block ${error.message}.`
          : `This block is damaged. ${unreadable(error).message}`;
      stored ??= await window.skipUntil((held, from) =>
        held.includes(sync, from) ? held.indexOf(sync, from) + SYNC_BYTES : -1,
      );
      yield chunkOf(damage({ file, byte }, cause.replace("The message ends early", "It is cut short"), stored));
    }
  }
}

/** Reads from the start of the window, with as many bytes as that takes. It takes none but a header's. */
async function parsed<T>(window: Window, read: (from: Reader, window: Window) => T): Promise<T> {
  for (;;) {
    try {
      return read(new Reader().open(window.bytes), window);
    } catch (error) {
      if (unreadable(error).kind !== "truncated" || window.isFull || !(await window.more())) throw error;
    }
  }
}

function readHeader(from: Reader, window: Window): { schema: string; codec: string; sync: Buffer } {
  if (from.buffer(4).toString("latin1") !== "Obj\x01") throw new Unreadable("Its first bytes are not Obj and 01.");
  const metadata = new Map<string, string>();
  const text = (): string => from.buffer(readLength(from)).toString();
  for (let count = readCount(from, false); count > 0; count = readCount(from, false)) {
    for (; count > 0; count--) metadata.set(text(), text());
  }
  const [schema, sync] = [metadata.get("avro.schema"), Buffer.from(from.buffer(SYNC_BYTES))];
  if (schema === undefined) throw new Unreadable("Its header has no avro.schema.");
  window.take(from.at);
  return { schema, codec: metadata.get("avro.codec") ?? "null", sync };
}

function readBlock(from: Reader, sync: Buffer): { count: number; data: Buffer; end: number } {
  const [count, size] = [from.signed(), readLength(from)];
  if (count < 0 || count > MAX_BYTES) throw new Unreadable(`It cannot hold ${count} records.`);
  if (size > MAX_BYTES) throw new Unreadable(`Its length of ${size} is beyond ${THE_LIMIT}.`);
  const data = from.buffer(size);
  if (!from.buffer(SYNC_BYTES).equals(sync)) throw new Unreadable("It does not end with the file's sync marker.");
  return { count, data, end: from.at };
}

const CHUNK_RECORDS = 2048;
const MOST_EMPTY_RECORDS = 2 ** 20;

/** The bounds of the records, some at a time, each time with the index of the first. Those before a fault are given. */
function* boundsIn(bytes: Buffer, count: number, skip: Routine): Generator<[index: number, bounds: number[]]> {
  if (count > Math.max(bytes.length, MOST_EMPTY_RECORDS)) throw new Unreadable(`It cannot hold ${count} records.`);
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
      throw new Unreadable(`Its last ${lost} cannot be read. ${unreadable(error).message}`);
    }
    yield [first, bounds];
  }
  if (from.at < from.end) throw new Unreadable(`It has ${counted(from.end - from.at, "byte")} after its last record.`);
}
