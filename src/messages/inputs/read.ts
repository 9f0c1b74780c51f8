import type { Routine } from "../../formats/shared/wire/program.js";
import type { Input } from "../records/input-kinds.js";
import type { ReadOptions } from "../records/options.js";
import { damage, note } from "../records/record.js";
import { type Chunk, createChunk } from "./chunk.js";
import { containerChunks } from "./container.js";
import { type Detection, detectInput, isPlainJson } from "./detect.js";
import { parseDump, parseLambdaEvent, parseRestProxyRecord } from "./dumps/dumps.js";
import { jsonRecords } from "./json-records.js";
import { lengthPrefixedChunks } from "./length-prefixed.js";
import { lineChunks } from "./lines.js";
import type { PlainJson } from "./plain-json.js";
import { type MessageMeasurer, rawChunks } from "./raw.js";
import { segmentChunks } from "./segment.js";
import { asUtf8, openWindows, type Source } from "./sources.js";
import { jsonTexts } from "./stream/json-texts.js";
import type { Window } from "./stream/window.js";
import { Transactions } from "./transactions.js";

/** What the inputs without length prefixes need from the schemas, to find where a message ends. */
export interface SchemaHelp extends MessageMeasurer {
  skipperOf(schema: string, file: string): Promise<Routine>;
  /** Whether a message can be zero bytes long. */
  readonly allowsEmpty: boolean;
}

const BINARY_INPUTS: readonly (Input | "auto")[] = ["raw", "length-prefixed", "segment", "container"];

/** Reads all the sources in turn. Unless `--input` is given, each source's kind is detected separately. */
export async function* readChunks(
  sources: readonly Source[],
  options: ReadOptions,
  help: SchemaHelp,
  plainJson?: PlainJson,
): AsyncGenerator<Chunk> {
  const { input: given = "auto" } = options;
  const transactions = new Transactions(sources);
  for await (const [source, stored] of openWindows(sources, options)) {
    const { name: file } = source;
    const window = BINARY_INPUTS.includes(given) ? stored : await asUtf8(stored);
    if (!(await window.fill(1))) {
      yield createChunk(note(`${file} is empty.`));
      continue;
    }
    const detected: Detection =
      given === "auto" ? await detectInput(window, file, options.framing === "none") : { input: given };
    const { input, alternative }: Detection =
      given === "auto" && plainJson && isPlainJson(window.bytes, detected, plainJson.expectsBare)
        ? { input: "json" }
        : detected;
    if (alternative) {
      yield createChunk(
        note(`This input is ambiguous: it is read as ${input}, but could be ${alternative}. Say which with --input.`, {
          file,
        }),
      );
    }

    if (input === "raw") yield* rawChunks(file, window, help);
    else if (input === "json" || input === "export")
      for await (const entries of jsonRecords(file, window, given, plainJson)) yield { kind: "entries", entries };
    else if (input === "length-prefixed") yield* lengthPrefixedChunks(file, window);
    else if (input === "segment") yield* segmentChunks(source, window, transactions);
    else if (input === "container") yield* containerChunks(file, window, (schema) => help.skipperOf(schema, file));
    else if (input === "rest-proxy" || input === "lambda") yield* documentChunks(file, window, input);
    else yield* lineChunks(window, { file, input, blankIsMessage: help.allowsEmpty });
  }
}

async function* documentChunks(file: string, window: Window, input: "rest-proxy" | "lambda"): AsyncGenerator<Chunk> {
  for await (const texts of jsonTexts(window, true)) {
    const entries = texts.flatMap(({ bytes, line, fault }) => {
      if (fault) return [damage({ file, line }, fault, bytes)];
      const text = bytes.toString("latin1");
      return input === "lambda"
        ? parseLambdaEvent(text, { file, line })
        : parseDump(text, { file, line }, parseRestProxyRecord);
    });
    yield { kind: "entries", entries };
  }
}
