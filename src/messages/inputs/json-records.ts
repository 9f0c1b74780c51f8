import type { ReadOptions } from "../records/options.js";
import { type Entry, note } from "../records/record.js";
import { detectExport } from "./exports/detect.js";
import { readExport } from "./exports/read.js";
import { json } from "./json.js";
import { readSources } from "./read-sources.js";
import type { Source } from "./sources.js";
import { ambiguityNote, type PlainJson } from "./stream/reader.js";
import { asUtf8 } from "./stream/utf8.js";

/**
 * Reads sources that hold JSON values, plain or in a tool's export. Each record is a tombstone or is marked `isJson`.
 * A plain `null` is JSON text, since only the schema can say whether it is a value.
 */
export function readJsonRecords(
  sources: readonly Source[],
  options: Pick<ReadOptions, "input" | "onProgress">,
  plainJson: PlainJson,
): AsyncGenerator<readonly Entry[]> {
  const { input: given = "auto" } = options;
  return readSources(sources, options, async function* ({ name: file }, stored) {
    const window = await asUtf8(stored);
    const guess = given === "auto" ? await detectExport(window, plainJson) : undefined;
    const isExport = guess?.isExport ?? given === "export";
    if (guess?.isAmbiguous)
      yield [isExport ? ambiguityNote(file, "export", "json") : ambiguityNote(file, "json", "export")];
    const batches = isExport
      ? readExport(file, window, { needsJson: true, usesKeys: true })
      : json.read(window, { file, plainJson });
    let isEmpty = true;
    for await (const entries of batches) {
      isEmpty &&= entries.length === 0;
      yield entries;
    }
    if (isEmpty) yield [note(`${file} holds no message.`)];
  });
}
