import { type Slice, toBuffer } from "../../formats/shared/wire/reader.js";
import type { Writer } from "../../formats/shared/wire/writer.js";
import { readConnectJson } from "../connect-json/index.js";
import { isText } from "../framing/diagnose.js";
import { reportedId, type SchemaId } from "../framing/frame.js";
import { catchFailure, MessageFailure } from "../records/failure.js";
import type { DecodeSettings } from "../records/options.js";
import type { MessageRecord } from "../records/record.js";
import type { MessageReader } from "./message-reader.js";
import { writeText } from "./unframed.js";

const DECODED_NOTE =
  "The input has values that were decoded before, which are printed as they stand. Only a message's bytes show exactly what it holds.";

/** Prints a record's value as JSON: a tombstone, a message with a schema, or text that needs none. */
export class ValuePrinter {
  constructor(
    readonly messages: MessageReader,
    private readonly settings: DecodeSettings,
  ) {}

  /**
   * Returns the id of the value's schema. Throws a `MessageFailure` or a `SchemaNeeded`, in which case `out` may hold
   * partial output.
   */
  print(record: MessageRecord, out: Writer): SchemaId | undefined {
    const { value, loss } = record;
    if (loss !== undefined) throw new MessageFailure(loss);
    if (!value) return void out.ascii("null");
    if (record.isJson) return this.printDecoded(value, record, out);
    // Fast path: the usual framings start with a byte that no text starts with.
    if ((value.bytes[value.start] ?? 0) < 0x09 && value.end > value.start)
      return reportedId(this.messages.read(value, record, out));
    return this.printMaybeText(value, record, out);
  }

  private printDecoded(value: Slice, record: MessageRecord, out: Writer): SchemaId | undefined {
    if (!this.writeIfConnectJson(value, out)) writeText(value, out);
    this.messages.frames.from.note(DECODED_NOTE);
    return record.valueSchema?.id;
  }

  /** Text is tried as a message with a schema first, since a header or `--schema` may give it one. */
  private printMaybeText(value: Slice, record: MessageRecord, out: Writer): SchemaId | undefined {
    const { messages } = this;
    const { at } = out;
    const outcome = catchFailure(() => messages.read(value, record, out));
    if (!(outcome instanceof MessageFailure)) return reportedId(outcome);
    out.at = at;
    messages.frames.from.notes.length = 0;
    if (this.writeIfConnectJson(value, out)) return undefined;
    if (!this.settings.showUnframed || !isText(toBuffer(value))) throw outcome;
    return void writeText(value, out);
  }

  private writeIfConnectJson(text: Slice, out: Writer): boolean {
    const payload = readConnectJson(text, this.settings, (remark) => this.messages.frames.from.note(remark));
    if (payload) out.append(toBuffer(payload));
    return payload !== undefined;
  }
}
