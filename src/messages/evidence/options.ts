import type { Position, RemarkOptions } from "../records/events.js";
import type { ReadOptions } from "../records/options.js";

export interface EvidenceOptions extends ReadOptions {
  /** The file of the schema to check the messages against. */
  readonly schema?: string;
  /** In place of `schema`: `orders-value` for the latest version, or `orders-value@3`. */
  readonly subject?: string;
  /** The file of the schema that wrote the messages, for those whose framing does not name one. */
  readonly writerSchema?: string;
  /** `false` keeps the messages' values out of the report. */
  readonly samples?: boolean;
  /** A file to which each failed message is appended. */
  readonly deadLetter?: string;
  /** Accepts an input that has no message, or only tombstones. Without this, such an input is an error. */
  readonly allowEmpty?: boolean;
  /** Called with each note on the input and, by `validate`, with each failure, as they occur. Reading waits if it returns a promise. */
  readonly onRemark?: RemarkOptions["onRemark"];
}

/** The three counts add up to `total`. A tombstone passes. */
export interface EvidenceReport {
  readonly total: number;
  readonly passed: number;
  /** Read, but with a value lost, cut or rescaled. */
  readonly changed: number;
  readonly failed: number;
  /** Failures first, and the commonest first. A message counts under each cause that it has. */
  readonly causes: readonly Cause[];
}

export interface Cause {
  readonly effect: "failed" | "changed";
  readonly path: string;
  readonly message: string;
  readonly count: number;
  /** The schema that the messages name: its id or GUID, and its versions, such as `orders-value@3`. */
  readonly writer?: { readonly id: number | string; readonly versions: readonly string[] };
  /** Where the first few of these messages are. */
  readonly positions: readonly Position[];
  /** The first message as JSON text, cut short if it is long. */
  readonly sample?: string;
}
