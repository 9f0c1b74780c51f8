import type { BeforeAfter } from "../../../compat/diagnostic.js";
import { ROOT_PATH } from "../../../compat/outline.js";
import { groupBy, PairSet } from "../../../text/collections.js";
import { type AvroType, branchesOf, type Field, isNamed, type RecordType, type Slot } from "../schema/model.js";
import { findCounterpart, pickBranch, typesMatch } from "../schema/resolution.js";
import { findFieldRenames } from "../verdict/renames.js";

/** What the author takes for the same place in two versions. Unlike walk.ts, it goes on where a reader would fail. */
export interface EditPairs {
  readonly slots: SlotEdit[];
  readonly records: RecordEdit[];
}

export interface SlotEdit extends BeforeAfter<Slot> {
  readonly path: string;
  /** The types that the slot can hold in both versions, in their old order. */
  readonly branches: readonly BeforeAfter<Slot>[];
}

export interface RecordEdit extends BeforeAfter<RecordType> {
  /** The fields of both versions, under whatever names, in their new order. */
  readonly kept: readonly BeforeAfter<Field>[];
}

/** Each pair of records is entered once, at its shallowest place. */
export function pairEdits(roots: BeforeAfter<Slot>): EditPairs {
  const found: EditPairs = { slots: [], records: [] };
  const visited = new PairSet<AvroType>();
  const add = (before: Slot, after: Slot, path: string): void => {
    found.slots.push({ before, after, path, branches: pairBranches(before, after) });
  };

  add(roots.before, roots.after, isNamed(roots.after.type) ? roots.after.type.name : ROOT_PATH);
  // The list grows while it is walked, so a long chain of records needs no recursion.
  for (const { branches, path } of found.slots) {
    for (const branch of branches) {
      const [before, after] = [branch.before.type, branch.after.type];
      if ("element" in before && "element" in after) add(before.element, after.element, path);
      if (before.kind !== "record" || after.kind !== "record" || !visited.visit(before, after)) continue;
      const kept = pairFields(before, after);
      found.records.push({ before, after, kept });
      for (const field of kept) add(field.before.slot, field.after.slot, `${after.name}.${field.after.name}`);
    }
  }
  return found;
}

/** As a reader picks them. Of those that are left, one has replaced another of its sort, or else the only other one. */
function pairBranches(before: Slot, after: Slot): BeforeAfter<Slot>[] {
  const pick = ({ type }: Slot): Slot | undefined => {
    if (after.type.kind === "union") return pickBranch(type, after.type, before.type);
    return typesMatch(type, after.type) ? after : undefined;
  };
  const picks = new Map(branchesOf(before).map((branch) => [branch, pick(branch)]));
  for (const sortOf of [sortOfValues, ({ type }: Slot) => (type.kind === "null" ? "null" : "value")]) {
    const picked = new Set(picks.values());
    const added = groupBy(
      branchesOf(after).filter((each) => !picked.has(each)),
      sortOf,
    );
    for (const [sort, [removed, another]] of groupBy(
      branchesOf(before).filter((each) => !picks.get(each)),
      sortOf,
    )) {
      const [replacement, rival] = added.get(sort) ?? [];
      if (removed && !another && !rival) picks.set(removed, replacement);
    }
  }
  return [...picks].flatMap(([old, current]) => (current ? { before: old, after: current } : []));
}

function sortOfValues({ type: { kind } }: Slot): string {
  if (["int", "long", "float", "double"].includes(kind)) return "number";
  return ["string", "bytes", "enum", "fixed"].includes(kind) ? "text" : kind;
}

function pairFields(before: RecordType, after: RecordType): BeforeAfter<Field>[] {
  const renames = findFieldRenames(before, after).byField;
  // For consumers that are deployed last, it is the old field that has the new name as an alias.
  const announced = new Map(before.fields.map((field) => [findCounterpart(field, after), field]));
  return after.fields.flatMap((field) => {
    const old = findCounterpart(field, before) ?? announced.get(field) ?? renames.get(field)?.before.field;
    return old ? { before: old, after: field } : [];
  });
}
