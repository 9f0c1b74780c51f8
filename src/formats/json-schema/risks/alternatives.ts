import type { BeforeAfter } from "../../../compat/diagnostic.js";
import { groupBy } from "../../../text/collections.js";
import { asString } from "../../../text/json-tree.js";
import { LimitError } from "../../../text/text-error.js";
import { formatCount } from "../../../text/wording.js";
import { type Conjunction, equalityKey } from "./conjunction.js";

/** The branches of sibling lists multiply. */
const MAX_ALTERNATIVES = 10_000;

/** The branches of a value's `anyOf` or `oneOf` other than null, or else the value itself. */
export function listAlternatives(value: Conjunction): Conjunction[] {
  const [pending, found]: [Conjunction[], Conjunction[]] = [[value], []];
  for (const each of pending) {
    const branches = each.latestBranches();
    if (!branches && each.kinds().some((kind) => kind !== "null")) found.push(each);
    for (const branch of branches ?? []) pending.push(branch);
    const [first] = value.subschemas;
    if (first && pending.length > MAX_ALTERNATIVES)
      throw new LimitError(
        `The branches of one value combine in over ${formatCount(MAX_ALTERNATIVES)} ways, which is the limit.`,
        first.json,
      );
  }
  return found;
}

/** Branches have no names, so they are paired by looser and looser likeness. */
export function pairAlternatives(values: BeforeAfter<Conjunction>): BeforeAfter<Conjunction>[] {
  let [olds, news] = [listAlternatives(values.before), listAlternatives(values.after)];
  const pairs: BeforeAfter<Conjunction>[] = [];
  // Fast path: most values have no branches.
  for (const describe of olds.length === 1 && news.length === 1 ? [() => "any"] : LIKENESSES) {
    const waiting = groupBy(olds.toReversed(), describe);
    news = news.filter((after) => {
      const sign = describe(after);
      const before = sign ? waiting.get(sign)?.pop() : undefined;
      if (before) pairs.push({ before, after });
      return !before;
    });
    const paired = new Set(pairs.map(({ before }) => before));
    olds = olds.filter((each) => !paired.has(each));
  }
  return pairs;
}

const LIKENESSES: readonly ((branch: Conjunction) => string)[] = [
  describeDiscriminators,
  (branch) => `${branch.all("$ref").map(asString)}${branch.all("title").map(asString)}`,
  (branch) => `${describeDiscriminators(branch)} ${branch.kinds()} ${[...branch.propertyNames()].sort()}`,
  // Another discriminator makes another kind of message, however alike the two are.
  (branch) => `${describeDiscriminators(branch)} ${branch.kinds()}`,
];

/** The properties that can have only one value, such as `"kind": { "const": "card" }`. */
function describeDiscriminators(branch: Conjunction): string {
  const fixed = [...branch.propertyNames()].sort().flatMap((name) => {
    const [only, other] = branch.property(name).values() ?? [];
    return only && !other ? `${name}=${equalityKey(only)}` : [];
  });
  return fixed.join();
}
