import type { Fit } from "./fit.js";
import { type Json, type JsonRecord, not, type Shape, tightest } from "./shape.js";

/** What building a container needs of the search. */
export interface Members {
  readonly fit: Fit;
  solve(shapes: readonly Shape[]): Json | undefined;
  /** Notes a dead end that is no proof: another choice might have led on. */
  unsure(): undefined;
}

/** The object with the fewest properties that the shapes allow. */
export function smallestObject(shapes: readonly Shape[], search: Members): JsonRecord | undefined {
  const { fit } = search;
  const [least, most] = [tightest(shapes, "minProperties"), tightest(shapes, "maxProperties")];
  const required = new Set(shapes.flatMap((shape) => shape.required ?? []));
  if (Math.max(least, required.size) > most) return undefined;

  const members = new Map<string, Json>();
  const add = (name: string): boolean => {
    if (shapes.some(({ propertyNames }) => propertyNames && !fit.fits(propertyNames, name))) return false;
    const value = search.solve(shapes.flatMap((shape) => fit.shapesAt(shape, name)));
    if (value !== undefined) members.set(name, value);
    return value !== undefined;
  };
  if (![...required].every(add)) return undefined;
  if (members.size < least) {
    for (const name of namesFor(shapes, [], least, search)) {
      if (!members.has(name) && add(name) && members.size >= least) break;
    }
  }
  return members.size < least ? search.unsure() : Object.fromEntries(members);
}

/** Names for further properties: those that the shapes list, then `count` for each pattern, then `count` others. */
export function* namesFor(
  shapes: readonly Shape[],
  wanted: readonly Shape[],
  count: number,
  search: Members,
): Iterable<string> {
  const taken = [...new Set(shapes.flatMap(({ properties = {} }) => Object.keys(properties)))];
  yield* taken.filter((name) => wanted.every((shape) => search.fit.fits(shape, name)));

  const rules = [...wanted, ...shapes.flatMap(({ propertyNames }) => propertyNames ?? [])];
  const patterns = shapes.flatMap(({ patternProperties = {} }) => Object.keys(patternProperties));
  const unmatched = { allOf: patterns.map((pattern) => ({ unlike: { pattern } })) };
  for (const family of [...patterns.map((pattern) => ({ pattern })), unmatched]) {
    for (let made = 0; made < count; made++) {
      search.fit.budget.spend(taken.length);
      const name = search.solve([{ type: ["string"], unlike: { enum: [...taken] } }, family, ...rules]);
      if (typeof name !== "string") break;
      taken.push(name);
      yield name;
    }
  }
}

/** The array with the fewest items that the shapes allow. */
export function smallestArray(shapes: readonly Shape[], search: Members): Json[] | undefined {
  const { fit } = search;
  const [least, most] = [tightest(shapes, "minItems"), tightest(shapes, "maxItems")];
  const [isUnique, repeats] = [shapes.some((each) => each.uniqueItems), shapes.some((each) => each.repeatsItem)];
  if (Math.max(0, least) > most || (isUnique && repeats)) return undefined;

  const tuple = tupleLength(shapes);
  const needs = shapes.flatMap(({ contains, minContains = 1, maxContains = Infinity }) =>
    contains ? { contains, missing: minContains, room: maxContains } : [],
  );
  const isPlain = needs.length === 0 && !isUnique && !repeats;
  const items: Json[] = [];
  let isRepeatOwed = repeats;

  while (items.length < least || isRepeatOwed || needs.some(({ missing }) => missing > 0)) {
    const index = items.length;
    if (index >= most) return search.unsure();
    fit.budget.spend(isUnique ? index + 1 : 1);
    const rules = [
      ...shapes.flatMap((shape) => fit.shapesAt(shape, index)),
      ...needs.filter(({ room }) => room < 1).map(({ contains }) => not(contains)),
      ...(isUnique ? [not({ enum: [...items] })] : []),
    ];
    const copy: Shape[] = isRepeatOwed && index > 0 ? [{ enum: [...items] }] : [];
    const wishes = [...needs.filter(({ missing }) => missing > 0).map(({ contains }) => contains), ...copy];
    // Within a tuple a wish can wait for a later place. Beyond it, every place is like this one.
    const attempts = [wishes, ...wishes.map((wish) => [wish]), ...(index < tuple ? [[]] : [])];
    const item = firstSolved(attempts, rules, search);
    if (item === undefined) return isPlain ? undefined : search.unsure();

    if (copy.some((shape) => fit.fits(shape, item))) isRepeatOwed = false;
    for (const need of needs.filter(({ contains }) => fit.fits(contains, item))) {
      need.missing--;
      need.room--;
    }
    items.push(item);
  }
  return items;
}

export function tupleLength(shapes: readonly Shape[]): number {
  return shapes.reduce((longest, { prefixItems = [] }) => Math.max(longest, prefixItems.length), 0);
}

function firstSolved(attempts: readonly Shape[][], rules: readonly Shape[], search: Members): Json | undefined {
  for (const wishes of attempts) {
    const item = search.solve([...rules, ...wishes]);
    if (item !== undefined) return item;
  }
  return undefined;
}
