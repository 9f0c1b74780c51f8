import type { Framing, KeyFormat, MessageOptions } from "./options.js";
import type { BrokerOptions } from "./topic-options.js";

/** Plain values, or records with their keys and headers, as `decode --envelope` and other tools export them. */
export const ENCODE_INPUTS = ["json", "export"] as const;

export const OUTPUTS = ["raw", "hex", "base64", "length-prefixed"] as const;
export type Output = (typeof OUTPUTS)[number];

export interface EncodeOptions extends MessageOptions {
  /** `orders-value` for the latest version, or `orders-value@3`. */
  readonly subject?: string;
  /** A schema's id or GUID. For Glue, the id of the schema's version. */
  readonly id?: number | string;
  /** Registers `schema` if the registry does not hold it. */
  readonly autoRegister?: boolean;
  /** With `autoRegister` or a topic: checks everything, but registers, outputs and sends nothing. */
  readonly dryRun?: boolean;
  /** Writes with a schema whose rules would change or refuse messages. No rule is run, so nothing is encrypted. */
  readonly ignoreRules?: boolean;
  readonly framing?: Framing | "auto";
  readonly input?: (typeof ENCODE_INPUTS)[number] | "auto";
  readonly output?: Output;
}

/** The options with which `encode` sends its messages to a topic, and outputs none. */
export interface ProduceOptions extends Omit<EncodeOptions, "output">, BrokerOptions {
  readonly topic: string;
  /** The default is the partition that Java's producer would choose. `original` is the one that each envelope names. */
  readonly partition?: number | "original";
  /** The `keyFormat` with which `decode` printed the keys. */
  readonly keyFormat?: KeyFormat | "auto";
  /** The Protobuf message type of the keys. */
  readonly keyMessage?: string;
  /** Gives each message its envelope's timestamp, and not the time of sending. */
  readonly keepTimestamps?: boolean;
  /** Stops the run after the batch that is being sent. */
  readonly signal?: AbortSignal;
}
