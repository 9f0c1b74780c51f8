import type { Column, Table } from "../../compat/table.js";
import { memberOf, stringOf } from "../../text/json-tree.js";
import { meaningOf } from "./meaning.js";
import { branchesOf, isNullable, type Slot } from "./model.js";
import { member } from "./pairs.js";

export function tableOf(root: Slot): Table {
  return nestedIn(root) ?? { identity: root, span: root.span, columns: () => [] };
}

function valuesOf(slot: Slot): Slot[] {
  return branchesOf(slot).filter(({ type }) => type.kind !== "null");
}

function nestedIn(slot: Slot): Table | undefined {
  const [only, ...others] = valuesOf(slot);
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
      doc: stringOf(memberOf(field.node, "doc")),
      isNullable: isNullable(field.slot.type),
      hasDefault: field.default !== undefined,
      nested: nestedIn(field.slot),
    }));
  return { identity: record, span: member(record), columns };
}

/** Connect makes text of an enum and bytes of a fixed type, and a decimal's precision does not reach the column. */
function columnType(slot: Slot): string {
  const types = valuesOf(slot).map(({ type }) => {
    const meaning = meaningOf(type);
    if (meaning?.decimal) return `decimal of scale ${meaning.decimal.scale}`;
    if (meaning && !meaning.isOnlyCheck) return `${type.kind} (${meaning.sense})`;
    if ("element" in type) return `${type.kind}<${columnType(type.element)}>`;
    const width = stringOf(memberOf(type.node, "connect.type"));
    return width ?? (type.kind === "enum" ? "string" : type.kind === "fixed" ? "bytes" : type.kind);
  });
  return types.sort().join(" | ");
}
