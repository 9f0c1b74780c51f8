import { ROOT_PATH } from "../../../compat/outline.js";
import { spanKey } from "../../../text/source.js";
import { type AvroType, childSlots, collectTypes, type Field, isNamed, type Slot } from "../schema/model.js";

/** Every field and every type of a schema, each once. */
export interface Sites {
  readonly fields: readonly FieldSite[];
  readonly types: readonly TypeSite[];
}

export interface FieldSite {
  readonly field: Field;
  readonly path: string;
}

/** A type with the field that holds it: the one in which it is defined, or else the first that names it. */
export interface TypeSite {
  readonly type: AvroType;
  readonly field?: Field;
  readonly path: string;
}

export function listSites(root: Slot): Sites {
  const fields = [...collectTypes(root.type)].flatMap((type) =>
    type.kind === "record" ? type.fields.map((field) => ({ field, path: `${type.name}.${field.name}` })) : [],
  );
  const types = new Map<AvroType, TypeSite>();
  for (const { type } of listInnerSlots(root)) types.set(type, { type, path: isNamed(type) ? type.name : ROOT_PATH });
  for (const site of fields) {
    for (const { type, span } of listInnerSlots(site.field.slot)) {
      if (!types.has(type) || spanKey(span) === spanKey(type.node)) types.set(type, { type, ...site });
    }
  }
  return { fields, types: [...types.values()] };
}

/** A slot and those in its unions, arrays and maps. Records are not entered. */
export function listInnerSlots(slot: Slot): Slot[] {
  return [slot, ...(isNamed(slot.type) ? [] : childSlots(slot.type).flatMap(listInnerSlots))];
}

/** The types that a slot's values end in, other than null. */
export function listValueTypes(slot: Slot): AvroType[] {
  return listInnerSlots(slot)
    .map(({ type }) => type)
    .filter(({ kind }) => !["union", "array", "map", "null"].includes(kind));
}
