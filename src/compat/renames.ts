import { distance } from "fastest-levenshtein";
import { groupBy } from "../text/collections.js";

/** A field or a column, with what rename detection looks at. */
export interface Member {
  readonly name: string;
  /** Without its nullability, which often changes in the same edit. */
  readonly type: string;
  readonly doc?: string | undefined;
  /** The other version has it too, by its name, an alias or its number. */
  readonly isKept: boolean;
}

export interface Rename<T> {
  readonly before: T;
  readonly after: T;
  /** False where only a person can tell a rename from a removal and an addition. */
  readonly isCertain: boolean;
}

/** With more candidate pairs than this the record was rewritten, and any similarity is chance. */
const MAX_PAIRS = 10_000;

/** With more unmatched members than this, having the same position is no sign of a rename. */
const MAX_BY_PLACE = 5;

/**
 * Pairs removed members with added ones, by three signs in turn: the same name in another spelling, a similar name or
 * the same doc, and the same position. Both lists must be complete and in source order.
 */
export function findRenames<T extends Member>(before: readonly T[], after: readonly T[]): Rename<T>[] {
  const [removed, added] = [new Set(before.filter(isUnmatched)), new Set(after.filter(isUnmatched))];
  if (removed.size === 0 || added.size === 0 || removed.size * added.size > MAX_PAIRS) return [];
  const inPlace = replacedInPlace(before, after);
  const renames: Rename<T>[] = [];

  const pairBy = (isCandidate: (old: T, current: T) => boolean, isCertain: (old: T, current: T) => boolean): void => {
    for (const current of added) {
      const candidates = [...removed].filter((old) => isCandidate(old, current));
      const old = candidates.find((each) => inPlace.get(current) === each) ?? candidates[0];
      if (!old) continue;
      const rivals = [...added].filter((other) => isCandidate(old, other));
      if (inPlace.get(current) !== old && rivals.some((other) => inPlace.get(other) === old)) continue;
      const isOnlyMatch = candidates.length === 1 && rivals.length === 1;
      renames.push({ before: old, after: current, isCertain: isOnlyMatch && isCertain(old, current) });
      removed.delete(old);
      added.delete(current);
    }
  };
  const sameType = (old: T, current: T): boolean => old.type === current.type;
  const samePlace = (old: T, current: T): boolean => inPlace.get(current) === old;

  pairBy((old, current) => differsOnlyInSpelling(old.name, current.name), sameType);
  pairBy(
    (old, current) => sameType(old, current) && (haveSimilarNames(old.name, current.name) || haveSameDoc(old, current)),
    (old, current) => samePlace(old, current) && !differInUnit(old.name, current.name) && !docsDisagree(old, current),
  );
  if (removed.size > MAX_BY_PLACE) return renames;
  pairBy(
    (old, current) => samePlace(old, current) && !docsDisagree(old, current),
    () => false,
  );
  return renames;
}

function isUnmatched({ isKept }: Member): boolean {
  return !isKept;
}

/** Maps new members to old ones where, between two kept members, a run was replaced by a run of the same types. */
function replacedInPlace<T extends Member>(before: readonly T[], after: readonly T[]): Map<T, T> {
  const findRuns = (members: readonly T[]): Map<number, T[]> => {
    let kept = 0;
    const runs = groupBy(members, (member) => {
      kept += +member.isKept;
      return member.isKept ? -1 : kept;
    });
    runs.delete(-1);
    return runs;
  };
  const oldRuns = findRuns(before);
  const places = new Map<T, T>();
  for (const [position, run] of findRuns(after)) {
    const oldRun = oldRuns.get(position) ?? [];
    if (!oldRun.every((old, index) => old.type === run[index]?.type)) continue;
    for (const [index, current] of run.entries()) {
      const old = oldRun[index];
      if (old) places.set(current, old);
    }
  }
  return places;
}

function splitWords(text: string): string[] {
  return (text.match(/\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{Lo}+|\d+/gu) ?? []).map((word) => word.toLowerCase());
}

/** `order_id` and `orderId`. */
export function differsOnlyInSpelling(first: string, second: string): boolean {
  return first === second || splitWords(first).join("") === splitWords(second).join("");
}

/** One name has all the words of the other, or they differ by a typo in one word. */
function haveSimilarNames(first: string, second: string): boolean {
  const [ours, theirs] = [splitWords(first), splitWords(second)];
  if (ours.every((word) => theirs.includes(word)) || theirs.every((word) => ours.includes(word))) return true;
  const [own = "", ...moreOwn] = ours.filter((word) => !theirs.includes(word));
  const [other = "", ...moreOther] = theirs.filter((word) => !ours.includes(word));
  const length = Math.min(own.length, other.length);
  return moreOwn.length + moreOther.length === 0 && length >= 5 && distance(own, other) <= (length >= 8 ? 2 : 1);
}

const UNIT =
  /^(\d+|v|[mnu]?s|secs?|(milli|micro|nano)(s|seconds)|(second|minute|hour|day|cent|byte|gram|met(er|re))s|[kmg]b|[kcm]?m|kg|usd|eur|gbp|pct|percent)$/;

/** `total` and `total_cents` are a new field beside an old one, and an alias would join them wrongly. */
function differInUnit(first: string, second: string): boolean {
  const unitWords = (name: string): string => `${splitWords(name).filter((word) => UNIT.test(word))}`;
  return unitWords(first) !== unitWords(second);
}

function haveSameDoc(first: Member, second: Member): boolean {
  return Boolean(first.doc) && first.doc === second.doc;
}

function docsDisagree(first: Member, second: Member): boolean {
  if (!first.doc || !second.doc) return false;
  const [ours, theirs] = [new Set(splitWords(first.doc)), new Set(splitWords(second.doc))];
  return [...ours].filter((word) => theirs.has(word)).length < 0.75 * Math.min(ours.size, theirs.size);
}
