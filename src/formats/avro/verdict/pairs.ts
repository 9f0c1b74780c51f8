import type { Field, RecordType, Slot } from "../schema/model.js";

/** A reader's and a writer's type at the same place. `path` names the field that holds them. */
export interface TypePair<T> {
  readonly reader: T;
  readonly writer: T;
  readonly path: string;
}

/** Two types of which the reader's cannot read the writer's at all. */
export interface TypeMismatch extends TypePair<Slot> {
  /** The field's declared types. `reader` and `writer` may be a branch or an element of them. */
  readonly whole: { readonly reader: Slot; readonly writer: Slot };
}

/** A reader's field, and the writer's fields that match its name or its aliases. */
export interface FieldMatch extends TypePair<RecordType> {
  readonly field: Field;
  readonly hits: readonly Field[];
}
