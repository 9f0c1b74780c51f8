// Guesses which removed fields or columns became which added ones. Each sign of a rename gives the members keys, and two
// members are candidates if they share one (key-index.ts), so the time grows with the members and not with their pairs.
// words.ts reads names and docs, and similar-names.ts and typos.ts make the keys of names that are merely alike.
// by-contents.ts does the same job for types, which it pairs by their members.

import { groupBy } from "../../text/collections.js";
import { formatCount } from "../../text/wording.js";
import { KeyIndex } from "./key-index.js";
import { indexSimilarNames, MAX_SIMILARITY_STEPS } from "./similar-names.js";
import { differInUnit, docsDisagree, spellingKey } from "./words.js";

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

export interface RenameSearch<T> {
  readonly renames: readonly Rename<T>[];
  /** False if the search for similar names reached its limit, and members that it might have paired are left over. */
  readonly isComplete: boolean;
}

/** Completes a sentence that says which members were not all searched for renames. */
export const RENAME_LIMIT = `so many names are alike that comparing them takes over ${formatCount(MAX_SIMILARITY_STEPS)} steps, which is the limit`;

/**
 * This is part of what counts as a rename, and not a limit on the work. Where more removed members than this have no
 * counterpart by name or doc, the record was rewritten, and a new member in the same position is there by chance.
 */
const MAX_BY_PLACE = 5;

/**
 * Pairs removed members with added ones, by three signs in turn: the same name in another spelling, a similar name or
 * the same doc, and the same position. Both lists must be complete and in source order.
 */
export function findRenames<T extends Member>(before: readonly T[], after: readonly T[]): RenameSearch<T> {
  const [removed, added] = [new Set(before.filter(isUnmatched)), new Set(after.filter(isUnmatched))];
  if (removed.size === 0 || added.size === 0) return { renames: [], isComplete: true };
  const inPlace = replacedInPlace(before, after);
  const unpaired = { removed, added, inPlace };

  const respelt = pairByKeys(
    unpaired,
    ({ name }) => [spellingKey(name)],
    (old, current) => old.type === current.type,
  );

  const similar = indexSimilarNames([...removed], [...added]);
  const alike = pairByKeys(
    unpaired,
    (member) => [
      ...(similar.keys.get(member) ?? []),
      ...(member.doc ? [JSON.stringify([member.type, member.doc])] : []),
    ],
    (old, current) =>
      // An unfinished search may have missed a second candidate.
      similar.isComplete &&
      inPlace.get(current) === old &&
      !differInUnit(old.name, current.name) &&
      !docsDisagree(old.doc, current.doc),
  );

  const replaced = removed.size > MAX_BY_PLACE ? [] : pairByPlace(unpaired);
  return {
    renames: [...respelt, ...alike, ...replaced],
    isComplete: similar.isComplete || removed.size === 0 || added.size === 0,
  };
}

/** Each pass takes the members that it pairs out of the two sets. */
interface Unpaired<T> {
  readonly removed: Set<T>;
  readonly added: Set<T>;
  /** The old member whose position a new one has. */
  readonly inPlace: ReadonlyMap<T, T>;
}

/** Of several candidates, a new member gets the one in its own position, or else the first. */
function pairByKeys<T>(
  { removed, added, inPlace }: Unpaired<T>,
  getKeys: (member: T) => readonly string[],
  isCertain: (old: T, current: T) => boolean,
): Rename<T>[] {
  const [oldIndex, newIndex] = [new KeyIndex(removed, getKeys), new KeyIndex(added, getKeys)];
  // An old member is kept for the new one in its position, if that one is a candidate.
  const keptFor = new Map<T, T>();
  for (const [current, old] of inPlace) {
    const oldKeys = new Set(getKeys(old));
    if (removed.has(old) && added.has(current) && getKeys(current).some((key) => oldKeys.has(key))) {
      keptFor.set(old, current);
    }
  }

  const renames: Rename<T>[] = [];
  for (const current of added) {
    const candidates = oldIndex.find(getKeys(current));
    if (!candidates) continue;
    const replaced = inPlace.get(current);
    const old = replaced && keptFor.has(replaced) ? replaced : candidates.first;
    if ((keptFor.get(old) ?? current) !== current) continue;
    const isOnlyMatch = candidates.isOnly && newIndex.find(getKeys(old))?.isOnly === true;
    renames.push({ before: old, after: current, isCertain: isOnlyMatch && isCertain(old, current) });
    removed.delete(old);
    added.delete(current);
  }
  return renames;
}

function pairByPlace<T extends Member>({ removed, added, inPlace }: Unpaired<T>): Rename<T>[] {
  const renames: Rename<T>[] = [];
  for (const current of added) {
    const old = inPlace.get(current);
    if (!old || !removed.has(old) || docsDisagree(old.doc, current.doc)) continue;
    renames.push({ before: old, after: current, isCertain: false });
    removed.delete(old);
    added.delete(current);
  }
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
