import type { JsonNode } from "../../text/json-tree.js";
import type { Replacement } from "../../text/replace.js";
import type { Sketch, Tell } from "./sketch.js";

/** How one format writes a schema for samples, and grows one that it has. */
export interface Inference<Schema = unknown> {
  /** `undefined` where the format cannot have such a root. */
  write(root: Sketch, naming: Naming, tell: Tell): string | undefined;
  /** `message` is the full name of the Protobuf type that the samples have. */
  grow(schema: Schema, setting: { readonly message?: string | undefined; readonly tell: Tell }): Growth;
}

export interface Naming {
  readonly name: string;
  readonly namespace?: string | undefined;
}

/** Gathers what a schema lacks. It never narrows anything, and never loosens a bound, a pattern or a format. */
export interface Growth {
  /** Takes a value that the schema refuses. False if it saw something that it cannot mend. */
  cover(value: JsonNode): boolean;
  /** Edits of the schema's own text, which leave the rest of it as it is. */
  edits(): Replacement[];
}
