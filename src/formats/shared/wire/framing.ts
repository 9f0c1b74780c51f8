import type { Slice } from "./reader.js";

export const FRAMINGS = ["confluent", "apicurio", "glue", "single-object", "none"] as const;
export type Framing = (typeof FRAMINGS)[number];

/** A message after its schema id has been taken off. It may still start with a type prefix, which a codec reads. */
export interface Payload extends Slice {
  readonly framing: Framing;
  /** Present if the schema id came in a record header: what the headers say about the message's type. */
  readonly header?: { readonly indexes?: Slice; readonly typeName?: string };
}
