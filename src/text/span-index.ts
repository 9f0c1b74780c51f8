import { groupBy } from "./collections.js";
import { contains, lastAtOrBefore, type Source, type Span } from "./source.js";

export interface Spanned<T> {
  readonly span: Span;
  readonly item: T;
}

interface IndexNode<T> extends Spanned<T> {
  /** The narrowest other entry whose span contains this one's. */
  readonly parent: IndexNode<T> | undefined;
}

/** Looks items up by span, with a binary search. Spans may nest, as the nodes of a syntax tree do. */
export class SpanIndex<T> {
  private readonly bySource = new Map<Source, { readonly starts: number[]; readonly nodes: IndexNode<T>[] }>();

  constructor(entries: readonly Spanned<T>[]) {
    for (const [source, inSource] of groupBy(entries, ({ span }) => span.source)) {
      const nodes: IndexNode<T>[] = [];
      for (const entry of inSource.sort((a, b) => a.span.start - b.span.start || b.span.end - a.span.end)) {
        nodes.push({ ...entry, parent: findEnclosing(entry.span, nodes.at(-1)) });
      }
      this.bySource.set(source, { starts: nodes.map(({ span }) => span.start), nodes });
    }
  }

  /** The entries whose spans contain `place`, narrowest first. */
  around(place: Span): Spanned<T>[] {
    const { starts = [], nodes = [] } = this.bySource.get(place.source) ?? {};
    const found: Spanned<T>[] = [];
    for (let node = findEnclosing(place, nodes[lastAtOrBefore(starts, place.start)]); node; node = node.parent)
      found.push(node);
    return found;
  }

  /** The entries whose spans lie within `place`, in the order of the text. */
  inside(place: Span): Spanned<T>[] {
    const { starts = [], nodes = [] } = this.bySource.get(place.source) ?? {};
    const startingWithin = nodes.slice(
      lastAtOrBefore(starts, place.start - 1) + 1,
      lastAtOrBefore(starts, place.end) + 1,
    );
    return startingWithin.filter(({ span }) => contains(place, span));
  }
}

/** Walks up from a node to the first one whose span contains `place`. */
function findEnclosing<T>(place: Span, from: IndexNode<T> | undefined): IndexNode<T> | undefined {
  let node = from;
  while (node && !contains(node.span, place)) node = node.parent;
  return node;
}
