import { groupBy } from "./collections.js";
import { contains, lastAtOrBefore, type Source, type Span } from "./source.js";

export interface Spanned<T> {
  readonly span: Span;
  readonly item: T;
}

interface Link<T> extends Spanned<T> {
  /** The narrowest span before this one that holds it. */
  readonly outer: Link<T> | undefined;
}

/** Finds things by their places, without looking at them all. Spans may nest, as the parts of a text do. */
export class SpanIndex<T> {
  private readonly bySource = new Map<Source, { readonly starts: number[]; readonly links: Link<T>[] }>();

  constructor(entries: readonly Spanned<T>[]) {
    for (const [source, own] of groupBy(entries, ({ span }) => span.source)) {
      const links: Link<T>[] = [];
      for (const entry of own.sort((a, b) => a.span.start - b.span.start || b.span.end - a.span.end)) {
        links.push({ ...entry, outer: holding(entry.span, links.at(-1)) });
      }
      this.bySource.set(source, { starts: links.map(({ span }) => span.start), links });
    }
  }

  /** The entries whose spans hold the place, narrowest first. */
  around(place: Span): Spanned<T>[] {
    const { starts = [], links = [] } = this.bySource.get(place.source) ?? {};
    const found: Spanned<T>[] = [];
    for (let link = holding(place, links[lastAtOrBefore(starts, place.start)]); link; link = link.outer)
      found.push(link);
    return found;
  }

  inside(place: Span): Spanned<T>[] {
    const { starts = [], links = [] } = this.bySource.get(place.source) ?? {};
    const startingWithin = links.slice(
      lastAtOrBefore(starts, place.start - 1) + 1,
      lastAtOrBefore(starts, place.end) + 1,
    );
    return startingWithin.filter(({ span }) => contains(place, span));
  }
}

function holding<T>(place: Span, from: Link<T> | undefined): Link<T> | undefined {
  let link = from;
  while (link && !contains(link.span, place)) link = link.outer;
  return link;
}
