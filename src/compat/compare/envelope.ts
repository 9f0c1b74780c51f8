import type { Diagnostic } from "../diagnostic.js";
import { envelopedRow } from "../table.js";
import type { SchemaPair } from "./pair.js";

/**
 * A Debezium envelope may define its row twice, in the fields `before` and `after`. An edit to a column is then
 * reported under `after` only.
 */
export function withoutEnvelopeDuplicates(diagnostics: readonly Diagnostic[], pair: SchemaPair): readonly Diagnostic[] {
  const isUnderBefore = ({ path }: Diagnostic): boolean => path?.startsWith("before.") ?? false;
  if (!diagnostics.some(isUnderBefore) || !envelopedRow(pair.format.sinkTable(pair.after))) return diagnostics;
  const columnKey = ({ rule, direction, path = "" }: Diagnostic): string =>
    `${rule.id} ${direction} ${path.replace(/^before\./, "after.")}`;
  const reported = new Set(diagnostics.filter((each) => !isUnderBefore(each)).map(columnKey));
  return diagnostics.filter((each) => !(isUnderBefore(each) && reported.has(columnKey(each))));
}
