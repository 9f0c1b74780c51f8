import { toSlice } from "../../formats/shared/wire/reader.js";
import type { ReadOptions } from "../records/options.js";
import { damage, type Entry, note } from "../records/record.js";
import { detectExport } from "./exports/detect.js";
import { readExport } from "./exports/read.js";
import type { PlainJson } from "./plain-json.js";
import { asUtf8, openWindows, type Source } from "./sources.js";
import { jsonTexts } from "./stream/json-texts.js";
import type { Window } from "./stream/window.js";

/**
 * Reads sources that hold JSON values, plain or in a tool's export. Each record is a tombstone or is marked `isJson`.
 * A plain `null` is JSON text, since only the schema can say whether it is a value.
 */
export async function* readJsonRecords(
  sources: readonly Source[],
  options: Pick<ReadOptions, "input" | "onProgress">,
  plainJson: PlainJson,
): AsyncGenerator<readonly Entry[]> {
  for await (const [{ name: file }, window] of openWindows(sources, options)) {
    let isEmpty = true;
    for await (const entries of jsonRecords(file, await asUtf8(window), options.input, plainJson)) {
      isEmpty &&= entries.length === 0;
      yield entries;
    }
    if (isEmpty) yield [note(`${file} holds no message.`)];
  }
}

export async function* jsonRecords(
  file: string,
  window: Window,
  given: ReadOptions["input"] = "auto",
  plainJson?: PlainJson,
): AsyncGenerator<readonly Entry[]> {
  const { isExport, isAmbiguous } =
    given === "auto" ? await detectExport(window, plainJson) : { isExport: given === "export", isAmbiguous: false };
  if (isAmbiguous) {
    const [input, alternative] = isExport ? ["export", "json"] : ["json", "export"];
    yield [
      note(`This input is ambiguous: it is read as ${input}, but could be ${alternative}. Say which with --input.`, {
        file,
      }),
    ];
  }
  if (isExport) return yield* readExport(file, window, { needsJson: true, usesKeys: true });
  for await (const texts of jsonTexts(window, plainJson?.opensLists ?? true)) {
    yield texts.map(({ bytes, line, fault }): Entry => {
      const position = { file, line };
      return fault ? damage(position, fault, bytes) : { kind: "record", position, value: toSlice(bytes), isJson: true };
    });
  }
}
