import { isUtf8 } from "node:buffer";
import { type Slice, toBuffer } from "../../formats/shared/wire/reader.js";
import type { Writer } from "../../formats/shared/wire/writer.js";
import { counted } from "../../text/wording.js";
import { isText } from "../framing/diagnose.js";
import { framingByMagic, reportedId, type SchemaId } from "../framing/frame.js";
import { parseHeaderFrame } from "../framing/headers.js";
import { catchFailure, MessageFailure } from "../records/failure.js";
import type { KeyFormat } from "../records/options.js";
import type { Header, MessageRecord } from "../records/record.js";
import type { MessageReader } from "./message-reader.js";

/** Prints a record with its key, its headers and its position. */
export class EnvelopeWriter {
  constructor(
    private readonly keys: MessageReader,
    private readonly values: MessageReader,
    private readonly keyFormat: KeyFormat | "auto",
    private readonly note: (text: string) => void,
  ) {}

  write(record: MessageRecord, out: Writer): void {
    const { topic, timestamp, headers, key, value, position } = record;
    const head = JSON.stringify({
      topic,
      partition: position.partition,
      offset: position.offset,
      timestamp,
      headers: headers?.map(headerToJson),
    });
    out.text(head === "{}" ? "{" : `${head.slice(0, -1)},`);
    let keyId: SchemaId | undefined;
    if (key !== undefined) {
      out.ascii('"key":');
      if (key) keyId = this.writeKey(key, record, out);
      out.ascii(key ? "," : "null,");
    }
    out.ascii(value ? '"value":' : '"value":null');
    const valueId = value ? reportedId(this.values.read(value, record, out)) : undefined;
    if (keyId !== undefined) out.ascii(`,"keySchemaId":${JSON.stringify(keyId)}`);
    out.ascii(valueId === undefined ? "}" : `,"valueSchemaId":${JSON.stringify(valueId)}}`);
  }

  /** An integer key starts with zero bytes, as a framed key does, so only `--key-format` can mark a key as an integer. */
  private writeKey(key: Slice, record: MessageRecord, out: Writer): SchemaId | undefined {
    const { keyFormat: format, keys } = this;
    const bytes = toBuffer(key);
    const { at } = out;
    const width = format === "int" ? 4 : format === "long" ? 8 : undefined;
    const hasIdHeader = parseHeaderFrame(key, record.headers ?? [], "key", "auto") !== undefined;
    if (bytes.length === width && !hasIdHeader) {
      out.ascii(String(width === 4 ? bytes.readInt32BE() : bytes.readBigInt64BE()));
      return undefined;
    }
    if (hasIdHeader || framingByMagic(key)) {
      const outcome = catchFailure(() => keys.read(key, record, out));
      if (!(outcome instanceof MessageFailure)) return reportedId(outcome);
      if (format !== "base64" || hasIdHeader) {
        const advice = "If it has no framing, name its type with --key-format.";
        throw new MessageFailure(`The key cannot be read. ${outcome.reason} ${advice}`, outcome.path);
      }
      out.at = at;
    }

    if (width)
      throw new MessageFailure(
        `The key has ${counted(bytes.length, "byte")}, but --key-format ${format} takes ${width}.`,
      );
    if (format === "string" && !isUtf8(bytes))
      throw new MessageFailure("The key is not UTF-8 text. Try --key-format base64.");
    if (format === "string" || (format === "auto" && isText(bytes))) out.text(JSON.stringify(bytes.toString()));
    else if (format === "base64") out.ascii(`"${bytes.toString("base64")}"`);
    else {
      this.note("A key is neither framed nor text, and is printed in base64. Name its type with --key-format.");
      out.ascii(`"${bytes.toString("base64")}","keyEncoding":"base64"`);
    }
    return undefined;
  }
}

function headerToJson({ key, value }: Header): object {
  const bytes = value && toBuffer(value);
  if (!bytes) return { key, value: null };
  return isUtf8(bytes)
    ? { key, value: bytes.toString() }
    : { key, value: bytes.toString("base64"), encoding: "base64" };
}
