// Protobuf writes the fields that are set, in the order of their numbers. Names and the order in the file do not count.
import type { BeforeAfter } from "../../../compat/diagnostic.js";
import type { KeyChange } from "../../../compat/edit-risks.js";
import { DEFAULT_FEATURES } from "../schema/features.js";
import { getPresence, isPacked, type Presence } from "../schema/field-semantics.js";
import { isGroup } from "../schema/syntax-tree.js";
import { describeType, getOpaqueName, type ResolvedType } from "../schema/type-table.js";
import type { MessageEdit } from "./edit-pairs.js";
import { asPrimitive, getEnum, type RiskField } from "./model.js";

/** The edits of one message after which the same values are written as other bytes. */
export function findKeyChanges({ before, after, kept }: MessageEdit): KeyChange[] {
  const isKept = new Set(kept.flatMap((pair) => [pair.before, pair.after]));
  const pathOf = ({ field }: RiskField): string => `${after.path}.${field.name}`;
  const required = [...after.byName.values()].filter((each) => !isKept.has(each) && each.field.label === "required");
  const removed = [...before.byName.values()].filter((each) => !isKept.has(each));
  return [
    ...required.map((each) => {
      return {
        before: { missingFrom: before.span },
        after: each.field,
        path: pathOf(each),
        event: "is new and required",
      };
    }),
    ...removed.map((each) => {
      const places = { before: each.field, after: { missingFrom: after.span } };
      return { ...places, path: pathOf(each), event: "was removed", condition: " if it had that field" };
    }),
    ...kept.flatMap((pair) => {
      const change = compareFields(pair);
      return change ? { before: pair.before.field, after: pair.after.field, path: pathOf(pair.after), ...change } : [];
    }),
  ];
}

type FieldChange = Pick<KeyChange, "event" | "condition"> & Partial<KeyChange>;

function compareFields({ before, after }: BeforeAfter<RiskField>): FieldChange | undefined {
  if (before.field.number !== after.field.number)
    return { event: `changed its number from ${before.field.number} to ${after.field.number}` };
  // A type from a missing import may be a message or an enum, so nothing is known of its bytes.
  if (getOpaqueName(before.type) || getOpaqueName(after.type)) return undefined;
  if (isGroup(before.field) !== isGroup(after.field))
    return { event: isGroup(after.field) ? "is now a group" : "is no longer a group" };
  if (!areWrittenAlike(before.type, after.type))
    return { event: `changed from ${describeType(before.type)} to ${describeType(after.type)}` };

  const [wasPacked, packs] = [before, after].map(({ field, type, syntax }) =>
    isPacked(field, asPrimitive(type), DEFAULT_FEATURES[syntax]),
  );
  if (wasPacked !== packs) return { event: packs ? "is now packed" : "is no longer packed" };

  const presences = [before, after].map(
    ({ field, type, syntax }): Presence => getPresence(field, asPrimitive(type), DEFAULT_FEATURES[syntax]),
  );
  if (presences.includes("implicit") && (presences.includes("explicit") || presences.includes("required"))) {
    const event = presences[0] === "implicit" ? "now tracks its presence" : "no longer tracks its presence";
    return { event, condition: " if the field is set to zero or to nothing" };
  }
  return compareConstants(before.type, after.type);
}

function areWrittenAlike(before: ResolvedType, after: ResolvedType): boolean {
  if (before.kind === "map" && after.kind === "map")
    return areWrittenAlike(before.key, after.key) && areWrittenAlike(before.value, after.value);
  if (before.kind === "scalar" && after.kind === "scalar") return before.encoding === after.encoding;
  // Bytes can hold a message as it is written, and a map is written as a list of messages.
  return [before, after].every((type) => type.kind !== "scalar" || type.name === "bytes");
}

function compareConstants(before: ResolvedType, after: ResolvedType): FieldChange | undefined {
  const oldConstants = new Map(getEnum(before)?.constants.map((constant) => [constant.name, constant]));
  for (const constant of getEnum(after)?.constants ?? []) {
    const old = oldConstants.get(constant.name);
    if (old && old.number !== constant.number)
      return { before: old, after: constant, event: `writes ${old.name} as ${constant.number}, not ${old.number}` };
  }
  return undefined;
}
