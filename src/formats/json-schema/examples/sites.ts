import { getOrCompute } from "../../../text/collections.js";
import type { NormalSchema } from "../schema/semantics/normal-schema.js";
import { not, withProperty } from "./constraints.js";
import { type Members, namesFor, tupleLength } from "./containers.js";
import { unevaluatedSchema } from "./evaluator.js";

export type Side = "reader" | "writer";
export type Key = string | number;

/** A place in a message, with all the schemas of each side that may apply there. */
export interface Site extends Record<Side, ReadonlyMap<NormalSchema, Arrival>> {
  readonly parent: Site | undefined;
  readonly path: readonly Key[];
}

/** How a schema comes to apply at a site. */
export interface Arrival {
  readonly schema: NormalSchema;
  /** The length of the site's path. */
  readonly depth: number;
  /** The schema that holds this one, at the same site or at its parent. */
  readonly from: Arrival | undefined;
  /** What the value must be for the holder to apply this schema. */
  readonly when?: NormalSchema | undefined;
}

const MAX_SITES_PER_SCHEMA = 200;

/** Walks two schemas together, the shallowest places first. Places at which the same schemas apply count once. */
export class Sites {
  private readonly bySchema = new Map<NormalSchema, Site[]>();
  private readonly queue: Site[] = [];
  private readonly seen = new Set<string>();
  private readonly ids = new Map<NormalSchema, number>();
  private walked = 0;

  constructor(
    roots: Record<Side, NormalSchema>,
    private readonly search: Members,
  ) {
    const start = (side: Side): Arrival[] => [{ schema: roots[side], depth: 0, from: undefined }];
    this.add(undefined, [], start);
  }

  /** The sites of a schema. The walk goes only as far as the caller reads. */
  *of(schema: NormalSchema): Iterable<Site> {
    const sites = getOrCompute(this.bySchema, schema, () => []);
    for (let index = 0; index < MAX_SITES_PER_SCHEMA; index++) {
      while (index === sites.length && this.walked < this.queue.length) this.descend(this.queue[this.walked++]);
      const site = sites[index];
      if (!site) return;
      yield site;
    }
  }

  private descend(site: Site | undefined): void {
    if (!site) return;
    const { evaluator } = this.search;
    const schemas = [...site.writer.keys(), ...site.reader.keys()];
    const unruled = schemas.map(({ properties, patternProperties }) => ({ properties, patternProperties }));
    const indexes = Array.from({ length: tupleLength(schemas) + 1 }, (_, index) => index);
    const hasProperties = schemas.some(
      (schema) =>
        schema.properties || schema.patternProperties || schema.additionalProperties || unevaluatedSchema(schema, ""),
    );
    for (const key of [...(hasProperties ? namesFor(unruled, [], 1, this.search) : []), ...indexes]) {
      this.add(site, [...site.path, key], (side) =>
        [...site[side].values()].flatMap((from) => {
          const own = evaluator.memberSchemas(from.schema, key);
          const inner = own.length > 0 ? own : [unevaluatedSchema(from.schema, key) ?? []].flat();
          return inner.map((schema) => ({ schema, depth: from.depth + 1, from }));
        }),
      );
    }
  }

  private add(parent: Site | undefined, path: readonly Key[], entriesOf: (side: Side) => readonly Arrival[]): void {
    const [reader, writer] = [this.spread(entriesOf("reader")), this.spread(entriesOf("writer"))];
    const schemas = [...reader.keys(), ...writer.keys()];
    const key = schemas.map((schema) => getOrCompute(this.ids, schema, () => this.ids.size)).join();
    if (schemas.length === 0 || this.seen.has(key)) return;
    this.seen.add(key);
    const site = { parent, path, reader, writer };
    this.queue.push(site);
    for (const schema of schemas) getOrCompute(this.bySchema, schema, () => []).push(site);
  }

  /** Adds the schemas that apply to the same value. */
  private spread(entries: readonly Arrival[]): Map<NormalSchema, Arrival> {
    const arrivals = new Map(entries.map((entry) => [entry.schema, entry]));
    for (const from of arrivals.values()) {
      this.search.evaluator.budget.spend();
      const { target, allOf = [], anyOf = [], oneOf = [], dependentSchemas = {}, if: condition } = from.schema;
      const add = (schema: NormalSchema | undefined, when?: NormalSchema): void => {
        if (schema && !arrivals.has(schema)) arrivals.set(schema, { schema, depth: from.depth, from, when });
      };
      for (const schema of [target?.(), ...allOf, ...anyOf, ...oneOf]) add(schema);
      for (const [trigger, schema] of Object.entries(dependentSchemas)) add(schema, withProperty(trigger));
      if (!condition) continue;
      add(from.schema.then, condition);
      add(from.schema.else, not(condition));
    }
    return arrivals;
  }
}

/** An arrival and those that led to it. */
export function traceRoute(last: Arrival | undefined): Arrival[] {
  const route: Arrival[] = [];
  for (let arrival = last; arrival; arrival = arrival.from) route.push(arrival);
  return route;
}
