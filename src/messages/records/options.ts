import type { Framing } from "../../formats/shared/wire/framing.js";
import type { ProjectOptions } from "../../project/options.js";
import type { RegistryOptions } from "../../registry/options.js";
import type { Input } from "./input-kinds.js";
import type { TopicOptions } from "./topic-options.js";

export { FRAMINGS, type Framing } from "../../formats/shared/wire/framing.js";

export const KEY_FORMATS = ["string", "int", "long", "base64", "raw"] as const;

export type KeyFormat = (typeof KEY_FORMATS)[number];

/**
 * The content of one input: whole, or in chunks that are read as if they were joined, such as a stream's. A string is
 * the content itself, as UTF-8, and never a file's name.
 */
export type ByteSource = Uint8Array | string | AsyncIterable<Uint8Array | string> | Iterable<Uint8Array | string>;

/** The options of every command that handles messages. */
export interface MessageOptions extends ProjectOptions, RegistryOptions {
  /** `-` stands for `stdin`, which is also the default. */
  readonly files?: readonly string[];
  /** The default is the process's standard input. */
  readonly stdin?: ByteSource;
  /** The file of the writer's schema. To read messages, it may also be a folder of candidates. */
  readonly schema?: string;
  /** A Protobuf message type, by its full name or by the end of that. */
  readonly message?: string;
  /** `avro` is the JSON encoding of Avro's specification. */
  readonly json?: "plain" | "avro";
  /** Prints and takes the decimals and times of Connect, Debezium and Confluent in the form of Avro's logical types. */
  readonly connectTypes?: boolean;
  /** Called with the number of bytes read so far and, if all the inputs are files, their total size. */
  readonly onProgress?: (read: number, total: number | undefined) => void;
}

/** How a record is read and printed. Plain data, so that it can be sent to worker threads. */
export interface DecodeSettings extends Pick<MessageOptions, "message" | "json" | "connectTypes"> {
  readonly framing?: Framing | "auto";
  readonly keyFormat?: KeyFormat | "auto";
  /** Prints the key, the headers and the position around each value. */
  readonly envelope?: boolean;
  readonly protoNames?: boolean;
  /** Prints a message of JSON or other text that has no framing, which otherwise fails. */
  readonly showUnframed?: boolean;
  /** Reads a message although its bytes seem to have been through a conversion to text. */
  readonly trustBytes?: boolean;
}

/** The options of every command that reads Kafka messages, from files or from a topic. */
export interface ReadOptions extends MessageOptions, TopicOptions, Pick<DecodeSettings, "framing" | "trustBytes"> {
  readonly input?: Input | "auto";
}

export interface DecodeOptions extends ReadOptions, DecodeSettings {
  /** The file of an Avro schema to resolve each value into. */
  readonly readerSchema?: string;
  /** A file to which each failed message is appended. */
  readonly deadLetter?: string;
  /** The threads to use for a large input. By default, a long run takes one for each idle core, up to 4. */
  readonly threads?: number;
  /** The bytes of an `output` event may be overwritten once the next event is requested. That is faster. */
  readonly reuseBuffers?: boolean;
}
