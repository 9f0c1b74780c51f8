// A key decides the partition, and which records compaction replaces, so it must get back the very bytes that it had.
import { fromBase64 } from "../../../formats/shared/wire/json-values.js";
import { toBuffer } from "../../../formats/shared/wire/reader.js";
import { isText } from "../../../messages/framing/diagnose.js";
import { MessageFailure } from "../../../messages/records/failure.js";
import type { SchemaChoice } from "../schemas/schema-choice.js";
import { NULL_JSON, type RecordDraft, type RecordOptions } from "./record-draft.js";

const LOST_SPACES =
  "A JSON Schema key is written without white space, as Java writes it. If its producer wrote spaces, as Python does, this is another key. To keep its bytes, decode with --key-format raw.";

/** Throws a `MessageFailure`. */
export async function encodeKey(
  draft: RecordDraft,
  schemas: SchemaChoice,
  { keyFormat, keyMessage }: RecordOptions,
): Promise<Buffer | null> {
  const { key, keySchema, isKeyJson } = draft.record;
  if (!key && !keySchema) return null;
  const bytes = key ? toBuffer(key) : NULL_JSON;
  try {
    const encoder = isKeyJson || keySchema ? await draft.ownSchema("key", schemas) : undefined;
    if (!encoder) return isKeyJson || isText(bytes) ? parseKey(bytes, keyFormat, isKeyJson) : bytes;
    const warn = (text: string): never => {
      throw new MessageFailure(`It may not get the bytes that it had. ${text}`);
    };
    const json = isKeyJson || !key ? bytes : Buffer.from(JSON.stringify(bytes.toString()));
    if (encoder.destination.codec.hasJsonBodies && /^[[{]/.test(json.toString("latin1", 0, 1))) draft.warn(LOST_SPACES);
    return draft.write("key", json, encoder, { message: keyMessage, typeFlag: "--key-message", warn });
  } catch (error) {
    if (!(error instanceof MessageFailure)) throw error;
    throw new MessageFailure(`The key cannot be written. ${error.reason}`, error.path);
  }
}

/** Undoes what `decode --key-format` does to a key that has no schema. */
function parseKey(text: Buffer, format: RecordOptions["keyFormat"], isJson: boolean | undefined): Buffer {
  if (format === "int" || format === "long") return parseInteger(text.toString(), format);
  if (isJson && /^-?\d/.test(text.toString("latin1", 0, 2)))
    throw new MessageFailure("It is a number. Name its type with --key-format int or long, or put it in quotes.");
  if (isJson) throw new MessageFailure("It is JSON. Give the record a keySchemaId, or write the key as a string.");
  const bytes = format === "base64" ? fromBase64(text.toString()) : text;
  if (!bytes) throw new MessageFailure("It is not base64, as --key-format says.");
  return bytes;
}

function parseInteger(text: string, format: "int" | "long"): Buffer {
  const width = format === "int" ? 4 : 8;
  const number = /^-?\d{1,19}$/.test(text) ? BigInt(text) : undefined;
  if (number === undefined || BigInt.asIntN(8 * width, number) !== number)
    throw new MessageFailure(`It is not a whole number of ${8 * width} bits, as --key-format ${format} says.`);
  const bytes = Buffer.alloc(8);
  bytes.writeBigInt64BE(number);
  return bytes.subarray(8 - width);
}
