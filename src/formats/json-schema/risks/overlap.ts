import { remember } from "../../../text/collections.js";
import { stringOf } from "../../../text/json-tree.js";
import type { Layer } from "./layer.js";
import { isCheckedFormat, leavesNothing, MEASURES } from "./limits.js";
import { type Kind, keyOf, Shape } from "./shape.js";

const MAX_DEPTH = 4;

/**
 * Tells whether a message that the writer's producers would write plainly meets another schema too. They are taken to
 * write only the properties that they name, and where it cannot be told, as with two patterns, the answer is no.
 */
export class Overlap {
  private readonly branchTags = new Map<Layer, Tags>();

  constructor(private readonly spend: () => void) {}

  holds(writer: Shape, other: readonly Layer[], depth = 0): boolean {
    return this.inSomeCase(writer.and(...other), writer, depth);
  }

  /** The branches of a list that no tag tells from the writer. In a long tagged union that spares nearly all the work. */
  candidates(writer: Shape, owner: Layer, keyword: string): Layer[] {
    const tags = [...tagsOf(writer)];
    return owner.list(keyword).filter((branch) => {
      const own = tags.length > 0 ? remember(this.branchTags, branch, () => tagsOf(new Shape([branch]))) : undefined;
      return tags.every(([name, value]) => (own?.get(name) ?? value) === value);
    });
  }

  /** The branches of a list that such a message can meet. */
  branchesMet(writer: Shape, owner: Layer, keyword: string): Layer[] {
    return this.candidates(writer, owner, keyword).filter((branch) => this.holds(writer, [branch]));
  }

  private inSomeCase(both: Shape, writer: Shape, depth: number): boolean {
    this.spend();
    if (both.kinds().length === 0) return false;
    const branches = both.branches();
    if (!branches) return both.kinds().some((kind) => this.hasValueOf(kind, both, writer, depth));
    return depth < MAX_DEPTH && branches.some((branch) => this.inSomeCase(branch, writer, depth + 1));
  }

  private hasValueOf(kind: Kind, both: Shape, writer: Shape, depth: number): boolean {
    if (both.all("not").length > writer.all("not").length) return false;
    const measure = MEASURES.find(({ kinds }) => kinds.includes(kind));
    if (measure && leavesNothing(both, measure)) return false;
    if (kind === "string") {
      const formats = both.all("format").filter((format) => isCheckedFormat(stringOf(format) ?? ""));
      const forms = new Set([...both.all("pattern"), ...formats].map(stringOf));
      return forms.size <= (both.values() ? 0 : 1);
    }
    if (kind !== "object") return true;

    // An object that names no properties is a map, and may hold any.
    const isWritten = (name: string): boolean => writer.names().size === 0 || writer.names().has(name);
    return [...both.required()].every(
      (name) =>
        isWritten(name) &&
        depth < MAX_DEPTH &&
        this.holds(writer.property(name), both.property(name).layers, depth + 1),
    );
  }
}

/** The one value of a shape, under the name "", or of each property that it requires. */
type Tags = ReadonlyMap<string, string>;

function tagsOf(shape: Shape): Tags {
  const parts = [
    ["", shape] as const,
    ...[...shape.required()].map((name) => [`.${name}`, shape.property(name)] as const),
  ];
  return new Map(
    parts.flatMap(([name, part]) => {
      const [only, ...others] = part.values() ?? [];
      return only && others.length === 0 ? [[name, keyOf(only)] as const] : [];
    }),
  );
}
