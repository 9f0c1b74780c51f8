import type { JsonNode } from "../../../text/json-tree.js";
import type { Replacement } from "../../../text/replace.js";
import type { OnNote, Sketch } from "./sketch.js";

/** What each format implements for `infer`: writing a schema for samples, and extending an existing one. */
export interface Inference<Schema = unknown> {
  /** Returns the schema's text, or `undefined` if the format cannot have such a type at its root. */
  write(root: Sketch, naming: Naming, onNote: OnNote): string | undefined;
  /** Starts to extend a schema. `message` is the full name of the samples' type, for Protobuf. */
  extend(schema: Schema, options: { readonly message?: string | undefined; readonly onNote: OnNote }): SchemaExtender;
}

export interface Naming {
  readonly name: string;
  readonly namespace?: string | undefined;
}

/**
 * Collects what a schema must gain to accept samples. It never narrows a type, nor loosens a bound, pattern or format.
 */
export interface SchemaExtender {
  /** Records the changes for a value that the schema refuses. Returns false if no allowed change would make it fit. */
  cover(value: JsonNode): boolean;
  /** The recorded changes, as edits that leave the rest of the schema's text untouched. */
  edits(): Replacement[];
}
