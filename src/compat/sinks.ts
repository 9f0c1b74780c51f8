import { PairSet } from "../text/collections.js";
import type { Mismatch } from "./finding.js";
import { findRenames } from "./renames.js";
import { applyRules, type Rule, type RuleContext, type Sides } from "./rule.js";
import { type Column, envelopedRow, type Table } from "./table.js";

/** The consumers that mind more than the wire does. */
export const CONSUMERS = ["jdbc-sink"] as const;
export type Consumer = (typeof CONSUMERS)[number];

/** A column before and after. The table was made from the old version, and outlives it. */
interface ColumnPair {
  readonly before: Column | undefined;
  readonly after: Column | undefined;
  readonly tables: Sides<Table>;
  readonly path: string;
}

const row = (...fields: string[]): string =>
  `{ "type": "record", "name": "Order", "fields": [${[`{ "name": "id", "type": "long" }`, ...fields].join(", ")}] }`;
const UNITS = `{ "name": "units", "type": "int" }`;

const columnDropped: Rule<ColumnPair> = {
  id: "sink/column-dropped",
  severity: "risky",
  summary: "A field was removed. A JDBC sink never drops a column, so it goes stale, or fails if it is NOT NULL.",
  example: { writer: row(UNITS), reader: row() },
  *check({ before, after, tables }) {
    if (!before || after) return;
    const effect = mustBeSet(before) ? "which is NOT NULL, so its inserts fail" : "which goes stale";
    yield {
      reader: { missingFrom: tables.reader.span },
      writer: before.span,
      message: `${before.name} was removed, but the JDBC sink keeps its column, ${effect}.`,
      fix: "Drop the column, or make it nullable, in the same release; then waive this.",
    };
  },
};

const columnRetyped: Rule<ColumnPair> = {
  id: "sink/column-retyped",
  severity: "risky",
  summary: "A field has another type, or may now be null. A JDBC sink never alters a column.",
  example: { writer: row(UNITS), reader: row(`{ "name": "units", "type": "long" }`) },
  *check({ before, after }) {
    if (!before || !after || before.name !== after.name) return;
    const isRetyped = before.type !== after.type;
    if (!isRetyped && !(mustBeSet(before) && after.isNullable)) return;
    yield {
      reader: after.typeSpan,
      writer: before.typeSpan,
      message: isRetyped
        ? `The JDBC sink made the column ${after.name} for ${before.type} and does not alter it, so it fails on ${after.type} values that do not fit.`
        : `The JDBC sink made the column ${after.name} NOT NULL and does not alter it, so it fails on the first null.`,
      fix: "Alter the column before the producers change, then waive this; or add a new field beside the old one.",
    };
  },
};

const columnRenamed: Rule<ColumnPair> = {
  id: "sink/column-renamed",
  severity: "risky",
  summary:
    "A field was renamed. A JDBC sink knows neither aliases nor numbers, and splits its values over two columns.",
  example: { writer: row(UNITS), reader: row(`{ "name": "count", "type": "int", "aliases": ["units"] }`) },
  *check({ before, after }) {
    if (!before || !after || before.name === after.name) return;
    yield {
      reader: after.span,
      writer: before.span,
      message: `The JDBC sink takes ${after.name} for a new column, and leaves the values so far in ${before.name}.`,
      fix: `Rename the column in the same release, or keep its name with a ReplaceField transform (${after.name}:${before.name}); then waive this.`,
    };
  },
};

const columnRequired: Rule<ColumnPair> = {
  id: "sink/column-required",
  severity: "risky",
  summary: "A new field is required and has no default, so a JDBC sink cannot add its column to existing rows.",
  example: { writer: row(), reader: row(UNITS), isUnguarded: true },
  *check({ before, after, tables }) {
    if (before || !after || !mustBeSet(after)) return;
    yield {
      reader: after.span,
      writer: { missingFrom: tables.writer.span },
      message: `The JDBC sink cannot add the column ${after.name}, which is required and has no default, and stops.`,
      fix: "Make the field optional, or give it a default.",
    };
  },
};

export const sinkRules = [columnDropped, columnRetyped, columnRenamed, columnRequired];

/** What a change does to a table that was made from the writer, whatever the level. */
export function sinkRisks({ reader, writer }: Sides<Table>, context: RuleContext): Mismatch[] {
  const visited = new PairSet<object>();
  const queue = [{ reader: envelopedRow(reader) ?? reader, writer: envelopedRow(writer) ?? writer }];
  const found: Mismatch[] = [];
  for (const tables of queue) {
    if (!visited.visit(tables.reader.identity, tables.writer.identity)) continue;
    for (const [before, after] of pairColumns(tables.writer.columns(), tables.reader.columns())) {
      const path = (after ?? before)?.path ?? "";
      found.push(...applyRules(sinkRules, { before, after, tables, path }, context));
      if (before?.nested && after?.nested) queue.push({ reader: after.nested, writer: before.nested });
    }
  }
  return found;
}

type Partners = readonly [before: Column | undefined, after: Column | undefined];

/** By name, as the sink does; what is left by alias or number, and then by likeness. */
function pairColumns(before: readonly Column[], after: readonly Column[]): Partners[] {
  const byName = new Map(before.map((column) => [column.name, column]));
  const names = new Set(after.map(({ name }) => name));
  const gone = before.filter(({ name }) => !names.has(name));
  const byKey = new Map(gone.flatMap((column) => column.keys.map((key) => [key, column] as const)));
  const partners = new Map(
    after.map((column) => [column, byName.get(column.name) ?? column.keys.map((key) => byKey.get(key)).find(Boolean)]),
  );

  const taken = new Set(partners.values());
  const renames = findRenames(
    before.map((column) => ({ ...column, column, isKept: taken.has(column) })),
    after.map((column) => ({ ...column, column, isKept: partners.get(column) !== undefined })),
  );
  for (const rename of renames) {
    partners.set(rename.after.column, rename.before.column);
    taken.add(rename.before.column);
  }
  return [
    ...after.map((column): Partners => [partners.get(column), column]),
    ...gone.filter((column) => !taken.has(column)).map((column): Partners => [column, undefined]),
  ];
}

function mustBeSet({ isNullable, hasDefault }: Column): boolean {
  return !isNullable && !hasDefault;
}
