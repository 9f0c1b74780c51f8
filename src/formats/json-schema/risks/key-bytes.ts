// A serializer writes the object that it is given, and uses the schema only to validate it. So a key must change where
// the schema demands other JSON, and does change where the object's class, or Kafka Connect's struct, follows the schema.
import type { KeyChange } from "../../../compat/edit-risks.js";
import { childPath } from "../../../compat/outline.js";
import { listAlternatives } from "./alternatives.js";
import type { ValueKind } from "./conjunction.js";
import type { EditPairs, ObjectEdit, Place, PlaceEdit } from "./edit-pairs.js";

const IF_GENERATED = " if its class follows the schema";

/** The edits after which the same values are written as other text. */
export function findKeyChanges({ objects, places }: EditPairs): KeyChange[] {
  return [
    ...objects.flatMap((object) => [...compareNames(object), ...compareOrder(object)]),
    ...places.flatMap(compareTypes),
  ];
}

function compareNames({ before, after, path, properties, kept }: ObjectEdit): KeyChange[] {
  const isKept = new Set(kept.flatMap((pair) => [pair.before, pair.after]));
  const added = properties.after.flatMap((place): KeyChange | [] => {
    if (isKept.has(place)) return [];
    const common = { before: { missingFrom: before.span }, after: place.span, path: childPath(path, place.name) };
    if (after.value.required().has(place.name)) return { ...common, event: "is new and required" };
    // A class leaves out a property that is null, and sets any other default itself.
    const hasDefault = place.value.all("default").some(({ kind }) => kind !== "null");
    return hasDefault ? { ...common, event: "is new and has a default", condition: IF_GENERATED } : [];
  });
  const removed = properties.before
    .filter((place) => !isKept.has(place))
    .map(({ name, span }) => {
      const places = { before: span, after: { missingFrom: after.span } };
      return {
        ...places,
        path: childPath(path, name),
        event: "was removed",
        condition: " once producers leave it out",
      };
    });
  const renamed = kept
    .filter((pair) => pair.before.name !== pair.after.name)
    .map((pair) => toChange(pair, `takes the place of ${pair.before.name}`));
  return [...added, ...removed, ...renamed];
}

function compareOrder({ properties, kept }: ObjectEdit): KeyChange[] {
  const byOld = new Map(kept.map((pair) => [pair.before, pair]));
  const byNew = new Map(kept.map((pair) => [pair.after, pair]));
  const inOldOrder = inWrittenOrder(properties.before).flatMap((place) => byOld.get(place) ?? []);
  const inNewOrder = inWrittenOrder(properties.after).flatMap((place) => byNew.get(place) ?? []);
  const index = inNewOrder.findIndex((pair, at) => pair !== inOldOrder[at]);
  const [moved, displaced] = [inNewOrder[index], inOldOrder[index]];
  if (!moved || !displaced) return [];
  return [{ ...toChange(moved, `now stands before ${displaced.after.name}`), condition: IF_GENERATED }];
}

/** Kafka Connect keeps the order of a struct's fields in `connect.index`. */
function inWrittenOrder(properties: readonly Place[]): Place[] {
  const rank = ({ value }: Place): number => {
    const [index] = value.all("connect.index");
    return index?.kind === "number" ? Number(index.literal) : properties.length;
  };
  return properties.toSorted((a, b) => rank(a) - rank(b));
}

function compareTypes(edit: PlaceEdit): KeyChange[] {
  const [before, after] = [listTypes(edit.before), listTypes(edit.after)];
  if (before.length === 0 || after.length === 0 || before.some((type) => after.includes(type))) return [];
  const change = toChange(edit, `changed from ${before.join(" | ")} to ${after.join(" | ")}`);
  const sharesIntegers = [before, after].every((types) => types.includes("integer") || types.includes("number"));
  return [sharesIntegers ? { ...change, condition: `${IF_GENERATED}: 1 is not 1.0` } : change];
}

function listTypes({ value }: Place): string[] {
  const kinds = new Set<ValueKind>(listAlternatives(value).flatMap((branch) => branch.kinds()));
  // A schema without a type allows every kind, and says nothing of how a number is written.
  if (kinds.has("fraction") && !kinds.has("object")) kinds.delete("integer");
  return [...kinds].flatMap((kind) => (kind === "null" ? [] : kind.replace("fraction", "number")));
}

function toChange({ before, after, path }: PlaceEdit, event: string): KeyChange {
  return { before: before.span, after: after.span, path, event };
}
