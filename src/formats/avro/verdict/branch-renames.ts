import { type Contents, pairByContents } from "../../../compat/renames/by-contents.js";
import type { Rename } from "../../../compat/renames/index.js";
import { getOrCompute, groupBy, groupByEach, highestScoring } from "../../../text/collections.js";
import { asString, getMember } from "../../../text/json-tree.js";
import { describeType } from "../schema/attributes.js";
import { type AvroType, branchesOf, isNamed, type NamedType, type Slot } from "../schema/model.js";
import { memberNames, similarity } from "./similarity.js";

type NamedSlot = Slot & { readonly type: NamedType };

/** The reader's branch that is one of the writer's under another name. */
export interface RenamedBranch extends Pick<Rename<Slot>, "isCertain"> {
  readonly branch: Slot;
}

const renamesByUnion = new WeakMap<AvroType, WeakMap<AvroType, ReadonlyMap<AvroType, RenamedBranch>>>();

/** What became of a type whose name no branch of the reader has. `declared` is the writer's union, or the type itself. */
export function findRenamedBranch(written: AvroType, reader: Slot, declared: Slot): RenamedBranch | undefined {
  const byReader = getOrCompute(renamesByUnion, declared.type, () => new WeakMap());
  return getOrCompute(byReader, reader.type, () => pairBranches(declared, reader)).get(written);
}

/** Of the branches that the registry matches with a type by name, the one that is most likely its other version. */
export function findClosestBranch(written: Slot, candidates: readonly Slot[], whole: AvroType): Slot | undefined {
  const score = ({ type }: Slot): number => similarity(type, written.type, whole);
  const best = highestScoring(candidates, score).filter((branch) => score(branch) > 0);
  const [rename] =
    best.length > 1 && isNamedSlot(written)
      ? pairByContents([written], best.filter(isNamedSlot), describeContents)
      : [];
  return rename?.after ?? best[0];
}

/** Pairs all the branches at once, so that two of the writer's are never taken for one of the reader's. */
function pairBranches(writer: Slot, reader: Slot): Map<AvroType, RenamedBranch> {
  const [writers, readers] = [branchesOf(writer).filter(isNamedSlot), branchesOf(reader).filter(isNamedSlot)];
  const findLinked = indexByName(readers);
  const renames = new Map<AvroType, RenamedBranch>();
  const unclaimed = new Set(readers);
  for (const { type } of writers) {
    const linked = findLinked(type);
    for (const branch of linked) unclaimed.delete(branch);
    // An alias that the registry does not accept, such as the writer's, still says which branch is meant.
    if (linked[0]) renames.set(type, { branch: linked[0], isCertain: true });
  }
  const removed = writers.filter(({ type }) => !renames.has(type));
  const added = groupBy(unclaimed, ({ type }) => type.kind);
  for (const [kind, ofKind] of groupBy(removed, ({ type }) => type.kind)) {
    for (const { before, after, isCertain } of pairByContents(ofKind, added.get(kind) ?? [], describeContents))
      renames.set(before.type, { branch: after, isCertain });
  }
  return renames;
}

function isNamedSlot(slot: Slot): slot is NamedSlot {
  return isNamed(slot.type);
}

/** Finds the branch with a type's full name, or else those with its name or with an alias on either side that links them. */
function indexByName(branches: readonly NamedSlot[]): (type: NamedType) => NamedSlot[] {
  const byName = groupBy(branches, ({ type }) => type.name);
  const byFullName = groupBy(branches, ({ type }) => type.fullName);
  const byAlias = groupByEach(branches, ({ type }) => type.aliases);
  return ({ kind, name, fullName, aliases }) => {
    const ofKind = (found: readonly NamedSlot[] = []): NamedSlot[] => found.filter(({ type }) => type.kind === kind);
    const same = ofKind(byFullName.get(fullName));
    const others = (): NamedSlot[] =>
      [byName.get(name), byAlias.get(fullName), ...aliases.map((alias) => byFullName.get(alias))].flatMap(ofKind);
    return same.length > 0 ? same : others();
  };
}

function describeContents({ type }: NamedSlot): Contents {
  const doc = asString(getMember(type.node, "doc"));
  const fields =
    type.kind === "record" ? type.fields.map(({ name, slot }) => `${name} ${describeType(slot.type)}`) : [];
  return { members: memberNames(type), name: type.name, details: doc === undefined ? fields : [doc, ...fields] };
}
