import { allBest, groupBy, remember } from "../../text/collections.js";
import { valueKey } from "./decimal.js";
import { nameOf } from "./describe.js";
import { fingerprint } from "./duplicates.js";
import { followRef, isAllOf, type Node } from "./model.js";

type Fits = (seeker: Node, partner: Node) => boolean;

/** Whether each seeker can have a partner of its own. */
export function canAllPair(seekers: readonly Node[], partners: readonly Node[], fits: Fits): boolean {
  const { unplaced, place } = startMatching(seekers, partners, fits);
  return unplaced.every(place);
}

/** Gives as many seekers as possible a partner of their own. The result maps each partner to its seeker. */
export function maximumMatching(seekers: readonly Node[], partners: readonly Node[], fits: Fits): Map<Node, Node> {
  const { holders, unplaced, place } = startMatching(seekers, partners, fits);
  const partnerTags = new Set(partners.map(tagsOf));
  // A tagged branch that fails against its namesake will find no better partner, and the search is long.
  for (const seeker of unplaced) if (!tagsOf(seeker) || !partnerTags.has(tagsOf(seeker))) place(seeker);
  return holders;
}

interface Matching {
  readonly holders: Map<Node, Node>;
  readonly unplaced: readonly Node[];
  /** Finds a seeker a partner, moving others if it has to. */
  place(seeker: Node): boolean;
}

function startMatching(seekers: readonly Node[], partners: readonly Node[], fits: Fits): Matching {
  const holders = new Map<Node, Node>();
  // Namesakes pair up first: that is quick, and leaves the edited members to be blamed.
  const twins = groupBy(partners, identityOf);
  const unplaced = seekers.filter((seeker) => {
    const twin = twins.get(identityOf(seeker))?.find((partner) => !holders.has(partner) && fits(seeker, partner));
    if (twin) holders.set(twin, seeker);
    return !twin;
  });

  const place = (seeker: Node, tried: Set<Node>): boolean => {
    const free = partners.find((partner) => !holders.has(partner) && fits(seeker, partner));
    const partner =
      free ??
      partners.find((taken) => {
        const holder = holders.get(taken);
        return holder && !tried.has(taken) && fits(seeker, taken) && tried.add(taken) && place(holder, tried);
      });
    if (partner) holders.set(partner, seeker);
    return partner !== undefined;
  };
  return { holders, unplaced, place: (seeker) => place(seeker, new Set()) };
}

function identityOf(node: Node): string {
  return tagsOf(node) || (nameOf(node) ?? fingerprint(node));
}

const tags = new WeakMap<Node, string>();

/** The properties of an object that have one fixed value, as the branches of a tagged union do. */
function tagsOf(given: Node): string {
  return remember(tags, given, () => {
    const node = followRef(given);
    const fixed = [...(node.kind === "object" ? node.properties : [])].flatMap(([name, { node: property }]) =>
      (isAllOf(property) ? property.members : [property]).flatMap((part) =>
        "values" in part && part.values.length === 1 ? `${name}=${part.values.map(valueKey)}` : [],
      ),
    );
    return fixed.sort().join();
  });
}

/** The candidate that is most likely `node` before or after an edit, if any is. */
export function mostAlike(node: Node, candidates: readonly Node[]): Node | undefined {
  const namesake = candidates.find((candidate) => tagsOf(node) !== "" && tagsOf(candidate) === tagsOf(node));
  const [best] = namesake ? [namesake] : allBest(candidates, (candidate) => likeness(node, candidate));
  return best && likeness(node, best) > 0 ? best : undefined;
}

const traitsByNode = new WeakMap<Node, ReadonlySet<string>>();

function likeness(first: Node, second: Node): number {
  const ours = remember(traitsByNode, first, () => traitsOf(first));
  const theirs = remember(traitsByNode, second, () => traitsOf(second));
  const shared = [...ours].filter((trait) => theirs.has(trait));
  const sameName = nameOf(first) !== undefined && nameOf(first) === nameOf(second);
  if (sameName) return 2;
  if (!shared.some((trait) => trait.startsWith("kind "))) return 0;
  return shared.length / Math.max(ours.size, theirs.size);
}

function traitsOf(given: Node, depth = 0): Set<string> {
  const node = followRef(given);
  const traits = new Set<string>();
  if (node.kind === "combined" && depth < 3) {
    for (const member of node.members) for (const trait of traitsOf(member, depth + 1)) traits.add(trait);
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
