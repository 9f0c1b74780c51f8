// Avro writes a record as its fields in order, without names, and a union's branch or an enum's symbol as its position.
import type { BeforeAfter } from "../../../compat/diagnostic.js";
import type { KeyChange } from "../../../compat/edit-risks.js";
import { describeType } from "../schema/attributes.js";
import { findLogicalType } from "../schema/logical-type.js";
import { type AvroType, branchesOf, type EnumType, type Field, type Slot } from "../schema/model.js";
import { member } from "../schema/spans.js";
import type { EditPairs, RecordEdit, SlotEdit } from "./edit-pairs.js";

/** The edits after which the same values are written as other bytes. */
export function findKeyChanges({ records, slots }: EditPairs): KeyChange[] {
  return [...records.flatMap(compareFields), ...slots.flatMap((slot) => compareSlots(slot) ?? [])];
}

function compareFields({ before, after, kept }: RecordEdit): KeyChange[] {
  const isKept = new Set(kept.flatMap((pair) => [pair.before, pair.after]));
  const isChange = (field: Field): boolean => !isKept.has(field) && takesBytes(field.slot.type);
  const pathOf = ({ name }: Field): string => `${after.name}.${name}`;
  const changes: KeyChange[] = [
    ...after.fields.filter(isChange).map((field) => {
      return { before: { missingFrom: member(before) }, after: member(field), path: pathOf(field), event: "is new" };
    }),
    ...before.fields.filter(isChange).map((field) => {
      return {
        before: member(field),
        after: { missingFrom: member(after) },
        path: pathOf(field),
        event: "was removed",
      };
    }),
  ];

  const inNewOrder = kept.filter((pair) => takesBytes(pair.after.slot.type));
  const written = new Set(inNewOrder.map((pair) => pair.before));
  const inOldOrder = before.fields.filter((field) => written.has(field));
  for (const [index, displaced] of inOldOrder.entries()) {
    const moved = inNewOrder[index];
    if (!moved || moved.before === displaced) continue;
    const event = `now stands before ${displaced.name}`;
    return [...changes, { before: member(moved.before), after: member(moved.after), path: pathOf(moved.after), event }];
  }
  return changes;
}

/** False for null, and for a record of nothing else. */
function takesBytes(root: AvroType): boolean {
  const types = new Set([root]);
  for (const type of types) {
    if (type.kind === "record") for (const { slot } of type.fields) types.add(slot.type);
    else if (type.kind === "fixed" ? type.size > 0 : type.kind !== "null") return true;
  }
  return false;
}

function compareSlots({ before, after, branches, path }: SlotEdit): KeyChange | undefined {
  const retyping = {
    before: before.span,
    after: after.span,
    path,
    event: `changed from ${describeType(before.type)} to ${describeType(after.type)}`,
  };
  if ((before.type.kind === "union") !== (after.type.kind === "union")) return retyping;

  const [oldPositions, newPositions] = [indexPositions(branchesOf(before)), indexPositions(branchesOf(after))];
  const moved = branches.find((pair) => oldPositions.get(pair.before) !== newPositions.get(pair.after));
  if (moved) {
    const [from, to] = [oldPositions.get(moved.before), newPositions.get(moved.after)];
    return { ...retyping, event: `has its branch ${describeType(moved.after.type)} at position ${to}, not ${from}` };
  }
  if (!branches.every(areWrittenAlike)) return retyping;

  return branches
    .map(({ before: { type: old }, after: { type: current } }) =>
      old.kind === "enum" && current.kind === "enum" ? compareSymbols(old, current, path) : undefined,
    )
    .find(Boolean);
}

/** Types that write the same bytes for a value that both can hold. */
const ENCODINGS: Partial<Record<AvroType["kind"], string>> = { int: "long", string: "bytes" };

function areWrittenAlike({ before, after }: BeforeAfter<Slot>): boolean {
  const encoding = ({ type }: Slot): string | number =>
    type.kind === "fixed" ? type.size : (ENCODINGS[type.kind] ?? type.kind);
  if (encoding(before) !== encoding(after)) return false;
  // An annotation that is added or dropped leaves the number as it was. Another unit or scale gives another number.
  const [old, current] = [findLogicalType(before.type), findLogicalType(after.type)];
  return !old || !current || (old.represents === current.represents && old.decimal?.scale === current.decimal?.scale);
}

function compareSymbols(before: EnumType, after: EnumType, path: string): KeyChange | undefined {
  const oldPositions = indexPositions([...before.symbols.keys()]);
  for (const [index, [symbol, span]] of [...after.symbols].entries()) {
    const [from, oldSpan] = [oldPositions.get(symbol), before.symbols.get(symbol)];
    if (oldSpan && from !== index + 1)
      return {
        before: oldSpan,
        after: span,
        path,
        event: `has its symbol ${symbol} at position ${index + 1}, not ${from}`,
      };
  }
  return undefined;
}

/** Counts from 1, as a message does. */
function indexPositions<T>(items: readonly T[]): Map<T, number> {
  return new Map(items.map((item, index) => [item, index + 1]));
}
