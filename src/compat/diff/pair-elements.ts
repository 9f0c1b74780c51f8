import { groupBy } from "../../text/collections.js";
import type { Aspect, Element } from "../outline.js";
import { type Contents, pairByContents } from "../renames/by-contents.js";

export interface Siblings {
  /** In the order of the new version. */
  readonly kept: readonly (readonly [before: Element, after: Element])[];
  readonly removed: readonly Element[];
  readonly added: readonly Element[];
}

type GetKeys = (element: Element) => readonly string[];

/** Decides which children of the old version are which children of the new. */
export function pairElements(before: readonly Element[], after: readonly Element[]): Siblings {
  const unpaired = new Set(before);
  const partners = new Map<Element, Element>();

  function pair(old: Element, current: Element): void {
    partners.set(current, old);
    unpaired.delete(old);
  }

  function pairBy(oldKeys: GetKeys, newKeys: GetKeys): void {
    const entries = [...unpaired].flatMap((element) => oldKeys(element).map((key) => ({ key, element })));
    const waiting = groupBy(entries, ({ key }) => key);
    for (const element of after) {
      if (partners.has(element)) continue;
      const candidates = newKeys(element).flatMap((key) => waiting.get(key) ?? []);
      const partner = candidates.find((candidate) => unpaired.has(candidate.element))?.element;
      if (partner) pair(partner, element);
    }
  }

  /** A later key is a looser one, which several siblings may have. Their order would be a poor guide among those. */
  function pairLookAlikes(rank: number): void {
    const waiting = groupBy(unpaired, ({ keys }) => keys[rank]);
    const arrived = after.filter((element) => !partners.has(element) && element.keys.length > rank);
    for (const [key, added] of groupBy(arrived, ({ keys }) => keys[rank])) {
      const removed = waiting.get(key) ?? [];
      if (removed.length === 1 && added.length === 1) continue;
      for (const rename of pairByContents(removed, added, describeContents)) pair(rename.before, rename.after);
    }
  }

  const keyAt: (rank: number) => GetKeys = (rank) => (element) => element.keys.slice(rank, rank + 1);
  const aliases: GetKeys = (element) => element.aliases ?? [];
  pairBy(keyAt(0), keyAt(0));
  pairBy(keyAt(0), aliases);
  pairBy(aliases, keyAt(0));
  for (let rank = 1; [...unpaired].some(({ keys }) => keys.length > rank); rank++) {
    pairLookAlikes(rank);
    pairBy(keyAt(rank), keyAt(rank));
  }

  return {
    kept: after.flatMap((element) => {
      const partner = partners.get(element);
      return partner ? [[partner, element] as const] : [];
    }),
    removed: [...unpaired],
    added: after.filter((element) => !partners.has(element)),
  };
}

function describeContents({ name, aspects, children }: Element): Contents {
  const members = children?.() ?? [];
  const describeAspects = (owner: string, all: readonly Aspect[]): string[] =>
    all.map((aspect) => `${owner} ${aspect.name} ${aspect.value}`);
  // An element without a name, such as a branch of a tagged union, is known by the values that its members fix.
  const fixed = members.flatMap((each) => each.aspects.filter(({ kind }) => kind === "constraint"));
  return {
    members: members.length > 0 ? members.map(({ keys }) => keys[0] ?? "") : describeAspects("", aspects),
    name: name || [...aspects, ...fixed].map(({ value }) => value).join(" "),
    details: [...describeAspects("", aspects), ...members.flatMap((each) => describeAspects(each.name, each.aspects))],
  };
}
