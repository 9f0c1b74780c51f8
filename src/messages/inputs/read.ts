import type { Input } from "../records/input-kinds.js";
import type { DecodeOptions } from "../records/options.js";
import { type Entry, note } from "../records/record.js";
import { type Chunk, readEntries } from "./chunk.js";
import { type Detection, detectInput } from "./detect.js";
import { readSources } from "./read-sources.js";
import { type FileContext, READERS } from "./readers.js";
import type { Source } from "./sources.js";
import { ambiguityNote, type PlainJson } from "./stream/reader.js";
import type { SchemaHelp } from "./stream/schema-help.js";
import { asUtf8 } from "./stream/utf8.js";
import type { Window } from "./stream/window.js";
import { Transactions } from "./transactions.js";

/** Reads all the sources in turn. Unless `--input` is given, each source's kind is detected separately. */
export async function* readChunks(
  sources: readonly Source[],
  options: DecodeOptions,
  help: SchemaHelp,
  plainJson?: PlainJson,
): AsyncGenerator<Chunk> {
  const { input: given = "auto", envelope = false } = options;
  const isBare = options.framing === "none";
  const mayBeBare = plainJson?.expectsBare ?? (isBare || options.schema !== undefined);
  const shared = { help, plainJson, isBare, mayBeBare, usesKeys: envelope, transactions: new Transactions(sources) };

  async function* readSource(source: Source, stored: Window): AsyncGenerator<Chunk | readonly Entry[]> {
    const { name: file } = source;
    const window = given !== "auto" && READERS[given].isBinary ? stored : await asUtf8(stored);
    if (!(await window.fill(1))) return yield [note(`${file} is empty.`)];
    const context: FileContext = { ...shared, file, source, readAs: (...args) => readAs(...args, context) };
    const { input, alternative }: Detection = given === "auto" ? await detectInput(window, context) : { input: given };
    if (alternative) yield [ambiguityNote(file, input, alternative)];
    yield* READERS[input].read(window, context);
  }
  for await (const output of readSources(sources, options, readSource)) yield toChunk(output);
}

async function* readAs(
  window: Window,
  inputs: readonly Input[],
  context: FileContext,
): AsyncGenerator<readonly Entry[]> {
  const { input } = await detectInput(window, context, inputs);
  for await (const output of READERS[input].read(window, context)) {
    const entries = readEntries(toChunk(output));
    yield [...{ [Symbol.iterator]: () => entries }];
  }
}

function toChunk(output: Chunk | readonly Entry[]): Chunk {
  return "kind" in output ? output : { kind: "entries", entries: output };
}
