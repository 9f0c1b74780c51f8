import { isUtf8 } from "node:buffer";
import { toBuffer } from "../../formats/shared/wire/reader.js";
import type { Writer } from "../../formats/shared/wire/writer.js";
import type { SchemaId } from "../framing/frame.js";
import type { ShownHeader } from "../records/events.js";
import type { Header, MessageRecord } from "../records/record.js";
import type { KeyPrinter, PrintedKey } from "./key-printer.js";
import type { ValuePrinter } from "./value-printer.js";

/** Prints a record with its key, its headers and its position. */
export class EnvelopeWriter {
  constructor(
    private readonly keys: KeyPrinter,
    private readonly values: ValuePrinter,
    private readonly note: (text: string) => void,
  ) {}

  /** Returns the id of the value's schema. */
  write(record: MessageRecord, out: Writer): SchemaId | undefined {
    const { topic, timestamp, headers, key, position } = record;
    const head = JSON.stringify({
      topic,
      partition: position.partition,
      offset: position.offset,
      timestamp,
      headers: headers?.map(showHeader),
    });
    out.text(head === "{}" ? "{" : `${head.slice(0, -1)},`);
    let printedKey: PrintedKey | undefined;
    if (key !== undefined) {
      out.ascii('"key":');
      printedKey = key ? this.keys.print(key, record, out) : undefined;
      if (printedKey?.isBinary) this.writeKeyDetails(printedKey, out);
      out.ascii(key ? "," : "null,");
    }
    out.ascii('"value":');
    const valueId = this.values.print(record, out);
    // Reading the value may discard earlier notes, so the key's comes after it.
    if (printedKey?.isBinary && !printedKey.isRequested) this.note(binaryKeyNote(printedKey));
    const keyId = printedKey?.schemaId;
    if (keyId !== undefined) out.text(`,"keySchemaId":${JSON.stringify(keyId)}`);
    out.text(valueId === undefined ? "}" : `,"valueSchemaId":${JSON.stringify(valueId)}}`);
    return valueId;
  }

  private writeKeyDetails({ window, error }: PrintedKey, out: Writer): void {
    out.ascii(',"keyEncoding":"base64"');
    if (window) out.text(`,"window":${window}`);
    if (error) out.text(`,"keyError":${JSON.stringify(error)}`);
  }
}

function binaryKeyNote({ window, error }: PrintedKey): string {
  if (window)
    return 'A key looks like a windowed key of Kafka Streams. It is printed in base64, and its parts under "window".';
  if (error) return `A key cannot be read, and is printed in base64. ${error}`;
  return "A key is neither framed nor text, and is printed in base64. Name its type with --key-format.";
}

export function showHeader({ key, value }: Header): ShownHeader {
  const bytes = value && toBuffer(value);
  if (!bytes) return { key, value: null };
  return isUtf8(bytes)
    ? { key, value: bytes.toString() }
    : { key, value: bytes.toString("base64"), encoding: "base64" };
}
