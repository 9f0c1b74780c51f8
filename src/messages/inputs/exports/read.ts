import { ValueError } from "../../../formats/shared/wire/errors.js";
import type { JsonObject } from "../../../text/json-tree.js";
import { shorten } from "../../../text/wording.js";
import { damage, type Entry, note } from "../../records/record.js";
import { InvalidJson, parseValue } from "../../schemas/json-value.js";
import { DumpError } from "../dumps/dumps.js";
import { type JsonText, jsonTexts } from "../stream/json-texts.js";
import type { Window } from "../stream/window.js";
import { akhq } from "./akhq.js";
import { envelope } from "./envelope.js";
import { kafkaUi } from "./kafka-ui.js";
import { kafkactl } from "./kafkactl.js";
import { redpandaConsole } from "./redpanda-console.js";
import { rpk } from "./rpk.js";
import type { ExportSettings, ExportTool } from "./tool.js";

/** The first tool that matches an object reads it. */
const TOOLS: readonly ExportTool[] = [redpandaConsole, kafkaUi, kafkactl, akhq, rpk, envelope];

export function findTool(object: JsonObject): ExportTool | undefined {
  return TOOLS.find((tool) => tool.match(object));
}

/** Reads exported records: objects one after another, or a list of them. */
export async function* readExport(file: string, window: Window, settings: ExportSettings): AsyncGenerator<Entry[]> {
  const warned = new Set<string>();
  for await (const texts of jsonTexts(window, true)) {
    const entries = texts.flatMap((text) => readRecord(file, text, settings));
    yield entries.filter((entry) => entry.kind !== "note" || (!warned.has(entry.text) && warned.add(entry.text)));
  }
}

const NOT_DECODED = "The value of this record is not JSON. Decode the export first, with schemas decode --envelope.";

function readRecord(file: string, { bytes, line, fault }: JsonText, settings: ExportSettings): Entry[] {
  if (fault) return [damage({ file, line }, fault, bytes)];
  const object = parseValue(bytes);
  if (object instanceof InvalidJson) return [damage({ file, line: line + object.linesBefore }, object.reason, bytes)];
  const notes: Entry[] = [];
  try {
    if (object.kind !== "object") throw new DumpError("A record must be a JSON object.");
    const [repeated] = object.repeatedKeys ?? [];
    if (repeated) throw new DumpError(`This record has the member "${shorten(repeated)}" twice. Keep one.`);
    const tool = findTool(object) ?? envelope;
    const warn = (text: string): void => void notes.push(note(text, { file, line }));
    const { partition, offset, ...content } = tool.read(object, { ...settings, warn });
    if (settings.needsJson && content.value && !content.isJson) throw new DumpError(content.loss ?? NOT_DECODED);
    const valueStart = content.isJson ? (object.members.get(tool.valueMember)?.start ?? 0) : 0;
    const linesBefore = object.source.text.slice(0, valueStart).split("\n").length - 1;
    return [...notes, { kind: "record", position: { file, line: line + linesBefore, partition, offset }, ...content }];
  } catch (error) {
    if (!(error instanceof DumpError || error instanceof ValueError)) throw error;
    return [damage({ file, line }, error.message, bytes)];
  }
}
