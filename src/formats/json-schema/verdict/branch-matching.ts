// Matches the members of two combinators one to one, as the registry requires. This is maximum bipartite matching by
// augmenting paths: each of `branches` needs one of `partners`, and `fits` says which pairs are allowed.
import type { RuleContext } from "../../../compat/rule.js";
import { getOrCompute, groupBy } from "../../../text/collections.js";
import { valueKey } from "../schema/decimal.js";
import { followRef, isAllOf, type Node } from "../schema/model.js";
import { displayName } from "./describe.js";
import { fingerprint } from "./duplicates.js";

type Fits = (branch: Node, partner: Node) => boolean;

/** Whether each branch can have a partner of its own. */
export function canMatchAll(branches: readonly Node[], partners: readonly Node[], fits: Fits): boolean {
  const { unmatched, augment } = startMatching(branches, partners, fits);
  return unmatched.every(augment);
}

/** Gives as many branches as possible a partner of their own. The result maps each partner to its branch. */
export function maximumMatching(
  branches: readonly Node[],
  partners: readonly Node[],
  fits: Fits,
  { exhaustive }: RuleContext,
): Map<Node, Node> {
  const { matched, unmatched, augment } = startMatching(branches, partners, fits);
  const partnerDiscriminators = new Set(partners.map(discriminator));
  // Fast path: a branch that does not fit the partner with its own discriminator fits no other, so skip its search.
  for (const branch of unmatched)
    if (exhaustive || !discriminator(branch) || !partnerDiscriminators.has(discriminator(branch))) augment(branch);
  return matched;
}

interface Matching {
  readonly matched: Map<Node, Node>;
  readonly unmatched: readonly Node[];
  /** Finds a partner for a branch, moving other branches to other partners if necessary. */
  augment(branch: Node): boolean;
}

function startMatching(branches: readonly Node[], partners: readonly Node[], fits: Fits): Matching {
  const matched = new Map<Node, Node>();
  // Branches with the same name or text are matched first. That is fast, and leaves the edited ones to be reported.
  const partnersByIdentity = groupBy(partners, identityKey);
  const unmatched = branches.filter((branch) => {
    const same = partnersByIdentity
      .get(identityKey(branch))
      ?.find((partner) => !matched.has(partner) && fits(branch, partner));
    if (same) matched.set(same, branch);
    return !same;
  });

  const augment = (branch: Node, tried: Set<Node>): boolean => {
    const free = partners.find((partner) => !matched.has(partner) && fits(branch, partner));
    const partner =
      free ??
      partners.find((taken) => {
        const rival = matched.get(taken);
        return rival && !tried.has(taken) && fits(branch, taken) && tried.add(taken) && augment(rival, tried);
      });
    if (partner) matched.set(partner, branch);
    return partner !== undefined;
  };
  return { matched, unmatched, augment: (branch) => augment(branch, new Set()) };
}

function identityKey(node: Node): string {
  return discriminator(node) || (displayName(node) ?? fingerprint(node));
}

const discriminators = new WeakMap<Node, string>();

/** An object's properties that have one fixed value, which tell the branches of a tagged union apart. Empty if none. */
export function discriminator(given: Node): string {
  return getOrCompute(discriminators, given, () => {
    const node = followRef(given);
    const fixed = [...(node.kind === "object" ? node.properties : [])].flatMap(([name, { node: property }]) =>
      (isAllOf(property) ? property.members : [property]).flatMap((part) =>
        "values" in part && part.values.length === 1 ? `${name}=${part.values.map(valueKey)}` : [],
      ),
    );
    return fixed.sort().join();
  });
}
