// Parses the JSON in which other tools dump Kafka records: kcat, the REST proxy and AWS Lambda events.
import { fromBase64 } from "../../../formats/shared/wire/json-values.js";
import { type Slice, toSlice } from "../../../formats/shared/wire/reader.js";
import type { Position } from "../../records/events.js";
import { damage, type Entry, type Header, type MessageRecord } from "../../records/record.js";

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

/** Parses the records of one Lambda event. A malformed record does not affect the others. */
export function parseLambdaEvent(text: string, position: Position): Entry[] {
  try {
    const { records } = asObject(JSON.parse(text));
    if (typeof records !== "object" || !records) throw new DumpError('This object has no "records" of a Lambda event.');
    return Object.values(records)
      .flat()
      .map((record) => parseDump(JSON.stringify(record), position, parseLambdaRecord));
  } catch (error) {
    return [toDamage(error, text, position)];
  }
}

function toDamage(error: unknown, text: string, position: Position): Entry {
  if (!(error instanceof DumpError || error instanceof SyntaxError)) throw error;
  const reason = error instanceof DumpError ? error.message : "This record is not valid JSON.";
  return damage(position, reason, Buffer.from(text, "latin1"));
}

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

export function parseRestProxyRecord(json: DumpObject, position: Position): MessageRecord {
  if (!("value" in json)) throw new DumpError('This object has no "value", so it is not a record from a REST proxy.');
  return buildRecord(json, position, { key: base64Bytes(json.key, "key"), value: base64Bytes(json.value, "value") });
}

function parseLambdaRecord(json: DumpObject, position: Position): MessageRecord {
  const headers = asList(json.headers)
    .flatMap((header) => Object.entries(asObject(header)))
    .map(([name, value]): Header => {
      // Lambda gives signed bytes, which wrap around.
      const numbers = asList(value).filter((byte) => typeof byte === "number");
      return { key: latin1ToUtf8(name), value: value === null ? null : toSlice(Buffer.from(numbers)) };
    });
  return buildRecord(json, position, {
    headers,
    key: base64Bytes(json.key, "key"),
    value: base64Bytes(json.value, "value"),
  });
}

/** Builds a record from its content and the metadata that all these tools name alike. */
export function buildRecord(
  json: DumpObject,
  { file, line }: Position,
  { key, value, headers, schema }: Pick<MessageRecord, "key" | "value" | "headers" | "schema">,
): MessageRecord {
  const position = { file, line, partition: asNumber(json.partition), offset: asNumber(json.offset) };
  const topic = typeof json.topic === "string" ? json.topic : undefined;
  return {
    kind: "record",
    position,
    value,
    key,
    headers,
    topic,
    timestamp: asNumber(json.timestamp ?? json.ts),
    schema,
  };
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

export function latin1ToUtf8(latin1: unknown): string {
  return Buffer.from(String(latin1), "latin1").toString();
}
