// Guesses which member of a combinator was edited into which, so that a finding can name the edit. No verdict rests on it.
import { type Contents, pairByContents } from "../../../compat/renames/by-contents.js";
import { getOrCompute, highestScoring } from "../../../text/collections.js";
import { valueKey } from "../schema/decimal.js";
import { followRef, isAllOf, type Node } from "../schema/model.js";
import { discriminator } from "./branch-matching.js";
import { displayName } from "./describe.js";
import { fingerprint } from "./duplicates.js";

/** Gives each of `members` the one of `others` that it most likely is before or after an edit, and no two the same. */
export function pairSimilar(members: readonly Node[], others: readonly Node[]): Map<Node, Node> {
  // Renamed objects are paired all at once, since one by one those that look alike would all choose the first.
  const renames = pairByContents(findRenamed(members, others), findRenamed(others, members), describeContents);
  const pairs = new Map(renames.map(({ before, after }) => [before, after]));
  const taken = new Set(pairs.values());
  for (const member of members.filter((each) => !pairs.has(each))) {
    const alike = findMostSimilar(member, others);
    if (alike && !taken.has(alike) && findMostSimilar(alike, members) === member) pairs.set(member, alike);
  }
  return pairs;
}

/** The members whose tag and name none of the others has. */
function findRenamed(members: readonly Node[], others: readonly Node[]): Node[] {
  const listLabels = (node: Node): string[] => [discriminator(node), displayName(node) ?? ""].filter(Boolean);
  const labels = new Set(others.flatMap(listLabels));
  return members.filter((member) => !listLabels(member).some((label) => labels.has(label)));
}

function describeContents(given: Node): Contents {
  const node = followRef(given);
  return {
    members: node.kind === "object" ? [...node.properties.keys()] : [],
    name: `${displayName(given) ?? ""} ${discriminator(given)}`,
    details: [...collectTraits(given)],
  };
}

/** The candidate that is most likely `node` before or after an edit, if any is. */
export function findMostSimilar(node: Node, candidates: readonly Node[]): Node | undefined {
  const sameTag = candidates.find(
    (candidate) => discriminator(node) !== "" && discriminator(candidate) === discriminator(node),
  );
  const [best] = sameTag ? [sameTag] : highestScoring(candidates, (candidate) => similarity(node, candidate));
  return best && similarity(node, best) > 0 ? best : undefined;
}

const traitsByNode = new WeakMap<Node, ReadonlySet<string>>();

function similarity(first: Node, second: Node): number {
  const ours = getOrCompute(traitsByNode, first, () => collectTraits(first));
  const theirs = getOrCompute(traitsByNode, second, () => collectTraits(second));
  const shared = [...ours].filter((trait) => theirs.has(trait));
  const sameName = displayName(first) !== undefined && displayName(first) === displayName(second);
  if (sameName) return 2;
  if (!shared.some((trait) => trait.startsWith("kind "))) return 0;
  return shared.length / Math.max(ours.size, theirs.size);
}

function collectTraits(given: Node, depth = 0): Set<string> {
  const node = followRef(given);
  const traits = new Set<string>();
  if (node.kind === "combined" && depth < 3) {
    for (const member of node.members) for (const trait of collectTraits(member, depth + 1)) traits.add(trait);
    if (!isAllOf(node)) traits.add("kind alternatives");
    return traits;
  }
  traits.add(`kind ${node.kind === "const" ? "enum" : node.kind}`);
  if ("values" in node) for (const value of node.values) traits.add(valueKey(value));
  if ("typed" in node) for (const keyword of node.keywords.keys()) traits.add(keyword);
  if (node.kind === "object") {
    for (const [name, property] of node.properties)
      traits.add(`.${name}`).add(`.${name} ${fingerprint(property.node)}`);
  }
  return traits;
}
