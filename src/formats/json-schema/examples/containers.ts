import type { Json, JsonRecord, NormalSchema } from "../schema/semantics/normal-schema.js";
import { not, tightest } from "./constraints.js";
import type { Evaluator } from "./evaluator.js";

/** What building a container needs of the search. */
export interface Members {
  readonly evaluator: Evaluator;
  solve(schemas: readonly NormalSchema[]): Json | undefined;
  /** Notes a dead end that is no proof: another choice might have led on. */
  unsure(): undefined;
}

/** The object with the fewest properties that the schemas allow. */
export function smallestObject(schemas: readonly NormalSchema[], search: Members): JsonRecord | undefined {
  const { evaluator } = search;
  const [least, most] = [tightest(schemas, "minProperties"), tightest(schemas, "maxProperties")];
  const required = new Set(schemas.flatMap((schema) => schema.required ?? []));
  if (Math.max(least, required.size) > most) return undefined;

  const members = new Map<string, Json>();
  const add = (name: string): boolean => {
    if (schemas.some(({ propertyNames }) => propertyNames && !evaluator.fits(propertyNames, name))) return false;
    const value = search.solve(schemas.flatMap((schema) => evaluator.memberSchemas(schema, name)));
    if (value !== undefined) members.set(name, value);
    return value !== undefined;
  };
  if (![...required].every(add)) return undefined;
  if (members.size < least) {
    for (const name of namesFor(schemas, [], least, search)) {
      if (!members.has(name) && add(name) && members.size >= least) break;
    }
  }
  return members.size < least ? search.unsure() : Object.fromEntries(members);
}

/** Names for further properties: those that the schemas list, then `count` for each pattern, then `count` others. */
export function* namesFor(
  schemas: readonly NormalSchema[],
  wanted: readonly NormalSchema[],
  count: number,
  search: Members,
): Iterable<string> {
  const taken = [...new Set(schemas.flatMap(({ properties = {} }) => Object.keys(properties)))];
  yield* taken.filter((name) => wanted.every((schema) => search.evaluator.fits(schema, name)));

  const rules = [...wanted, ...schemas.flatMap(({ propertyNames }) => propertyNames ?? [])];
  const patterns = schemas.flatMap(({ patternProperties = {} }) => Object.keys(patternProperties));
  const unmatched = { allOf: patterns.map((pattern) => ({ unlike: { pattern } })) };
  for (const family of [...patterns.map((pattern) => ({ pattern })), unmatched]) {
    for (let made = 0; made < count; made++) {
      search.evaluator.budget.spend(taken.length);
      const name = search.solve([{ type: ["string"], unlike: { enum: [...taken] } }, family, ...rules]);
      if (typeof name !== "string") break;
      taken.push(name);
      yield name;
    }
  }
}

/** The array with the fewest items that the schemas allow. */
export function smallestArray(schemas: readonly NormalSchema[], search: Members): Json[] | undefined {
  const { evaluator } = search;
  const [least, most] = [tightest(schemas, "minItems"), tightest(schemas, "maxItems")];
  const [isUnique, repeats] = [schemas.some((each) => each.uniqueItems), schemas.some((each) => each.repeatsItem)];
  if (Math.max(0, least) > most || (isUnique && repeats)) return undefined;

  const tuple = tupleLength(schemas);
  const needs = schemas.flatMap(({ contains, minContains = 1, maxContains = Infinity }) =>
    contains ? { contains, missing: minContains, room: maxContains } : [],
  );
  const isPlain = needs.length === 0 && !isUnique && !repeats;
  const items: Json[] = [];
  let isRepeatOwed = repeats;

  while (items.length < least || isRepeatOwed || needs.some(({ missing }) => missing > 0)) {
    const index = items.length;
    if (index >= most) return search.unsure();
    evaluator.budget.spend(isUnique ? index + 1 : 1);
    const rules = [
      ...schemas.flatMap((schema) => evaluator.memberSchemas(schema, index)),
      ...needs.filter(({ room }) => room < 1).map(({ contains }) => not(contains)),
      ...(isUnique ? [not({ enum: [...items] })] : []),
    ];
    const copy: NormalSchema[] = isRepeatOwed && index > 0 ? [{ enum: [...items] }] : [];
    const wishes = [...needs.filter(({ missing }) => missing > 0).map(({ contains }) => contains), ...copy];
    // Within a tuple a wish can wait for a later place. Beyond it, every place is like this one.
    const attempts = [wishes, ...wishes.map((wish) => [wish]), ...(index < tuple ? [[]] : [])];
    const item = firstSolved(attempts, rules, search);
    if (item === undefined) return isPlain ? undefined : search.unsure();

    if (copy.some((schema) => evaluator.fits(schema, item))) isRepeatOwed = false;
    for (const need of needs.filter(({ contains }) => evaluator.fits(contains, item))) {
      need.missing--;
      need.room--;
    }
    items.push(item);
  }
  return items;
}

export function tupleLength(schemas: readonly NormalSchema[]): number {
  return schemas.reduce((longest, { prefixItems = [] }) => Math.max(longest, prefixItems.length), 0);
}

function firstSolved(
  attempts: readonly NormalSchema[][],
  rules: readonly NormalSchema[],
  search: Members,
): Json | undefined {
  for (const wishes of attempts) {
    const item = search.solve([...rules, ...wishes]);
    if (item !== undefined) return item;
  }
  return undefined;
}
