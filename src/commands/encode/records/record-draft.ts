import { DecodeError } from "../../../formats/shared/wire/errors.js";
import type { Frame } from "../../../messages/framing/frame.js";
import { parseHeaderFrame, type Role } from "../../../messages/framing/headers.js";
import type { EncodeOptions, ProduceOptions } from "../../../messages/records/encode-options.js";
import { catchFailure, MessageFailure } from "../../../messages/records/failure.js";
import type { Header, MessageRecord } from "../../../messages/records/record.js";
import type { Destination } from "../schemas/destination.js";
import type { EncodeRequest, MessageEncoder } from "../schemas/message-encoder.js";
import { givenFraming, NO_BODY, type SchemaChoice } from "../schemas/schema-choice.js";
import { withIdHeader, withoutIdHeaders } from "./id-headers.js";

export type RecordOptions = EncodeOptions & Partial<ProduceOptions>;

/** `decode` prints a null that has a schema with that schema's id, and a null key or a tombstone without. */
export const NULL_JSON = Buffer.from("null");

/** One record while it is encoded. It puts each schema id where the record had it: in a prefix, or in a header. */
export class RecordDraft {
  headers: readonly Header[];
  /** Whether the last body that was written shows where it ends. */
  isSelfDelimiting = true;

  constructor(
    readonly record: MessageRecord,
    private readonly options: RecordOptions,
    readonly warn: (text: string) => void,
  ) {
    this.headers = record.headers ?? [];
  }

  /** The schema that the key or the value was written with, if the record names one. */
  ownSchema(role: Role, schemas: SchemaChoice): Promise<MessageEncoder> | undefined {
    const header = this.headerFrame(role);
    const id = (role === "key" ? this.record.keySchema : this.record.valueSchema)?.id ?? header?.id;
    return id === undefined ? undefined : schemas.byId(id, header);
  }

  /** Encodes the key or the value, and brings `headers` into line with it. Throws a `MessageFailure`. */
  write(role: Role, json: Buffer, encoder: MessageEncoder, request: Omit<EncodeRequest, "framing">): Buffer | null {
    const { destination, warning } = encoder;
    if (warning) this.warn(warning);
    for (const unchecked of destination.codec.warnings ?? []) this.warn(unchecked);
    const { message, typeFlag, warn } = request;
    const isSent = this.options.topic !== undefined;
    const old = this.headerFrame(role);
    const keepsSchema = old !== undefined && old.id === destination.id && !old.isGlobalId === !destination.isGlobalId;
    const oldType = keepsSchema ? findDeclaredType(old, destination) : undefined;
    const framing = this.chooseFraming(role, isSent || keepsSchema ? old : undefined);
    const encoded = encoder.encode(json, { framing, message: message ?? oldType, typeFlag, warn });
    if (!encoded) return null;
    const { bytes, prefix, type } = encoded;
    this.isSelfDelimiting = type.skipper !== undefined;
    if (!isSent) return bytes;

    if (old?.framing === framing) {
      if (!keepsSchema || type.fullName !== oldType)
        this.headers = withIdHeader(this.headers, role, framing, destination, encoded);
      return bytes.subarray(prefix.length);
    }
    const kept = withoutIdHeaders(this.headers, role);
    if (kept.length < this.headers.length)
      this.warn(`A header names the ${role}'s old schema, and is left out, since it would mislead consumers.`);
    this.headers = kept;
    return bytes;
  }

  /** `--framing` is about values. A key that has a schema needs a framing with an id, or its bytes would change. */
  private chooseFraming(role: Role, old: Frame | undefined): EncodeRequest["framing"] {
    const given = givenFraming(this.options);
    if (role === "value") return given ?? old?.framing ?? "confluent";
    return old?.framing ?? (given === "apicurio" ? given : "confluent");
  }

  /** A header that holds no usable id counts as none, and is then left out. */
  private headerFrame(role: Role): Frame | undefined {
    const { headers } = this.record;
    const frame = headers && catchFailure(() => parseHeaderFrame(NO_BODY, headers, role, "auto"));
    return frame instanceof MessageFailure ? undefined : frame;
  }
}

/** The Protobuf type that the headers name, if they name one of this schema's. */
function findDeclaredType(frame: Frame, { codec }: Destination): string | undefined {
  try {
    const { declaredName, note: guess } = codec.bodyLocator()(frame);
    return guess ? undefined : declaredName;
  } catch (error) {
    if (error instanceof DecodeError) return undefined;
    throw error;
  }
}
