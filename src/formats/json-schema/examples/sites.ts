import { remember } from "../../../text/collections.js";
import { type Members, namesFor, tupleLength } from "./containers.js";
import { restOf } from "./fit.js";
import { not, type Shape, withProperty } from "./shape.js";

export type Side = "reader" | "writer";
export type Key = string | number;

/** A place in a message, with all the shapes of each side that may apply there. */
export interface Site extends Record<Side, ReadonlyMap<Shape, Arrival>> {
  readonly parent: Site | undefined;
  readonly path: readonly Key[];
}

/** How a shape comes to apply at a site. */
export interface Arrival {
  readonly shape: Shape;
  /** The length of the site's path. */
  readonly depth: number;
  /** The shape that holds this one, at the same site or at its parent. */
  readonly from: Arrival | undefined;
  /** What the value must be for the holder to apply this shape. */
  readonly when?: Shape | undefined;
}

const MAX_SITES_OF_A_SHAPE = 200;

/** Walks two schemas together, the shallowest places first. Places at which the same shapes apply count once. */
export class Sites {
  private readonly byShape = new Map<Shape, Site[]>();
  private readonly queue: Site[] = [];
  private readonly seen = new Set<string>();
  private readonly ids = new Map<Shape, number>();
  private walked = 0;

  constructor(
    roots: Record<Side, Shape>,
    private readonly search: Members,
  ) {
    const start = (side: Side): Arrival[] => [{ shape: roots[side], depth: 0, from: undefined }];
    this.add(undefined, [], start);
  }

  /** The sites of a shape. The walk goes only as far as the caller reads. */
  *of(shape: Shape): Iterable<Site> {
    const sites = remember(this.byShape, shape, () => []);
    for (let index = 0; index < MAX_SITES_OF_A_SHAPE; index++) {
      while (index === sites.length && this.walked < this.queue.length) this.descend(this.queue[this.walked++]);
      const site = sites[index];
      if (!site) return;
      yield site;
    }
  }

  private descend(site: Site | undefined): void {
    if (!site) return;
    const { fit } = this.search;
    const shapes = [...site.writer.keys(), ...site.reader.keys()];
    const unruled = shapes.map(({ properties, patternProperties }) => ({ properties, patternProperties }));
    const indexes = Array.from({ length: tupleLength(shapes) + 1 }, (_, index) => index);
    const hasProperties = shapes.some(
      (shape) => shape.properties || shape.patternProperties || shape.additionalProperties || restOf(shape, ""),
    );
    for (const key of [...(hasProperties ? namesFor(unruled, [], 1, this.search) : []), ...indexes]) {
      this.add(site, [...site.path, key], (side) =>
        [...site[side].values()].flatMap((from) => {
          const own = fit.shapesAt(from.shape, key);
          const inner = own.length > 0 ? own : [restOf(from.shape, key) ?? []].flat();
          return inner.map((shape) => ({ shape, depth: from.depth + 1, from }));
        }),
      );
    }
  }

  private add(parent: Site | undefined, path: readonly Key[], entriesOf: (side: Side) => readonly Arrival[]): void {
    const [reader, writer] = [this.spread(entriesOf("reader")), this.spread(entriesOf("writer"))];
    const shapes = [...reader.keys(), ...writer.keys()];
    const key = shapes.map((shape) => remember(this.ids, shape, () => this.ids.size)).join();
    if (shapes.length === 0 || this.seen.has(key)) return;
    this.seen.add(key);
    const site = { parent, path, reader, writer };
    this.queue.push(site);
    for (const shape of shapes) remember(this.byShape, shape, () => []).push(site);
  }

  /** Adds the shapes that apply to the same value. */
  private spread(entries: readonly Arrival[]): Map<Shape, Arrival> {
    const arrivals = new Map(entries.map((entry) => [entry.shape, entry]));
    for (const from of arrivals.values()) {
      this.search.fit.budget.spend();
      const { target, allOf = [], anyOf = [], oneOf = [], dependentSchemas = {}, if: condition } = from.shape;
      const add = (shape: Shape | undefined, when?: Shape): void => {
        if (shape && !arrivals.has(shape)) arrivals.set(shape, { shape, depth: from.depth, from, when });
      };
      for (const shape of [target?.(), ...allOf, ...anyOf, ...oneOf]) add(shape);
      for (const [trigger, shape] of Object.entries(dependentSchemas)) add(shape, withProperty(trigger));
      if (!condition) continue;
      add(from.shape.then, condition);
      add(from.shape.else, not(condition));
    }
    return arrivals;
  }
}

/** An arrival and those that led to it. */
export function routeOf(last: Arrival | undefined): Arrival[] {
  const route: Arrival[] = [];
  for (let arrival = last; arrival; arrival = arrival.from) route.push(arrival);
  return route;
}
