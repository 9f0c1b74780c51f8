import { parseUuid } from "../../../formats/shared/wire/json-values.js";
import { type Slice, toBuffer, toSlice } from "../../../formats/shared/wire/reader.js";
import type { Position } from "../../records/events.js";
import type { Entry, Header, MessageRecord, NamedSchema } from "../../records/record.js";
import { isJsonText } from "../stream/json-texts.js";
import { CERTAIN, hasMembers, type InputReader } from "../stream/reader.js";
import {
  asList,
  asObject,
  base64Bytes,
  buildRecord,
  DumpError,
  type DumpObject,
  latin1ToUtf8,
  readDocuments,
  toDamage,
} from "./dumps.js";

/** AWS Lambda's events from Kafka or MSK. */
export const lambda: InputReader = {
  detect(head) {
    const hasSource = hasMembers(head, "eventSource") || hasMembers(head, "partition", "offset");
    return hasSource && !/^\s*\[/.test(head.text) && hasMembers(head, "records") ? CERTAIN : undefined;
  },
  read: (window, { file }) => readDocuments(window, file, parseEvent),
};

/** A malformed record does not affect the others. */
function parseEvent(text: string, position: Position): Entry[] {
  try {
    const { records } = asObject(JSON.parse(text));
    if (typeof records !== "object" || !records) throw new DumpError('This object has no "records" of a Lambda event.');
    return Object.values(records)
      .flat()
      .map((record) => {
        try {
          return parseRecord(asObject(record), position);
        } catch (error) {
          return toDamage(error, JSON.stringify(record), position);
        }
      });
  } catch (error) {
    return [toDamage(error, text, position)];
  }
}

function parseRecord(json: DumpObject, position: Position): MessageRecord {
  const headers = asList(json.headers)
    .flatMap((header) => Object.entries(asObject(header)))
    .map(([name, value]): Header => {
      // Lambda gives signed bytes, which wrap around.
      const numbers = asList(value).filter((byte) => typeof byte === "number");
      return { key: latin1ToUtf8(name), value: value === null ? null : toSlice(Buffer.from(numbers)) };
    });
  const [key, value] = [base64Bytes(json.key, "key"), base64Bytes(json.value, "value")];
  const [keySchema, valueSchema] = [readMetadata(json.keySchemaMetadata), readMetadata(json.valueSchemaMetadata)];
  return buildRecord(json, position, {
    headers,
    key,
    value,
    keySchema,
    valueSchema,
    isKeyJson: isConverted(key, json.keySchemaMetadata),
    isJson: isConverted(value, json.valueSchemaMetadata),
  });
}

/** With a schema registry, Lambda strips the prefix, and names the schema beside the bytes. */
function readMetadata(metadata: unknown): NamedSchema | undefined {
  const { schemaId } = Object(metadata) as DumpObject;
  if (schemaId === undefined || schemaId === null || schemaId === "") return undefined;
  const id = typeof schemaId === "object" ? "" : String(schemaId);
  if (/^\d{1,15}$/.test(id)) return { framing: "confluent", id: Number(id) };
  if (!parseUuid(id)) throw new DumpError("The schemaId of this record is neither a number nor a UUID.");
  return { framing: "glue", id: id.toLowerCase() };
}

/**
 * Lambda's JSON event format delivers JSON text, whatever the schema's format. A short Avro or Protobuf body can be a
 * JSON number by chance, so there only an object counts.
 */
function isConverted(bytes: Slice | null, metadata: unknown): true | undefined {
  const { dataFormat } = Object(metadata) as DumpObject;
  if (!bytes || dataFormat === undefined) return undefined;
  const text = toBuffer(bytes);
  return ((dataFormat === "JSON" || text.toString("latin1", 0, 2) === '{"') && isJsonText(text)) || undefined;
}
