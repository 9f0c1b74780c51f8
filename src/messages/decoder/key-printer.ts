import { isUtf8 } from "node:buffer";
import { type Slice, toBuffer } from "../../formats/shared/wire/reader.js";
import type { Writer } from "../../formats/shared/wire/writer.js";
import { counted } from "../../text/wording.js";
import { isText } from "../framing/diagnose.js";
import { framingByMagic, reportedId, type SchemaId } from "../framing/frame.js";
import { parseHeaderFrame } from "../framing/headers.js";
import { catchFailure, MessageFailure } from "../records/failure.js";
import type { KeyFormat } from "../records/options.js";
import type { MessageRecord } from "../records/record.js";
import type { MessageReader } from "./message-reader.js";
import { writeIfJson } from "./unframed.js";
import { splitWindowedKey } from "./windowed-key.js";

/** What there is to say of a key, beside the JSON that was printed for it. */
export interface PrintedKey {
  readonly schemaId?: SchemaId;
  /** The key was printed in base64: for want of a better form, unless that `isRequested`. */
  readonly isBinary?: boolean;
  readonly isRequested?: boolean;
  /** For a windowed key of Kafka Streams: the JSON of its inner key and its times. */
  readonly window?: string;
  /** Why the key could not be read with its schema, or as `--key-format` says. */
  readonly error?: string;
}

const PLAIN: PrintedKey = {};

/** Prints a record's key as JSON. It never fails: a key that cannot be read is printed in base64. */
export class KeyPrinter {
  constructor(
    private readonly keys: MessageReader,
    private readonly format: KeyFormat | "auto",
  ) {}

  /** Throws a `SchemaNeeded`, in which case `out` may hold partial output. */
  print(key: Slice, record: MessageRecord, out: Writer): PrintedKey {
    if (record.isKeyJson && writeIfJson(key, out)) return { schemaId: record.keySchema?.id };
    if (this.format === "raw") return writeBase64(key, out, { isRequested: true });
    const outcome = this.tryPrint(key, record, out);
    if (outcome && !(outcome instanceof MessageFailure)) return outcome;
    const window = this.printWindow(key, record, out);
    if (window || !outcome) return writeBase64(key, out, { window });
    return writeBase64(key, out, { error: outcome.path ? `${outcome.path}: ${outcome.reason}` : outcome.reason });
  }

  private printWindow(key: Slice, record: MessageRecord, out: Writer): string | undefined {
    const { at } = out;
    for (const { inner, times } of splitWindowedKey(key)) {
      const outcome = this.tryPrint(inner, record, out);
      if (!outcome || outcome instanceof MessageFailure) continue;
      const rest = JSON.stringify({ keySchemaId: outcome.schemaId, ...times });
      return `{"key":${out.cut(at).toString()},${rest.slice(1)}`;
    }
    return undefined;
  }

  /** Prints nothing unless it returns a `PrintedKey`. It returns `undefined` for binary data of an unknown type. */
  private tryPrint(key: Slice, record: MessageRecord, out: Writer): PrintedKey | MessageFailure | undefined {
    const { format } = this;
    const bytes = toBuffer(key);
    const width = format === "int" ? 4 : format === "long" ? 8 : undefined;
    const isNamedOutside =
      record.keySchema !== undefined ||
      catchFailure(() => parseHeaderFrame(key, record.headers ?? [], "key", "auto")) !== undefined;
    // An integer starts with zero bytes, as a framed key does, so only `--key-format` can mark a key as an integer.
    if (bytes.length === width && !isNamedOutside) {
      out.ascii(String(width === 4 ? bytes.readInt32BE() : bytes.readBigInt64BE()));
      return PLAIN;
    }
    if (isNamedOutside || framingByMagic(key)) {
      const outcome = this.readFramed(key, record, out);
      if (!(outcome instanceof MessageFailure) || isNamedOutside) return outcome;
      if (format !== "base64") return outcome.followedBy("If it has no framing, name its type with --key-format.");
    }

    if (width)
      return new MessageFailure(`It has ${counted(bytes.length, "byte")}, but --key-format ${format} takes ${width}.`);
    if (format === "string" && !isUtf8(bytes)) return new MessageFailure("It is not UTF-8 text.");
    if (format === "auto" && !isText(bytes)) return undefined;
    out.text(JSON.stringify(bytes.toString(format === "base64" ? "base64" : "utf8")));
    return PLAIN;
  }

  private readFramed(key: Slice, record: MessageRecord, out: Writer): PrintedKey | MessageFailure {
    const { notes } = this.keys.frames.from;
    const [at, noteCount] = [out.at, notes.length];
    const outcome = catchFailure(() => this.keys.read(key, record, out));
    if (!(outcome instanceof MessageFailure)) return { schemaId: reportedId(outcome) };
    out.at = at;
    notes.splice(noteCount);
    return outcome;
  }
}

function writeBase64(key: Slice, out: Writer, details: PrintedKey): PrintedKey {
  out.ascii(`"${toBuffer(key).toString("base64")}"`);
  return { isBinary: true, ...details };
}
