// Records as other tools write them in JSON.
import { fromBase64 } from "../../formats/wire/json-values.js";
import { type Slice, sliceOf } from "../../formats/wire/reader.js";
import type { Position } from "../events.js";
import { damage, type Entry, type Header, type MessageRecord } from "../record.js";

export type Members = Readonly<Record<string, unknown>>;

/** JSON that is not the record that it should be. */
export class BadDump extends Error {}

type Read = (json: Members, position: Position) => Entry;

/** `text` has one character for each byte of the input. */
export function parseDump(text: string, position: Position, read: Read): Entry {
  try {
    return read(membersOf(JSON.parse(text)), position);
  } catch (error) {
    return damageOf(error, text, position);
  }
}

/** A record of the event that is wrong costs only itself. */
export function parseLambdaEvent(text: string, position: Position): Entry[] {
  try {
    const { records } = membersOf(JSON.parse(text));
    if (typeof records !== "object" || !records) throw new BadDump('This object has no "records" of a Lambda event.');
    return Object.values(records)
      .flat()
      .map((record) => parseDump(JSON.stringify(record), position, lambdaRecord));
  } catch (error) {
    return [damageOf(error, text, position)];
  }
}

function damageOf(error: unknown, text: string, position: Position): Entry {
  if (!(error instanceof BadDump || error instanceof SyntaxError)) throw error;
  const reason = error instanceof BadDump ? error.message : "This record is not valid JSON.";
  return damage(position, reason, Buffer.from(text, "latin1"));
}

export function kcatRecord(json: Members, position: Position): MessageRecord {
  if (!("payload" in json)) throw new BadDump('This line has no "payload", so kcat -J did not write it.');
  if (json.payload_error || json.value_schema_id !== undefined) {
    throw new BadDump("kcat has already decoded this record, or has tried to. Run it without -s.");
  }
  const flat: unknown[] = Array.isArray(json.headers)
    ? json.headers
    : json.headers
      ? Object.entries(json.headers).flat()
      : [];
  const headers = flat.flatMap((name, index): Header[] =>
    index % 2 === 0 ? [{ key: utf8Of(name), value: kcatBytes(flat[index + 1], "header") }] : [],
  );
  const [key, value] = [kcatBytes(json.key, "key"), kcatBytes(json.payload, "payload")];
  return recordOf(json, position, { headers, key, value });
}

function kcatBytes(text: unknown, member: string): Slice | null {
  if (text === null || text === undefined) return null;
  if (typeof text !== "string") throw new BadDump(`The ${member} is not a string of bytes. Run kcat without -s.`);
  // Only an escape can give a character that is no byte, and kcat writes none for those.
  return sliceOf(Buffer.from(text, /[\u0100-\uffff]/.test(text) ? "utf8" : "latin1"));
}

export function restProxyRecord(json: Members, position: Position): MessageRecord {
  if (!("value" in json)) throw new BadDump('This object has no "value", so it is not a record from a REST proxy.');
  return recordOf(json, position, { key: base64Bytes(json.key, "key"), value: base64Bytes(json.value, "value") });
}

function lambdaRecord(json: Members, position: Position): MessageRecord {
  const headers = listOf(json.headers)
    .flatMap((header) => Object.entries(membersOf(header)))
    .map(([name, value]): Header => {
      // Lambda gives signed bytes, which wrap around.
      const numbers = listOf(value).filter((byte) => typeof byte === "number");
      return { key: utf8Of(name), value: value === null ? null : sliceOf(Buffer.from(numbers)) };
    });
  return recordOf(json, position, {
    headers,
    key: base64Bytes(json.key, "key"),
    value: base64Bytes(json.value, "value"),
  });
}

/** Adds to a record's content the members that all these tools name alike. */
export function recordOf(
  json: Members,
  { file, line }: Position,
  { key, value, headers, schema }: Pick<MessageRecord, "key" | "value" | "headers" | "schema">,
): MessageRecord {
  const position = { file, line, partition: numberOf(json.partition), offset: numberOf(json.offset) };
  const topic = typeof json.topic === "string" ? json.topic : undefined;
  return {
    kind: "record",
    position,
    value,
    key,
    headers,
    topic,
    timestamp: numberOf(json.timestamp ?? json.ts),
    schema,
  };
}

function numberOf(json: unknown): number | undefined {
  return typeof json === "number" && Number.isFinite(json) ? json : undefined;
}

export function base64Bytes(text: unknown, member: string): Slice | null {
  if (text === null || text === undefined) return null;
  const bytes = typeof text === "string" && fromBase64(text);
  if (!bytes) throw new BadDump(`The ${member} of this record is not base64. Fetch the records in binary form.`);
  return sliceOf(bytes);
}

export function membersOf(json: unknown): Members {
  if (typeof json !== "object" || json === null || Array.isArray(json))
    throw new BadDump("A record must be a JSON object.");
  return json as Members;
}

export function listOf(json: unknown): readonly unknown[] {
  return Array.isArray(json) ? json : [];
}

export function utf8Of(latin1: unknown): string {
  return Buffer.from(String(latin1), "latin1").toString();
}
