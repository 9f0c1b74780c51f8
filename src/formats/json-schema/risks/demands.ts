import type { Policy } from "../../../compat/level.js";
import { childPath, ROOT_PATH } from "../../../compat/outline.js";
import type { JsonNode } from "../../../text/json-tree.js";
import { startOf } from "../../../text/source.js";
import { LimitError } from "../../../text/text-error.js";
import type { Demand, Question, Site } from "./demand.js";
import type { Layer } from "./layer.js";
import { logicKeywords } from "./logic-keywords.js";
import { memberKeywords } from "./member-keywords.js";
import { Overlap } from "./overlap.js";
import { Sameness } from "./sameness.js";
import { Shape } from "./shape.js";
import { valueKeywords } from "./value-keywords.js";

const ANSWERS = new Map([...valueKeywords, ...memberKeywords, ...logicKeywords]);

/** Whether one schema holds another is undecidable in general, so the search gives up after this many steps. */
const MAX_STEPS = 100_000;

/** What the reader asks that the writer does not promise, by the specification and not by the registry's rules. */
export function demandsOf(reader: Layer, writer: Layer, policy: Policy): readonly Demand[] {
  return new Search(policy, reader).compare(reader, new Shape([writer]), {
    path: ROOT_PATH,
    zone: undefined,
    isInert: false,
  });
}

class Search {
  private readonly answers = new Map<string, readonly Demand[]>();
  private readonly sameness = new Sameness();
  private readonly overlap = new Overlap(() => this.spend());
  private steps = 0;

  constructor(
    private readonly policy: Policy,
    private readonly root: Layer,
  ) {}

  compare(reader: Layer, writer: Shape, site: Site): readonly Demand[] {
    if (writer.kinds().length === 0 || writer.layers.some((layer) => this.sameness.holds(reader, layer))) return [];
    const key = `${reader.id} ${writer.key} ${site.zone} ${site.isInert}`;
    const known = this.answers.get(key);
    if (known) return known;
    this.spend();

    // A pair that is met again within itself asks nothing new.
    this.answers.set(key, []);
    const own = this.byKeywords(reader, writer, site);
    // What the writer does not promise as a whole, each of its alternatives still may.
    const branches = own.length > 0 ? writer.branches() : undefined;
    const demands = distinct(branches?.flatMap((branch) => this.compare(reader, branch, site)) ?? own);
    // A subschema where the writer had none is one change, however much it asks.
    const told = writer.layers.length === 0 ? demands.slice(0, 1) : demands;
    this.answers.set(key, told);
    return told;
  }

  private spend(): void {
    if (++this.steps <= MAX_STEPS) return;
    throw new LimitError("The schema has too many combinations of alternatives.", startOf(this.root.json.source));
  }

  private byKeywords(reader: Layer, writer: Shape, site: Site): Demand[] {
    if (reader.isFalse) return [{ ...site, keyword: "false", node: reader.json, writer }];
    return [...reader.keywords].flatMap(([keyword, value]) => {
      const answer = ANSWERS.get(keyword);
      if (!answer) return [];
      const isInert = site.isInert || (keyword !== "$ref" && reader.ignores(keyword));
      return answer(this.question({ reader, keyword, value, writer }, { ...site, isInert }));
    });
  }

  private question(facts: Pick<Question, "reader" | "keyword" | "value" | "writer">, site: Site): Question {
    const { keyword, value, writer } = facts;
    const pathTo = (step: string | undefined): string => (step === undefined ? site.path : childPath(site.path, step));
    return {
      ...facts,
      policy: this.policy,
      overlap: this.overlap,
      unmet: (node = value, step) => [{ ...site, path: pathTo(step), keyword, node, writer }],
      compare: (inner, shape, { step, zone } = {}) =>
        inner ? this.compare(inner, shape, { ...site, path: pathTo(step), zone: site.zone ?? zone }) : [],
      isSame: (first, second) => this.sameness.holds(first, second),
    };
  }
}

/** A keyword that is reached on several ways was written once. */
function distinct(demands: readonly Demand[]): Demand[] {
  const firsts = new Map<JsonNode, Demand>();
  for (const demand of demands) if (!firsts.has(demand.node)) firsts.set(demand.node, demand);
  return [...firsts.values()];
}
