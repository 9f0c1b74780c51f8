import type { Routine } from "../../formats/wire/program.js";
import { sliceOf } from "../../formats/wire/reader.js";
import type { Input, ReadOptions } from "../options.js";
import { damage, type Entry, note } from "../record.js";
import { type Chunk, chunkOf } from "./chunk.js";
import { containerChunks } from "./container.js";
import { type Detection, detectInput, isPlainJson } from "./detect.js";
import { parseDump, parseLambdaEvent, restProxyRecord } from "./dumps.js";
import { jsonTexts } from "./json-texts.js";
import { lengthPrefixedChunks } from "./length-prefixed.js";
import { lineChunks } from "./lines.js";
import { type Ruler, rawChunks } from "./raw.js";
import { segmentChunks } from "./segment.js";
import { asUtf8, type Source, windowsOf } from "./sources.js";
import { Transactions } from "./transactions.js";
import type { Window } from "./window.js";

/** What the inputs without lengths need to know of schemas. */
export interface SchemaHelp extends Ruler {
  skipperOf(schema: string, file: string): Promise<Routine>;
  /** A message may have no bytes at all. */
  readonly allowsEmpty: boolean;
}

/** Given by a command that also takes plain JSON. */
export interface PlainJson {
  /** A list at the top holds messages, and is not one. */
  readonly opensLists: boolean;
  /** Binary messages without framing are expected too. */
  readonly expectsBare: boolean;
}

const BINARY: readonly (Input | "auto")[] = ["raw", "length-prefixed", "segment", "container"];

/** The messages of all the sources in turn. Each source's kind is detected by itself. */
export async function* readChunks(
  sources: readonly Source[],
  options: ReadOptions,
  help: SchemaHelp,
  plainJson?: PlainJson,
): AsyncGenerator<Chunk> {
  const { input: given = "auto" } = options;
  const transactions = new Transactions(sources);
  for await (const [source, stored] of windowsOf(sources, options)) {
    const { name: file } = source;
    const window = BINARY.includes(given) ? stored : await asUtf8(stored);
    if (!(await window.fill(1))) {
      yield chunkOf(note(`${file} is empty.`));
      continue;
    }
    const detected: Detection =
      given === "auto" ? await detectInput(window, file, options.framing === "none") : { input: given };
    const { input, rival }: Detection =
      given === "auto" && plainJson && isPlainJson(window.bytes, detected, plainJson.expectsBare)
        ? { input: "json" }
        : detected;
    if (rival) {
      yield chunkOf(
        note(`This input is ambiguous: it is read as ${input}, but could be ${rival}. Say which with --input.`, {
          file,
        }),
      );
    }

    if (input === "raw") yield* rawChunks(file, window, help);
    else if (input === "json") yield* jsonChunks(file, window, plainJson?.opensLists ?? true);
    else if (input === "length-prefixed") yield* lengthPrefixedChunks(file, window);
    else if (input === "segment") yield* segmentChunks(source, window, transactions);
    else if (input === "container") yield* containerChunks(file, window, (schema) => help.skipperOf(schema, file));
    else if (input === "rest-proxy" || input === "lambda") yield* documentChunks(file, window, input);
    else yield* lineChunks(window, { file, input, blanksCount: help.allowsEmpty });
  }
}

async function* jsonChunks(file: string, window: Window, opensLists: boolean): AsyncGenerator<Chunk> {
  for await (const texts of jsonTexts(window, opensLists)) {
    const entries = texts.map(({ bytes, line, fault }): Entry => {
      const position = { file, line };
      return fault ? damage(position, fault, bytes) : { kind: "record", position, value: sliceOf(bytes), isJson: true };
    });
    yield { kind: "entries", entries };
  }
}

async function* documentChunks(file: string, window: Window, input: "rest-proxy" | "lambda"): AsyncGenerator<Chunk> {
  for await (const texts of jsonTexts(window, true)) {
    const entries = texts.flatMap(({ bytes, line, fault }) => {
      if (fault) return [damage({ file, line }, fault, bytes)];
      const text = bytes.toString("latin1");
      return input === "lambda"
        ? parseLambdaEvent(text, { file, line })
        : parseDump(text, { file, line }, restProxyRecord);
    });
    yield { kind: "entries", entries };
  }
}
