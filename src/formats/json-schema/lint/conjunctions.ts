import { isAllOf, type Node, type ObjectNode } from "../schema/model.js";

/** What the objects that all apply to one value, through `allOf` and `$ref`, have to say together. */
export interface Conjunction {
  /** One of them can take a new property, which is enough. */
  readonly canGrow: boolean;
  /** The first two that list properties, those in the root file first. */
  readonly listing: readonly ObjectNode[];
}

export interface ObjectTests {
  isOpen(node: ObjectNode): boolean;
  isInFile(node: ObjectNode): boolean;
}

const NOTHING: Conjunction = { canGrow: false, listing: [] };

/** Sums up each node once, and without recursion, since many definitions may extend one another. */
export class Conjunctions {
  private readonly known = new Map<Node, Conjunction>();
  private readonly started = new Set<Node>();

  constructor(private readonly tests: ObjectTests) {}

  get(start: Node): Conjunction {
    const stack = [start];
    for (let node = stack.at(-1); node; node = stack.at(-1)) {
      if (this.started.has(node)) {
        stack.pop();
        if (!this.known.has(node)) this.known.set(node, this.combine(node));
      } else {
        this.started.add(node);
        for (const part of listConjuncts(node)) if (!this.started.has(part)) stack.push(part);
      }
    }
    return this.known.get(start) ?? NOTHING;
  }

  private combine(node: Node): Conjunction {
    const { isOpen, isInFile } = this.tests;
    if (node.kind === "object") return { canGrow: !isOpen(node), listing: node.properties.size > 0 ? [node] : [] };
    // What a subschema lists itself is nearer to its author than what it refers to.
    const conjuncts = listConjuncts(node).toSorted((a, b) => Number(a.kind === "ref") - Number(b.kind === "ref"));
    const parts = conjuncts.map((part) => this.known.get(part) ?? NOTHING);
    const listing = [...new Set(parts.flatMap((part) => part.listing))];
    listing.sort((a, b) => Number(isInFile(b)) - Number(isInFile(a)));
    return { canGrow: parts.some(({ canGrow }) => canGrow), listing: listing.slice(0, 2) };
  }
}

export function listConjuncts(node: Node): readonly Node[] {
  return node.kind === "ref" ? [node.target()] : isAllOf(node) ? node.members : [];
}
