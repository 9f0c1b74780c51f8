import type { Level } from "../../compat/level.js";
import type { DialectOptions } from "../../formats/dialects/index.js";
import type { FormatName } from "../../formats/index.js";
import type { RemarkOptions } from "../../messages/records/events.js";
import type { ReadOptions } from "../../messages/records/options.js";

export interface InferOptions extends Omit<ReadOptions, "schema" | "json">, DialectOptions {
  /** The file of the schema that wrote binary samples, for those whose framing does not name one. */
  readonly writerSchema?: string;
  /** The default is Avro, or the format of `extend`. */
  readonly to?: FormatName;
  /** The root type's name. The default comes from the first file's name. */
  readonly name?: string;
  /** The Avro namespace, or the Protobuf package. */
  readonly namespace?: string;
  /** The file of a schema to grow, in place of a new one. */
  readonly extend?: string;
  /** The level that the grown schema must meet. The default is the config's, or BACKWARD. */
  readonly level?: Level;
  /** Saves the grown schema in its file. */
  readonly write?: boolean;
  /** With `write`: leaves the file as it is. */
  readonly dryRun?: boolean;
  /** Called with each message that cannot be a sample, and with each note on the input, as they occur. */
  readonly onRemark?: RemarkOptions["onRemark"];
}

export interface InferReport {
  readonly format: FormatName;
  /** Absent if there are `obstacles`. */
  readonly schema?: string;
  readonly samples: number;
  /** Messages that could not be read, and so were left out. */
  readonly skipped: number;
  /** With `extend`: the samples that the schema refused before it grew. */
  readonly refused?: number;
  /** Guesses and renamed keys, for a person to look at. */
  readonly notes: readonly string[];
  /** With `extend`: what keeps the schema from accepting every sample while staying compatible. */
  readonly obstacles: readonly string[];
  /** Present if `dryRun` kept `write` from saving. The file would change if `refused` is above 0 and there is a `schema`. */
  readonly dryRun?: true;
}
