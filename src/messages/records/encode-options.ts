import type { Framing, MessageOptions } from "./options.js";

export const OUTPUTS = ["raw", "hex", "base64", "length-prefixed"] as const;
export type Output = (typeof OUTPUTS)[number];

export interface EncodeOptions extends MessageOptions {
  /** `orders-value` for the latest version, or `orders-value@3`. */
  readonly subject?: string;
  /** A schema's id or GUID. For Glue, the id of the schema's version. */
  readonly id?: number | string;
  /** Registers `schema` if the registry does not hold it. */
  readonly autoRegister?: boolean;
  /** With `autoRegister`: says what would be registered and checks the values, but registers and outputs nothing. */
  readonly dryRun?: boolean;
  /** Writes with a schema whose rules would change or refuse messages. No rule is run, so nothing is encrypted. */
  readonly ignoreRules?: boolean;
  readonly framing?: Framing | "auto";
  readonly output?: Output;
}
