// `kcat -J` copies a message's bytes into its JSON as they are, so a tool that takes the JSON for text changes them.
import { isAscii, isUtf8 } from "node:buffer";
import { type Slice, toBuffer, toSlice } from "../../../formats/shared/wire/reader.js";
import type { Position } from "../../records/events.js";
import { type Entry, type Header, type MessageRecord, note } from "../../records/record.js";
import { type LineBlock, splitLines } from "../stream/lines.js";
import type { ReadContext } from "../stream/reader.js";
import { isWholeMessage } from "../stream/schema-help.js";
import type { Window } from "../stream/window.js";
import { buildRecord, DumpError, type DumpObject, latin1ToUtf8, parseDump, readDocuments } from "./dumps.js";

export function parseKcatRecord(json: DumpObject, position: Position): MessageRecord {
  if (!("payload" in json)) throw new DumpError('This line has no "payload", so kcat -J did not write it.');
  if (json.payload_error || json.value_schema_id !== undefined) {
    throw new DumpError("kcat has already decoded this record, or has tried to. Run it without -s.");
  }
  const flat: unknown[] = Array.isArray(json.headers)
    ? json.headers
    : json.headers
      ? Object.entries(json.headers).flat()
      : [];
  const headers = flat.flatMap((name, index): Header[] =>
    index % 2 === 0 ? [{ key: latin1ToUtf8(name), value: kcatBytes(flat[index + 1], "header") }] : [],
  );
  const [key, value] = [kcatBytes(json.key, "key"), kcatBytes(json.payload, "payload")];
  return buildRecord(json, position, { headers, key, value });
}

function kcatBytes(text: unknown, member: string): Slice | null {
  if (text === null || text === undefined) return null;
  if (typeof text !== "string") throw new DumpError(`The ${member} is not a string of bytes. Run kcat without -s.`);
  // A character above U+00FF can come only from an escape, which kcat does not write for bytes, so it is text.
  return toSlice(Buffer.from(text, /[\u0100-\uffff]/.test(text) ? "utf8" : "latin1"));
}

const KEEP_BYTES = "Dump the records again, and give the output of kcat -J unchanged.";

/** Whether the records are spread over lines, as jq prints them. */
export async function isReformatted(window: Window): Promise<boolean> {
  await window.fill(3);
  return /^[{[]\r?\n/.test(window.bytes.toString("latin1", 0, 3));
}

export async function* readReformatted(window: Window, file: string, check: ReencodingCheck): AsyncGenerator<Entry[]> {
  yield [
    note(`This output of kcat has been reformatted, as by jq, which changes bytes that are not UTF-8. ${KEEP_BYTES}`, {
      file,
    }),
  ];
  for await (const entries of readDocuments(window, file, (text, position) => [
    parseDump(text, position, parseKcatRecord),
  ]))
    yield [...(await check.inspect(entries)), ...entries];
}

/** The first values that are not ASCII settle it, since a conversion changes all of them. */
const MAX_INSPECTED = 8;

/** Looks for a dump that was taken for Latin-1 and saved as UTF-8. Its numbers often still read, as other numbers. */
export class ReencodingCheck {
  private inspected = 0;

  constructor(private readonly context: ReadContext) {}

  get isSettled(): boolean {
    return this.inspected >= MAX_INSPECTED;
  }

  async inspectLines({ bytes, line }: LineBlock): Promise<Entry[]> {
    if (!isUtf8(bytes)) this.inspected = MAX_INSPECTED;
    if (this.isSettled || isAscii(bytes)) return [];
    const { file } = this.context;
    return this.inspect(
      splitLines(bytes).map((text, index) => parseDump(text, { file, line: line + index }, parseKcatRecord)),
    );
  }

  async inspect(entries: readonly Entry[]): Promise<Entry[]> {
    for (const entry of entries) {
      if (this.isSettled) break;
      const bytes = entry.kind === "record" && entry.value && toBuffer(entry.value);
      if (!bytes || isAscii(bytes)) continue;
      const text = bytes.toString();
      this.inspected = /[\u0100-\uffff]/.test(text) ? MAX_INSPECTED : this.inspected + 1;
      if (this.isSettled || !(await isWholeMessage(this.context.help, Buffer.from(text, "latin1")))) continue;
      this.inspected = MAX_INSPECTED;
      return [
        note(
          `This dump may have been taken for Latin-1 text and saved as UTF-8, which changes its numbers. ${KEEP_BYTES}`,
          entry.position,
        ),
      ];
    }
    return [];
  }
}
