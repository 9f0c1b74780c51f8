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
  /** As the format's own findings name the field. */
  readonly path: string;
  readonly span: Span;
  readonly typeSpan: Span;
  /** What makes it the same field under another name: its names and aliases, or its number. */
  readonly keys: readonly string[];
  /** Equal for two types that make the same column. */
  readonly type: string;
  readonly doc?: string | undefined;
  readonly isNullable: boolean;
  readonly hasDefault: boolean;
  /** A record within the record, whose fields become columns when it is flattened. */
  readonly nested: Table | undefined;
}

/** In a Debezium envelope the row stands twice, beside members that never reach the table. */
export function envelopedRow(table: Table): Table | undefined {
  const columns = new Map(table.columns().map((column) => [column.name, column]));
  const isEnvelope = columns.get("before")?.nested && (columns.has("op") || columns.has("source"));
  return isEnvelope ? columns.get("after")?.nested : undefined;
}
