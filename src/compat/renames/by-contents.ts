import { groupByEach } from "../../text/collections.js";
import type { Rename } from "./index.js";
import { splitWords } from "./words.js";

/** A type, with what shows whether a type of another name is the same one. */
export interface Contents {
  /** The names of its fields or symbols. Two types must share half of these. */
  readonly members: readonly string[];
  readonly name: string;
  /** More that is likely to outlast a rename, such as its doc and its fields' types. It decides between candidates. */
  readonly details: readonly string[];
}

const MIN_SHARE = 0.5;

/** Scores are whole numbers, so that a pair has the same one from both sides. */
const FULL_SCORE = 1_000_000;

/**
 * Pairs removed types with added ones by what they hold. Each is in at most one pair, the best pairs are made first, and
 * equal candidates are paired in their order. A pair is certain if both prefer it to any other.
 */
export function pairByContents<T>(
  before: readonly T[],
  after: readonly T[],
  describe: (type: T) => Contents,
): Rename<T>[] {
  if (before.length === 0 || after.length === 0) return [];
  const toEntries = (types: readonly T[]): Entry<T>[] =>
    types.map((type, position) => toEntry(type, position, describe(type)));
  const [old, current] = [new Side(toEntries(before)), new Side(toEntries(after))];
  const renames: Rename<T>[] = [];
  for (const start of old.entries) {
    // Each entry of the chain is the best partner of the one before, so it ends in two that are best for each other.
    const chain = start.isPaired ? [] : [start];
    let wasClear = false;
    for (let entry = chain.at(-1); entry; entry = chain.at(-1)) {
      const isOld = chain.length % 2 === 1;
      const { best, isClear } = isOld ? current.findPartner(entry, old) : old.findPartner(entry, current);
      if (!best) chain.pop();
      else if (best !== chain.at(-2)) chain.push(best);
      else {
        const [from, to] = isOld ? [entry, best] : [best, entry];
        renames.push({ before: from.type, after: to.type, isCertain: isClear && wasClear });
        for (const paired of chain.splice(-2)) paired.isPaired = true;
      }
      wasClear = isClear && chain.at(-1) === best;
    }
  }
  return renames;
}

/** The share of the larger list's members that both lists have, or 0 if that is too little for one type. */
export function memberShare(shared: number, firstCount: number, secondCount: number): number {
  const share = shared / Math.max(1, firstCount, secondCount);
  return share < MIN_SHARE ? 0 : share;
}

interface Entry<T> {
  readonly type: T;
  readonly position: number;
  readonly members: ReadonlySet<string>;
  /** Its members, details and the words of its name. */
  readonly traits: ReadonlySet<string>;
  isPaired: boolean;
}

function toEntry<T>(type: T, position: number, { members, name, details }: Contents): Entry<T> {
  const own = new Set(members.map((member) => `member ${member}`));
  const others = [...splitWords(name).map((word) => `word ${word}`), ...details.map((detail) => `detail ${detail}`)];
  return { type, position, members: own, traits: new Set([...own, ...others]), isPaired: false };
}

/** The types of one version, indexed by their traits, so that no pair of types needs any memory of its own. */
class Side<T> {
  private readonly byTrait: ReadonlyMap<string, readonly Entry<T>[]>;

  constructor(readonly entries: readonly Entry<T>[]) {
    this.byTrait = groupByEach(entries, ({ traits }) => traits);
  }

  /** The best unpaired partner for an entry of the other side, and whether all others, paired or not, are worse. */
  findPartner({ members, traits }: Entry<T>, other: Side<T>): { best: Entry<T> | undefined; isClear: boolean } {
    const [shared, scores] = [new Uint32Array(this.entries.length), new Float64Array(this.entries.length)];
    for (const trait of traits) {
      const holders = this.byTrait.get(trait) ?? [];
      // The rarer a trait is, the more it says.
      const weight = Math.round(FULL_SCORE / (holders.length + (other.byTrait.get(trait)?.length ?? 0)));
      const count = members.has(trait) ? 1 : 0;
      for (const { position } of holders) {
        scores[position] = (scores[position] ?? 0) + weight;
        shared[position] = (shared[position] ?? 0) + count;
      }
    }

    let best: Entry<T> | undefined;
    let [bestScore, rivalScore] = [0, 0];
    for (const entry of this.entries) {
      const share = memberShare(shared[entry.position] ?? 0, members.size, entry.members.size);
      const score = share && Math.round(share * FULL_SCORE) + (scores[entry.position] ?? 0);
      const isBetter = score > bestScore && !entry.isPaired;
      rivalScore = Math.max(rivalScore, isBetter ? bestScore : score);
      if (isBetter) [best, bestScore] = [entry, score];
    }
    return { best, isClear: bestScore > rivalScore };
  }
}
