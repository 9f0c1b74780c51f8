import type { RemarkOptions } from "../../messages/records/events.js";
import type { DecodeOptions } from "../../messages/records/options.js";

export interface StatsOptions extends DecodeOptions, RemarkOptions {}

/** `failed`, `tombstones` and the counts of `schemas` add up to `total`. */
export interface MessageStats {
  readonly total: number;
  readonly failed: number;
  readonly tombstones: number;
  /** The messages that could be read, by schema, the commonest first. */
  readonly schemas: readonly SchemaCount[];
  /** The ids that failed messages name, if any does. */
  readonly failedIds?: readonly { readonly id: number | string; readonly count: number }[];
}

export interface SchemaCount {
  /** `null` for messages that name no schema. */
  readonly id: number | string | null;
  /** A version that has the id. Both are `null` if the registry names none, or no registry was used. */
  readonly subject: string | null;
  readonly version: number | null;
  readonly count: number;
}
