// What the parsers of the JSON dumps share.
import { isUtf8 } from "node:buffer";
import { fromBase64 } from "../../../formats/shared/wire/json-values.js";
import { type Slice, toSlice } from "../../../formats/shared/wire/reader.js";
import type { Position } from "../../records/events.js";
import { damage, type Entry, type MessageRecord } from "../../records/record.js";
import { jsonTexts } from "../stream/json-texts.js";
import type { Window } from "../stream/window.js";

export type DumpObject = Readonly<Record<string, unknown>>;

/** Valid JSON that does not have the shape of the expected record. */
export class DumpError extends Error {}

type RecordParser = (json: DumpObject, position: Position) => Entry;

/** Parses one record. `text` is the input decoded as latin1, so it has one character for each byte. */
export function parseDump(text: string, position: Position, read: RecordParser): Entry {
  try {
    return read(asObject(JSON.parse(text)), position);
  } catch (error) {
    return toDamage(error, text, position);
  }
}

/** Reads JSON documents, or the items of a list of them. `parse` is given each in Latin-1. */
export async function* readDocuments(
  window: Window,
  file: string,
  parse: (text: string, position: Position) => Entry[],
): AsyncGenerator<Entry[]> {
  for await (const texts of jsonTexts(window, true)) {
    yield texts.flatMap(({ bytes, line, fault }) =>
      fault ? damage({ file, line }, fault, bytes) : parse(bytes.toString("latin1"), { file, line }),
    );
  }
}

export function toDamage(error: unknown, text: string, position: Position): Entry {
  if (!(error instanceof DumpError || error instanceof SyntaxError)) throw error;
  const reason = error instanceof DumpError ? error.message : "This record is not valid JSON.";
  return damage(position, reason, Buffer.from(text, "latin1"));
}

/** Builds a record from its content and the metadata that all these tools name alike. */
export function buildRecord(
  json: DumpObject,
  { file, line }: Position,
  content: Omit<MessageRecord, "kind" | "position" | "topic" | "timestamp">,
): MessageRecord {
  const position = { file, line, partition: asNumber(json.partition), offset: asNumber(json.offset) };
  const topic = typeof json.topic === "string" ? json.topic : undefined;
  return { kind: "record", position, topic, timestamp: asNumber(json.timestamp ?? json.ts), ...content };
}

function asNumber(json: unknown): number | undefined {
  return typeof json === "number" && Number.isFinite(json) ? json : undefined;
}

export function base64Bytes(text: unknown, member: string): Slice | null {
  if (text === null || text === undefined) return null;
  const bytes = typeof text === "string" && fromBase64(text);
  if (!bytes) throw new DumpError(`The ${member} of this record is not base64. Fetch the records in binary form.`);
  return toSlice(bytes);
}

export function asObject(json: unknown): DumpObject {
  if (typeof json !== "object" || json === null || Array.isArray(json))
    throw new DumpError("A record must be a JSON object.");
  return json as DumpObject;
}

export function asList(json: unknown): readonly unknown[] {
  return Array.isArray(json) ? json : [];
}

/** Restores a name that was read as Latin-1. One that is not UTF-8 then was written with escapes, and is right already. */
export function latin1ToUtf8(latin1: unknown): string {
  const text = String(latin1);
  const bytes = Buffer.from(text, "latin1");
  return isUtf8(bytes) && !/[\u0100-\uffff]/.test(text) ? bytes.toString() : text;
}
