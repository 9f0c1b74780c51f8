import { getOrCompute } from "../../../text/collections.js";
import { asString } from "../../../text/json-tree.js";
import type { Subschema } from "../schema/semantics/subschema.js";
import { hasEmptyRange } from "./bounds.js";
import { Conjunction, equalityKey, type ValueKind } from "./conjunction.js";

export interface OverlapOptions {
  /** Takes two schemas to share a value where that is unclear, for a caller that relies on finding nothing. */
  readonly assumesOverlap?: boolean;
  /** Takes producers to keep to the properties and formats that they declare, even where a validator allows more. */
  readonly writesOnlyDeclared?: boolean;
}

/**
 * Tells whether a realistic message of the writer also matches another schema. To avoid false alarms, producers are
 * taken to write only the properties that their schema names, and in doubt, as with two patterns, the answer is no.
 */
export class Overlap {
  private readonly branchTags = new Map<Subschema, Tags>();
  /** `open` marks a question that is still being answered. */
  private readonly answers = new Map<string, boolean | "open">();
  private cyclesMet = 0;

  private readonly answerInDoubt: boolean;
  private readonly writesAnyName: boolean;

  constructor(
    private readonly countStep: () => void,
    { assumesOverlap = false, writesOnlyDeclared = false }: OverlapOptions,
  ) {
    this.answerInDoubt = assumesOverlap;
    this.writesAnyName = assumesOverlap && !writesOnlyDeclared;
  }

  /** Whether some message of the writer matches all of `others`. */
  exists(writer: Conjunction, others: readonly Subschema[]): boolean {
    const both = writer.and(...others);
    const key = `${both.key} ${writer.key}`;
    const known = this.answers.get(key);
    // A value that is required to contain one like itself would never end, so it is no message.
    if (known === "open") this.cyclesMet++;
    if (known !== undefined) return known === true;

    const cyclesBefore = this.cyclesMet;
    this.answers.set(key, "open");
    const exists = this.existsInSomeBranch(both, writer);
    // A no that rests on an open question may turn out to be wrong once that one is answered.
    if (exists || this.cyclesMet === cyclesBefore) this.answers.set(key, exists);
    else this.answers.delete(key);
    return exists;
  }

  /** The branches that some message of the writer matches. */
  overlappingBranches(writer: Conjunction, branches: readonly Subschema[]): Subschema[] {
    return this.branchesWithMatchingTags(writer, branches).filter((branch) => this.exists(writer, [branch]));
  }

  /** Pairs the writer with its possible counterparts in a union: a branch with another tag can match none of its values. */
  branchesWithMatchingTags(writer: Conjunction, branches: readonly Subschema[]): Subschema[] {
    const writerTags = [...findTags(writer)];
    const tagsOf = (branch: Subschema) =>
      getOrCompute(this.branchTags, branch, () => findTags(new Conjunction([branch])));
    return branches.filter((branch) => writerTags.every(([name, tag]) => (tagsOf(branch).get(name) ?? tag) === tag));
  }

  /** `both` is the writer together with the other schemas. */
  private existsInSomeBranch(both: Conjunction, writer: Conjunction): boolean {
    this.countStep();
    // A branch only narrows the values, so where the whole has none in common, no combination of branches has.
    if (!both.kinds().some((kind) => this.existsOfKind(kind, both, writer))) return false;
    // The other schemas' lists go first: they are the ones that can rule out all of the writer's combinations at once.
    return both.latestBranches()?.some((branch) => this.existsInSomeBranch(branch, writer)) ?? true;
  }

  private existsOfKind(kind: ValueKind, both: Conjunction, writer: Conjunction): boolean {
    // What a further `not` leaves is not worked out, so it counts as doubt.
    if (both.all("not").length > writer.all("not").length) return this.answerInDoubt;
    if (hasEmptyRange(both, kind)) return false;
    if (kind === "string") {
      const formats = both.subschemas.flatMap((subschema) => subschema.format() ?? []);
      const syntaxes = new Set([...both.all("pattern").map(asString), ...formats]);
      return this.answerInDoubt || syntaxes.size <= (both.values() ? 0 : 1);
    }
    if (kind !== "object") return true;

    // An object that names no properties is a map, and may hold any.
    const isWritten = (name: string): boolean =>
      this.writesAnyName || writer.propertyNames().size === 0 || writer.propertyNames().has(name);
    return [...both.required()].every(
      (name) => isWritten(name) && this.exists(writer.property(name), both.property(name).subschemas),
    );
  }
}

/** The constants that identify a branch: its own single value under "", and that of a required property under ".name". */
type Tags = ReadonlyMap<string, string>;

function findTags(conjunction: Conjunction): Tags {
  const places = [
    ["", conjunction] as const,
    ...[...conjunction.required()].map((name) => [`.${name}`, conjunction.property(name)] as const),
  ];
  return new Map(
    places.flatMap(([name, place]) => {
      const [only, ...others] = place.values() ?? [];
      return only && others.length === 0 ? [[name, equalityKey(only)] as const] : [];
    }),
  );
}
