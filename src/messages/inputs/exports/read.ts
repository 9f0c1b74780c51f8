import { ValueError } from "../../../formats/shared/wire/errors.js";
import type { JsonObject } from "../../../text/json-tree.js";
import { damage, type Entry, note } from "../../records/record.js";
import { InvalidJson, parseValue } from "../../schemas/json-value.js";
import { DumpError } from "../dumps/dumps.js";
import { type JsonText, jsonTexts } from "../stream/json-texts.js";
import type { Window } from "../stream/window.js";
import { envelope } from "./envelope.js";
import type { ExportSettings, ExportTool } from "./tool.js";

/** The first tool that matches an object reads it. */
const TOOLS: readonly ExportTool[] = [envelope];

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

function readRecord(file: string, { bytes, line, fault }: JsonText, settings: ExportSettings): Entry[] {
  if (fault) return [damage({ file, line }, fault, bytes)];
  const object = parseValue(bytes);
  if (object instanceof InvalidJson) return [damage({ file, line: line + object.linesBefore }, object.reason, bytes)];
  const notes: Entry[] = [];
  try {
    if (object.kind !== "object") throw new DumpError("A record must be a JSON object.");
    requireUniqueMembers(object);
    const tool = findTool(object) ?? envelope;
    const warn = (text: string): void => void notes.push(note(text, { file, line }));
    const { partition, offset, ...content } = tool.read(object, { ...settings, warn });
    const valueStart = content.isJson ? (object.members.get(tool.valueMember)?.start ?? 0) : 0;
    const linesBefore = object.source.text.slice(0, valueStart).split("\n").length - 1;
    return [...notes, { kind: "record", position: { file, line: line + linesBefore, partition, offset }, ...content }];
  } catch (error) {
    if (!(error instanceof DumpError || error instanceof ValueError)) throw error;
    return [damage({ file, line }, error.message, bytes)];
  }
}

/** The parser keeps the last of repeated members, so an earlier one shows as a quote between those that it kept. */
function requireUniqueMembers({ members, source, start }: JsonObject): void {
  let end = start;
  for (const member of [...members.values()].sort((a, b) => a.start - b.start)) {
    const [repeated] = /"[^"]*"/.exec(source.text.slice(end, member.keyStart)) ?? [];
    if (repeated) throw new DumpError(`This record has the member ${repeated} twice. Keep one.`);
    end = member.end;
  }
}
