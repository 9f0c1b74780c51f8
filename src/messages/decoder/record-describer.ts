import { Reader } from "../../formats/shared/wire/reader.js";
import { Writer } from "../../formats/shared/wire/writer.js";
import type { ConnectOrigin, RecordDetails, ShownHeader } from "../records/events.js";
import type { DecodeSettings } from "../records/options.js";
import type { Damage, MessageRecord } from "../records/record.js";
import { type CodecCache, SchemaNeeded } from "../schemas/codec-cache.js";
import type { SchemaLoader } from "../schemas/schema-loader.js";
import { showHeader } from "./envelope.js";
import { KeyPrinter } from "./key-printer.js";
import { MessageReader } from "./message-reader.js";

const CONNECT_PREFIX = "__connect.errors.";
/** Failures end up in logs and tickets, where a credential that travels in a header must not. */
const SECRET_HEADER = /authorization|cookie|credential|jwt|passw(or)?d|secret|token|api[-_.]?key/i;

/** Describes the record of a message that has failed, so that its sender can be found. */
export class RecordDescriber {
  private readonly keys: KeyPrinter;
  private readonly scratch = new Writer();

  constructor(codecs: CodecCache, settings: DecodeSettings) {
    this.keys = new KeyPrinter(new MessageReader(codecs, "key", settings, new Reader()), settings.keyFormat ?? "auto");
  }

  /** Returns a `SchemaNeeded` if the key's schema must be loaded first. */
  describe(entry: MessageRecord | Damage): RecordDetails | SchemaNeeded {
    try {
      return entry.kind === "record" ? { ...this.describeKey(entry), ...describeHeaders(entry) } : {};
    } catch (error) {
      if (error instanceof SchemaNeeded) return error;
      throw error;
    }
  }

  async loadAndDescribe(entry: MessageRecord | Damage, loader: SchemaLoader): Promise<RecordDetails> {
    const details = this.describe(entry);
    if (!(details instanceof SchemaNeeded)) return details;
    await loader.load(details);
    return this.loadAndDescribe(entry, loader);
  }

  private describeKey(record: MessageRecord): Pick<RecordDetails, "key" | "keyEncoding"> {
    if (!record.key) return {};
    const { scratch } = this;
    scratch.at = 0;
    const { isBinary, window } = this.keys.print(record.key, record, scratch);
    const json = window ?? scratch.cut(0).toString();
    if (!json.startsWith('"')) return { key: json, keyEncoding: "json" };
    return { key: JSON.parse(json), ...(isBinary && { keyEncoding: "base64" }) };
  }
}

function describeHeaders(record: MessageRecord): Pick<RecordDetails, "headers" | "connect"> {
  const headers = record.headers?.map(showHeader) ?? [];
  const own = headers.filter(({ key }) => !key.startsWith(CONNECT_PREFIX));
  return {
    ...(own.length > 0 && { headers: own.map(hideSecret) }),
    ...(own.length < headers.length && { connect: readConnectOrigin(headers) }),
  };
}

function hideSecret(header: ShownHeader): ShownHeader {
  return header.value !== null && SECRET_HEADER.test(header.key) ? { key: header.key, value: "***" } : header;
}

/** A record that has been a dead letter twice has two sets of these headers. The last set is the latest. */
function readConnectOrigin(headers: readonly ShownHeader[]): ConnectOrigin {
  const text = (name: string): string | undefined =>
    headers.findLast(({ key }) => key === CONNECT_PREFIX + name)?.value ?? undefined;
  const number = (name: string): number | undefined =>
    /^\d{1,15}$/.test(text(name) ?? "") ? Number(text(name)) : undefined;
  return {
    topic: text("topic"),
    partition: number("partition"),
    offset: number("offset"),
    connector: text("connector.name"),
    task: number("task.id"),
    stage: text("stage"),
    class: text("class.name"),
    exception: text("exception.class.name"),
    message: text("exception.message"),
    cause: text("exception.stacktrace")
      ?.match(/(?<=^Caused by: ).*/gm)
      ?.at(-1),
  };
}
