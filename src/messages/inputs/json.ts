import { toSlice } from "../../formats/shared/wire/reader.js";
import { damage, type Entry } from "../records/record.js";
import { detectExport } from "./exports/detect.js";
import { jsonTexts } from "./stream/json-texts.js";
import type { InputReader, ReadContext } from "./stream/reader.js";

/** Plain JSON values, for the commands that take them. `42` is valid hex too, but is hex only if bare bodies are expected. */
export const json: InputReader<readonly Entry[], Pick<ReadContext, "file" | "plainJson">> = {
  async detect({ window, isText, startsAsJson }, { plainJson }) {
    if (!plainJson || !isText || (plainJson.expectsBare && !startsAsJson)) return undefined;
    return startsAsJson && (await detectExport(window, plainJson)).isAmbiguous ? { alternative: "export" } : {};
  },
  async *read(window, { file, plainJson }) {
    for await (const texts of jsonTexts(window, plainJson?.opensLists ?? true)) {
      yield texts.map(({ bytes, line, fault }): Entry => {
        const position = { file, line };
        return fault
          ? damage(position, fault, bytes)
          : { kind: "record", position, value: toSlice(bytes), isJson: true };
      });
    }
  },
};
