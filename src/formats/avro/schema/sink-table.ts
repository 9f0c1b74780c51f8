import type { Column, Table } from "../../../compat/table.js";
import { asString, getMember } from "../../../text/json-tree.js";
import { findLogicalType } from "./logical-type.js";
import { branchesOf, isNullable, type Slot } from "./model.js";
import { member } from "./spans.js";

/** The columns that a JDBC sink creates for a schema. A root that is not a record has none. */
export function buildSinkTable(root: Slot): Table {
  return buildRecordTable(root) ?? { identity: root, span: root.span, columns: () => [] };
}

function nonNullBranches(slot: Slot): Slot[] {
  return branchesOf(slot).filter(({ type }) => type.kind !== "null");
}

function buildRecordTable(slot: Slot): Table | undefined {
  const [only, ...others] = nonNullBranches(slot);
  const record = only?.type;
  if (record?.kind !== "record" || others.length > 0) return undefined;
  const columns = (): Column[] =>
    record.fields.map((field) => ({
      name: field.name,
      path: `${record.name}.${field.name}`,
      span: member(field),
      typeSpan: field.slot.span,
      keys: [field.name, ...field.aliases],
      type: columnType(field.slot),
      doc: asString(getMember(field.node, "doc")),
      isNullable: isNullable(field.slot.type),
      hasDefault: field.default !== undefined,
      nested: buildRecordTable(field.slot),
    }));
  return { identity: record, span: member(record), columns };
}

/** Kafka Connect maps an enum to a string and a fixed type to bytes, and drops a decimal's precision. */
function columnType(slot: Slot): string {
  const types = nonNullBranches(slot).map(({ type }) => {
    const logicalType = findLogicalType(type);
    if (logicalType?.decimal) return `decimal of scale ${logicalType.decimal.scale}`;
    if (logicalType && !logicalType.isOnlyCheck) return `${type.kind} (${logicalType.represents})`;
    if ("element" in type) return `${type.kind}<${columnType(type.element)}>`;
    const width = asString(getMember(type.node, "connect.type"));
    return width ?? (type.kind === "enum" ? "string" : type.kind === "fixed" ? "bytes" : type.kind);
  });
  return types.sort().join(" | ");
}
