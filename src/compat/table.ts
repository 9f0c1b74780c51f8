import type { Span } from "../text/source.js";

/** A record as a sink sees it. */
export interface Table {
  /** The same object wherever the record recurs. */
  readonly identity: object;
  readonly span: Span;
  columns(): readonly Column[];
}

export interface Column {
  readonly name: string;
  /** The field's path as the format's own rules give it, so that their diagnostics can be merged. */
  readonly path: string;
  readonly span: Span;
  readonly typeSpan: Span;
  /** What identifies the field after a rename: its name and aliases, or its number. */
  readonly keys: readonly string[];
  /** Equal for two types that make the same column. */
  readonly type: string;
  readonly doc?: string | undefined;
  readonly isNullable: boolean;
  readonly hasDefault: boolean;
  /** A record within the record, whose fields become columns when it is flattened. */
  readonly nested: Table | undefined;
}

/** For a Debezium envelope, the record in its `after` field, since only that becomes the table's row. */
export function envelopedRow(table: Table): Table | undefined {
  const columns = new Map(table.columns().map((column) => [column.name, column]));
  const isEnvelope = columns.get("before")?.nested && (columns.has("op") || columns.has("source"));
  return isEnvelope ? columns.get("after")?.nested : undefined;
}
