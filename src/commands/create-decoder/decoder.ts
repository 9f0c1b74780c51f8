import { isUint8Array } from "node:util/types";
import { DecodeError } from "../../formats/shared/wire/errors.js";
import { Reader, type Slice, toSlice } from "../../formats/shared/wire/reader.js";
import { Writer } from "../../formats/shared/wire/writer.js";
import { MessageReader } from "../../messages/decoder/message-reader.js";
import { type Frame, reportedId } from "../../messages/framing/frame.js";
import type { Role } from "../../messages/framing/headers.js";
import { describeType } from "../../messages/records/describe-type.js";
import { MessageFailure } from "../../messages/records/failure.js";
import { NoteFilter } from "../../messages/records/notes.js";
import type { DecodeSettings } from "../../messages/records/options.js";
import { type Header, note } from "../../messages/records/record.js";
import { type CodecCache, SchemaNeeded } from "../../messages/schemas/codec-cache.js";
import type { RegistrySchemas } from "../../messages/schemas/registry-schemas.js";
import type { SchemaKey } from "../../messages/schemas/schema-key.js";
import { schemaNotes } from "../../messages/schemas/schema-notes.js";
import { getOrCompute } from "../../text/collections.js";
import { type ErrorCode, SchemaproofError } from "../../text/errors.js";
import { readFramingHeaders } from "./headers.js";
import type { DecodeResult, Decoder, RecordContext } from "./types.js";

/** An output buffer that one large message has grown past this size is not kept for the next. */
const MAX_KEPT_BUFFER_BYTES = 2 ** 20;

/**
 * Unlike a run of `decode`, this lives as long as its application. So it caches only what cannot change, the schemas
 * that it has fetched, and asks the registry again after a failure or for an id that was unknown.
 */
export class MessageDecoder implements Decoder {
  private readonly from = new Reader();
  private out = new Writer();
  private readonly reader: MessageReader;
  private readonly notes = new NoteFilter();
  /** The loads that are under way, each shared by all the calls that need its schema. */
  private readonly loads = new Map<SchemaKey, Promise<void>>();
  private closed: Promise<void> | undefined;

  constructor(
    private readonly codecs: CodecCache,
    private readonly registry: RegistrySchemas,
    settings: DecodeSettings,
    private readonly onNote: ((text: string) => void) | undefined,
  ) {
    this.reader = new MessageReader(codecs, "value", settings, this.from);
  }

  async decode(bytes: Uint8Array | null | undefined, record?: RecordContext): Promise<DecodeResult> {
    if (this.closed)
      throw new SchemaproofError("The decoder is closed.", { code: "decoder-closed", fix: "Create another." });
    if (bytes === null || bytes === undefined) return { json: "null", schemaId: undefined };
    if (!isUint8Array(bytes)) {
      throw new SchemaproofError(`decode takes bytes, not ${describeType(bytes)}.`, {
        code: "invalid-options",
        fix: "Pass the record's value or key as a Buffer or a Uint8Array, or null for a tombstone.",
      });
    }
    const headers = readFramingHeaders(record?.headers);
    const role = record?.isKey ? "key" : "value";
    let result = this.tryDecode(toSlice(bytes), headers, role);
    if (!(result instanceof SchemaNeeded)) return result;

    // The caller may reuse its buffer while the schema is being fetched.
    const copy = toSlice(Buffer.from(bytes));
    for (; result instanceof SchemaNeeded; result = this.tryDecode(copy, headers, role)) await this.load(result.key);
    return result;
  }

  close(): Promise<void> {
    this.closed ??= Promise.allSettled(this.loads.values()).then(() => this.registry.close());
    return this.closed;
  }

  private tryDecode(message: Slice, headers: readonly Header[], role: Role): DecodeResult | SchemaNeeded {
    let result: DecodeResult;
    try {
      const frame = this.readInAnyFraming(message, headers, role);
      result = { json: this.out.bytes.toString("utf8", 0, this.out.at), schemaId: reportedId(frame) };
    } catch (error) {
      if (error instanceof SchemaNeeded) return error;
      throw toPublicError(error);
    } finally {
      if (this.out.limit > MAX_KEPT_BUFFER_BYTES) this.out = new Writer();
    }
    for (const text of this.from.notes.splice(0)) this.warn(text);
    return result;
  }

  private warn(text: string): void {
    const passed = this.notes.pass(note(text));
    if (passed) this.onNote?.(passed.text);
  }

  /**
   * With a local schema, the reader settles on the framing of the first message. One that then fails is read again as
   * if it were the first, so that a message is not refused only because of what came before it.
   */
  private readInAnyFraming(message: Slice, headers: readonly Header[], role: Role): Frame {
    const { reader } = this;
    const { settledFraming } = reader;
    try {
      return this.read(message, headers, role);
    } catch (error) {
      if (settledFraming === undefined || !(error instanceof MessageFailure)) throw error;
    }
    try {
      reader.settledFraming = undefined;
      return this.read(message, headers, role);
    } finally {
      reader.settledFraming = settledFraming;
    }
  }

  private read(message: Slice, headers: readonly Header[], role: Role): Frame {
    this.out.at = 0;
    this.from.notes.length = 0;
    return this.reader.read(message, { headers }, this.out, role);
  }

  private load(key: SchemaKey): Promise<void> {
    return getOrCompute(this.loads, key, () => this.fetchAndCompile(key).finally(() => this.loads.delete(key)));
  }

  private async fetchAndCompile(key: SchemaKey): Promise<void> {
    try {
      const schema = await this.registry.fetchByKey(key);
      if ("missing" in schema) throw new SchemaproofError(schema.missing, { code: "unknown-schema" });
      for (const text of await schemaNotes(schema)) this.warn(text);
      await this.codecs.add(key, schema);
    } catch (error) {
      this.registry.forgetReferences();
      throw withCode(error, "registry-unavailable");
    }
  }
}

/** Gives a `SchemaproofError` a code if it has none. Any other error is a bug, and is left as it is. */
export function withCode(error: unknown, code: ErrorCode): unknown {
  if (!(error instanceof SchemaproofError) || error.code) return error;
  return new SchemaproofError(error.message, { code, fix: error.fix, place: error.place });
}

function toPublicError(error: unknown): unknown {
  const failure = error instanceof DecodeError ? new MessageFailure(error.message) : error;
  if (!(failure instanceof MessageFailure)) return error;
  const { path, reason, code } = failure;
  return new SchemaproofError(path ? `${path}: ${reason}` : reason, { code });
}
