import { childPath, ROOT_PATH } from "../../../compat/outline.js";
import type { JsonNode } from "../../../text/json-tree.js";
import { fileStart } from "../../../text/source.js";
import { LimitError } from "../../../text/text-error.js";
import { isKeyword, type Keyword } from "../schema/semantics/keywords.js";
import type { Subschema } from "../schema/semantics/subschema.js";
import { arrayChecks } from "./array-keywords.js";
import { Conjunction } from "./conjunction.js";
import type { KeywordCheck, KeywordComparison, Location, SearchOptions, UnmetConstraint } from "./constraint.js";
import { Equality } from "./equality.js";
import { logicChecks } from "./logic-keywords.js";
import { objectChecks } from "./object-keywords.js";
import { Overlap } from "./overlap.js";
import { valueChecks } from "./value-keywords.js";

const CHECKS: Record<Keyword, KeywordCheck> = { ...valueChecks, ...objectChecks, ...arrayChecks, ...logicChecks };

/** Deciding whether one schema includes another can take exponential time, so the search gives up after this. */
const MAX_STEPS = 100_000;

/** What the reader requires and the writer does not guarantee, as a validator sees it and not as the registry does. */
export function findUnmetConstraints(
  reader: Subschema,
  writer: Subschema,
  options: SearchOptions,
): readonly UnmetConstraint[] {
  const location = { path: ROOT_PATH, within: undefined, isIgnored: false };
  return new Search(options, reader).compare(reader, new Conjunction([writer]), location);
}

class Search {
  private readonly results = new Map<string, readonly UnmetConstraint[]>();
  private readonly equality = new Equality();
  private readonly overlap = new Overlap(() => this.countStep());
  private steps = 0;

  constructor(
    private readonly options: SearchOptions,
    private readonly root: Subschema,
  ) {}

  compare(reader: Subschema, writer: Conjunction, location: Location): readonly UnmetConstraint[] {
    // A writer that allows no value here meets every constraint.
    if (writer.kinds().length === 0) return [];
    // Fast path: an unchanged subschema requires nothing new, and most of a schema is unchanged.
    if (!this.options.exhaustive && writer.subschemas.some((own) => this.equality.areEqual(reader, own))) return [];
    const key = `${reader.id} ${writer.key} ${location.within} ${location.isIgnored}`;
    const cached = this.results.get(key);
    if (cached) return cached;
    this.countStep();

    // While the pair is being compared it counts as met, which ends the search of a recursive schema.
    this.results.set(key, []);
    const unmetByWhole = this.checkKeywords(reader, writer, location);
    // What the writer does not guarantee as a whole, each of its branches still may.
    const branches = unmetByWhole.length > 0 ? writer.branches() : undefined;
    const unmet = distinct(branches?.flatMap((branch) => this.compare(reader, branch, location)) ?? unmetByWhole);
    // A subschema where the writer had none is one change, however many keywords it has.
    const result = writer.subschemas.length === 0 ? unmet.slice(0, 1) : unmet;
    this.results.set(key, result);
    return result;
  }

  private checkKeywords(reader: Subschema, writer: Conjunction, outer: Location): UnmetConstraint[] {
    if (reader.isFalse) return [{ ...outer, keyword: "false", node: reader.json, writer }];
    return [...reader.keywords].flatMap(([keyword, value]) => {
      if (!isKeyword(keyword)) return [];
      const location = { ...outer, isIgnored: outer.isIgnored || reader.isIgnored(keyword) };
      return CHECKS[keyword](this.createComparison({ reader, keyword, value, writer }, location));
    });
  }

  private createComparison(
    operands: Pick<KeywordComparison, "reader" | "keyword" | "value" | "writer">,
    location: Location,
  ): KeywordComparison {
    const { keyword, value, writer } = operands;
    const pathTo = (step?: string): string => (step === undefined ? location.path : childPath(location.path, step));
    return {
      ...operands,
      policy: this.options.policy,
      exhaustive: this.options.exhaustive,
      overlap: this.overlap,
      unmet: (node = value, step) => [{ ...location, path: pathTo(step), keyword, node, writer }],
      compare: (innerReader, innerWriter, { step, within } = {}) => {
        const inner = { ...location, path: pathTo(step), within: location.within ?? within };
        return innerReader ? this.compare(innerReader, innerWriter, inner) : [];
      },
      areEqual: (first, second) => this.equality.areEqual(first, second),
    };
  }

  private countStep(): void {
    if (++this.steps <= MAX_STEPS) return;
    throw new LimitError("The schema has too many combinations of alternatives.", fileStart(this.root.json.source));
  }
}

/** A keyword that is reached along several routes was written once, so it is reported once. */
function distinct(constraints: readonly UnmetConstraint[]): UnmetConstraint[] {
  const firsts = new Map<JsonNode, UnmetConstraint>();
  for (const constraint of constraints) if (!firsts.has(constraint.node)) firsts.set(constraint.node, constraint);
  return [...firsts.values()];
}
