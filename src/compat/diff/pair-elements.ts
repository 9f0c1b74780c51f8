import { groupBy } from "../../text/collections.js";
import type { Element } from "../outline.js";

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

  function pairBy(oldKeys: GetKeys, newKeys: GetKeys): void {
    const entries = [...unpaired].flatMap((element) => oldKeys(element).map((key) => ({ key, element })));
    const waiting = groupBy(entries, ({ key }) => key);
    for (const element of after) {
      if (partners.has(element)) continue;
      const candidates = newKeys(element).flatMap((key) => waiting.get(key) ?? []);
      const partner = candidates.find((candidate) => unpaired.has(candidate.element))?.element;
      if (!partner) continue;
      partners.set(element, partner);
      unpaired.delete(partner);
    }
  }

  const keyAt: (rank: number) => GetKeys = (rank) => (element) => element.keys.slice(rank, rank + 1);
  const aliases: GetKeys = (element) => element.aliases ?? [];
  pairBy(keyAt(0), keyAt(0));
  pairBy(keyAt(0), aliases);
  pairBy(aliases, keyAt(0));
  for (let rank = 1; [...unpaired].some(({ keys }) => keys.length > rank); rank++) {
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
