import type { FormatName } from "../../formats/index.js";
import type { DecodeSettings } from "../../messages/records/options.js";
import type { ProjectOptions } from "../../project/options.js";
import type { RegistryOptions } from "../../registry/options.js";
import type { SchemaInput } from "../arguments/schema-text.js";

/** Give either `registry`, or `schema` and `format`. */
export interface DecoderOptions
  extends Omit<RegistryOptions, "environment" | "progress">,
    Pick<ProjectOptions, "cwd" | "env">,
    Pick<DecodeSettings, "framing" | "message" | "json" | "protoNames" | "connectTypes" | "trustBytes"> {
  /** The writer's schema. Every message is read with it, whichever schema id it names. */
  readonly schema?: SchemaInput;
  /** The format of `schema`. */
  readonly format?: FormatName;
  /** An Avro schema to resolve each message into. */
  readonly readerSchema?: SchemaInput;
  /** Called once with each distinct warning, such as that of an unknown Protobuf field. */
  readonly onNote?: (text: string) => void;
}

export interface Decoder {
  /** Decodes a record's value or key. `null` and `undefined` are tombstones. Calls may overlap. */
  decode(bytes: Uint8Array | null | undefined, record?: RecordContext): Promise<DecodeResult>;
  /** Waits for the calls that are under way, and then ends the connections to the registry. */
  close(): Promise<void>;
}

export interface RecordContext {
  /** The record's headers, in which some producers put the schema id. */
  readonly headers?: RecordHeaders | null;
  /** The bytes are the record's key, whose schema id has a header of its own. */
  readonly isKey?: boolean;
}

/** An object, as kafkajs gives them; a list of objects, as node-rdkafka does; or a `Map` or other list of pairs. */
export type RecordHeaders =
  | Readonly<Record<string, HeaderValue>>
  | Iterable<Readonly<Record<string, HeaderValue>> | readonly [name: string | Uint8Array, value: HeaderValue]>;

/** A list holds the values of a repeated header. */
export type HeaderValue = Uint8Array | string | null | undefined | readonly (Uint8Array | string | null | undefined)[];

export interface DecodeResult {
  /** Exact JSON text, in which no number has passed through a double. It is "null" for a tombstone. */
  readonly json: string;
  /** The id or GUID that the message names, if it names one. */
  readonly schemaId: number | string | undefined;
}
