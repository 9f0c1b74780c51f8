import { toSlice } from "../../formats/shared/wire/reader.js";
import { damage, type Entry } from "../records/record.js";
import { detectExport } from "./exports/detect.js";
import { findJsonEnd, jsonTexts, peekJsonTexts } from "./stream/json-texts.js";
import type { InputReader, PlainJson, ReadContext } from "./stream/reader.js";
import type { Window } from "./stream/window.js";

/** Plain JSON values, for the commands that take them. `42` is valid hex too, but is hex only if bare bodies are expected. */
export const json: InputReader<readonly Entry[], Pick<ReadContext, "file" | "plainJson">> = {
  async detect({ window, isText, startsAsJson }, { plainJson }) {
    if (!plainJson || !isText || (plainJson.expectsBare && !startsAsJson)) return undefined;
    return startsAsJson && (await detectExport(window, plainJson)).isAmbiguous ? { alternative: "export" } : {};
  },
  async *read(window, { file, plainJson }) {
    for await (const texts of jsonTexts(window, !plainJson || (await shouldOpenLists(window, plainJson)))) {
      yield texts.map(({ bytes, line, fault }): Entry => {
        const position = { file, line };
        return fault
          ? damage(position, fault, bytes)
          : { kind: "record", position, value: toSlice(bytes), isJson: true };
      });
    }
  },
};

/** A schema may allow a list without describing one, as a `const` does. A list that fits only whole is then one value. */
async function shouldOpenLists(window: Window, { opensLists, fits }: PlainJson): Promise<boolean> {
  // A schema with only `properties` allows any list, and says nothing by that.
  if (!opensLists || !fits || fits('["any list"]')) return opensLists;
  const [item] = await peekJsonTexts(window, 1);
  const startsAsList = /^\s*\[/.test(window.bytes.toString("latin1", 0, 4096));
  if (!startsAsList || (item && fits(item.bytes.toString()))) return true;
  const end = findJsonEnd(window.bytes);
  return typeof end !== "number" || !fits(window.bytes.toString("utf8", 0, end));
}
