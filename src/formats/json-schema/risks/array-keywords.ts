import type { Subschema } from "../schema/semantics/subschema.js";
import { type Conjunction, inPlaceSubschemas } from "./conjunction.js";
import { type KeywordComparison, onlyFor, type UnmetConstraint } from "./constraint.js";

/** The checks of the keywords about an array's items. */
export const arrayChecks = {
  items: onlyFor(["array"], checkItems),
  prefixItems: onlyFor(["array"], checkItems),
  additionalItems: onlyFor(["array"], checkItems),
  unevaluatedItems: onlyFor(["array"], checkUnevaluatedItems),
  contains: onlyFor(["array"], checkContains),
  minContains: onlyFor(["array"], checkMinContains),
  maxContains: onlyFor(["array"], checkMaxContains),
};

/** The keyword holds either the tuple or the schema of the items after it. */
function checkItems(comparison: KeywordComparison): UnmetConstraint[] {
  const { reader, value, writer, compare } = comparison;
  const tuple = reader.tuple();
  if (value.kind !== "array") return compareItemsFrom(tuple.length, reader.restItems(), comparison);
  return tuple.flatMap((schema, index) =>
    index < maxItems(writer) ? compare(schema, writer.item(index), { step: `[${index}]` }) : [],
  );
}

function checkUnevaluatedItems(comparison: KeywordComparison): UnmetConstraint[] {
  const owners = inPlaceSubschemas(comparison.reader);
  if (owners.some((owner) => owner.restItems() ?? owner.get("contains"))) return [];
  const start = Math.max(...owners.map((owner) => owner.tuple().length));
  return compareItemsFrom(start, comparison.reader.child("unevaluatedItems"), comparison);
}

/** The first index after all of the writer's tuples stands for every later one. */
function compareItemsFrom(
  start: number,
  schema: Subschema | undefined,
  { writer, compare }: KeywordComparison,
): UnmetConstraint[] {
  const last = Math.max(start, ...writer.subschemas.map((subschema) => subschema.tuple().length));
  const indexes = Array.from({ length: last - start + 1 }, (_, offset) => start + offset);
  return indexes.flatMap((index) =>
    index < maxItems(writer) ? compare(schema, writer.item(index), { step: "[]" }) : [],
  );
}

/** The schema of `contains` is compared only if the counts are met. A written count is reported at its own keyword. */
function checkContains({ reader, writer, compare, unmet }: KeywordComparison): readonly UnmetConstraint[] {
  const [required, written] = [reader.containsRange(), guaranteedRange(writer)];
  if (required.min > written.min) return reader.get("minContains") ? [] : unmet();
  if (required.max < written.max || required.min === 0) return [];
  const items = writer.item(0).and(findContains(writer)?.child("contains"));
  return compare(reader.child("contains"), items, { step: "[]", within: "contains" });
}

function checkMinContains({ reader, writer, unmet }: KeywordComparison): UnmetConstraint[] {
  return reader.containsRange().min > guaranteedRange(writer).min ? unmet() : [];
}

function checkMaxContains({ reader, writer, unmet }: KeywordComparison): UnmetConstraint[] {
  return reader.containsRange().max < guaranteedRange(writer).max ? unmet() : [];
}

/** How many of the writer's items match its own `contains`. Without one, every item counts. */
function guaranteedRange(writer: Conjunction): { min: number; max: number } {
  const own = findContains(writer)?.containsRange();
  const min = own?.min ?? Math.max(0, ...itemCounts(writer, "minItems"));
  return { min, max: Math.min(own?.max ?? Infinity, maxItems(writer)) };
}

function findContains(writer: Conjunction): Subschema | undefined {
  return writer.subschemas.find((subschema) => subschema.get("contains"));
}

function maxItems(writer: Conjunction): number {
  return Math.min(...itemCounts(writer, "maxItems"));
}

function itemCounts(writer: Conjunction, keyword: "minItems" | "maxItems"): number[] {
  return writer.subschemas
    .flatMap((subschema) => subschema.bound(keyword) ?? [])
    .map(({ limit }) => Number(limit.literal));
}
