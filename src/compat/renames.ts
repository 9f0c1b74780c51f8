import { distance } from "fastest-levenshtein";
import { groupBy } from "../text/collections.js";

/** A field or a column, by the signs that give a rename away. */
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

/** Beyond this many pairs a record was rewritten, and likenesses are chance. */
const MAX_PAIRS = 10_000;

/** The same holds beyond this many members that have only their places to show. */
const MAX_BY_PLACE = 5;

/** Pairs members that are gone with members that are new. Both lists are whole, and in written order. */
export function findRenames<T extends Member>(before: readonly T[], after: readonly T[]): Rename<T>[] {
  const [gone, fresh] = [new Set(before.filter(isLoose)), new Set(after.filter(isLoose))];
  if (gone.size === 0 || fresh.size === 0 || gone.size * fresh.size > MAX_PAIRS) return [];
  const inPlace = replacedInPlace(before, after);
  const renames: Rename<T>[] = [];

  const pairBy = (isSign: (old: T, current: T) => boolean, isProof: (old: T, current: T) => boolean): void => {
    for (const current of fresh) {
      const candidates = [...gone].filter((old) => isSign(old, current));
      const old = candidates.find((each) => inPlace.get(current) === each) ?? candidates[0];
      if (!old) continue;
      const rivals = [...fresh].filter((other) => isSign(old, other));
      if (inPlace.get(current) !== old && rivals.some((other) => inPlace.get(other) === old)) continue;
      const isOnlyMatch = candidates.length === 1 && rivals.length === 1;
      renames.push({ before: old, after: current, isCertain: isOnlyMatch && isProof(old, current) });
      gone.delete(old);
      fresh.delete(current);
    }
  };
  const sameType = (old: T, current: T): boolean => old.type === current.type;
  const samePlace = (old: T, current: T): boolean => inPlace.get(current) === old;

  pairBy((old, current) => isRespelt(old.name, current.name), sameType);
  pairBy(
    (old, current) => sameType(old, current) && (areAlike(old.name, current.name) || haveOneDoc(old, current)),
    (old, current) => samePlace(old, current) && !differInUnit(old.name, current.name) && !docsDisagree(old, current),
  );
  if (gone.size > MAX_BY_PLACE) return renames;
  pairBy(
    (old, current) => samePlace(old, current) && !docsDisagree(old, current),
    () => false,
  );
  return renames;
}

function isLoose({ isKept }: Member): boolean {
  return !isKept;
}

/** Where a run of members between two kept ones gave way to a run of the same types, which became which. */
function replacedInPlace<T extends Member>(before: readonly T[], after: readonly T[]): Map<T, T> {
  const runsOf = (members: readonly T[]): Map<number, T[]> => {
    let kept = 0;
    const runs = groupBy(members, (member) => {
      kept += +member.isKept;
      return member.isKept ? -1 : kept;
    });
    runs.delete(-1);
    return runs;
  };
  const oldRuns = runsOf(before);
  const places = new Map<T, T>();
  for (const [position, run] of runsOf(after)) {
    const oldRun = oldRuns.get(position) ?? [];
    if (!oldRun.every((old, index) => old.type === run[index]?.type)) continue;
    for (const [index, current] of run.entries()) {
      const old = oldRun[index];
      if (old) places.set(current, old);
    }
  }
  return places;
}

function wordsOf(text: string): string[] {
  return (text.match(/\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{Lo}+|\d+/gu) ?? []).map((word) => word.toLowerCase());
}

/** `order_id` and `orderId`. */
export function isRespelt(first: string, second: string): boolean {
  return first === second || wordsOf(first).join("") === wordsOf(second).join("");
}

/** One name says what the other does and more, or mends a slip in it. */
function areAlike(first: string, second: string): boolean {
  const [ours, theirs] = [wordsOf(first), wordsOf(second)];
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
  const unitsOf = (name: string): string => `${wordsOf(name).filter((word) => UNIT.test(word))}`;
  return unitsOf(first) !== unitsOf(second);
}

function haveOneDoc(first: Member, second: Member): boolean {
  return Boolean(first.doc) && first.doc === second.doc;
}

function docsDisagree(first: Member, second: Member): boolean {
  if (!first.doc || !second.doc) return false;
  const [ours, theirs] = [new Set(wordsOf(first.doc)), new Set(wordsOf(second.doc))];
  return [...ours].filter((word) => theirs.has(word)).length < 0.75 * Math.min(ours.size, theirs.size);
}
