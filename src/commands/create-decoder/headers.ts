import { isUint8Array } from "node:util/types";
import { type Slice, toSlice } from "../../formats/shared/wire/reader.js";
import { isFramingHeader } from "../../messages/framing/headers.js";
import { describeType } from "../../messages/records/describe-type.js";
import type { Header } from "../../messages/records/record.js";
import { SchemaproofError } from "../../text/errors.js";

/** Copies the headers that may name a schema, out of any shape of `RecordHeaders`. The others are never looked at. */
export function readFramingHeaders(given: unknown): Header[] {
  if (given === undefined || given === null) return [];
  const headers: Header[] = [];
  for (const [name, values] of listEntries(given)) {
    const key = isUint8Array(name) ? Buffer.from(name).toString() : String(name);
    if (isFramingHeader(key)) for (const value of [values].flat()) headers.push({ key, value: copyValue(key, value) });
  }
  return headers;
}

type Entry = readonly [name: unknown, value: unknown];

function listEntries(headers: unknown): Entry[] {
  const container = requireObject(headers, "The headers are");
  if (!(Symbol.iterator in container)) return Object.entries(container);
  return [...(container as Iterable<unknown>)].flatMap((each): Entry[] => {
    const item = requireObject(each, "One of the headers is");
    if (Array.isArray(item)) return [[item[0], item[1]]];
    // node-rdkafka's objects have one member each, so `key` and `value` together can only be a name and a value.
    return "key" in item && "value" in item ? [[item.key, item.value]] : Object.entries(item);
  });
}

function requireObject(value: unknown, subject: string): object {
  if (typeof value === "object" && value !== null) return value;
  throw invalidHeaders(`${subject} ${describeType(value)}.`);
}

function copyValue(name: string, value: unknown): Slice | null {
  if (value === undefined || value === null) return null;
  if (isUint8Array(value)) return toSlice(Buffer.from(value));
  if (typeof value !== "string") throw invalidHeaders(`The header ${name} is ${describeType(value)}.`);
  // A schema id is binary. Bytes that UTF-8 has replaced would read as another id.
  if (value.includes("\ufffd")) throw invalidHeaders(`The header ${name} was damaged by a conversion to text.`);
  return toSlice(Buffer.from(value));
}

function invalidHeaders(message: string): SchemaproofError {
  return new SchemaproofError(message, {
    code: "invalid-options",
    fix: "Pass the headers as the Kafka client gives them: an object, a list of objects or a Map, with bytes as values.",
  });
}
