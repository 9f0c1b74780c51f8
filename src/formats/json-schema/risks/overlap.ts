import { getOrCompute } from "../../../text/collections.js";
import { asString } from "../../../text/json-tree.js";
import type { Subschema } from "../schema/semantics/subschema.js";
import { hasEmptyRange } from "./bounds.js";
import { Conjunction, equalityKey, type ValueKind } from "./conjunction.js";

/** How many unions and required properties deep the search for a common value goes. */
const MAX_DEPTH = 4;

/**
 * Tells whether a realistic message of the writer also matches another schema. To avoid false alarms, producers are
 * taken to write only the properties that their schema names, and in doubt, as with two patterns, the answer is no.
 */
export class Overlap {
  private readonly branchTags = new Map<Subschema, Tags>();

  constructor(private readonly countStep: () => void) {}

  /** Whether some message of the writer matches all of `others`. */
  exists(writer: Conjunction, others: readonly Subschema[], depth = 0): boolean {
    return this.existsInSomeBranch(writer.and(...others), writer, depth);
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
  private existsInSomeBranch(both: Conjunction, writer: Conjunction, depth: number): boolean {
    this.countStep();
    if (both.kinds().length === 0) return false;
    const branches = both.branches();
    if (!branches) return both.kinds().some((kind) => this.existsOfKind(kind, both, writer, depth));
    return depth < MAX_DEPTH && branches.some((branch) => this.existsInSomeBranch(branch, writer, depth + 1));
  }

  private existsOfKind(kind: ValueKind, both: Conjunction, writer: Conjunction, depth: number): boolean {
    // What a further `not` leaves is not worked out, so it counts as doubt.
    if (both.all("not").length > writer.all("not").length || hasEmptyRange(both, kind)) return false;
    if (kind === "string") {
      const formats = both.subschemas.flatMap((subschema) => subschema.format() ?? []);
      const syntaxes = new Set([...both.all("pattern").map(asString), ...formats]);
      return syntaxes.size <= (both.values() ? 0 : 1);
    }
    if (kind !== "object") return true;

    // An object that names no properties is a map, and may hold any.
    const isWritten = (name: string): boolean => writer.propertyNames().size === 0 || writer.propertyNames().has(name);
    return [...both.required()].every(
      (name) =>
        isWritten(name) &&
        depth < MAX_DEPTH &&
        this.exists(writer.property(name), both.property(name).subschemas, depth + 1),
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
