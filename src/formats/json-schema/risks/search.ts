import { withinLimits } from "../../../compat/limits.js";
import { childPath, ROOT_PATH } from "../../../compat/outline.js";
import type { CutShort } from "../../../compat/rule.js";
import { type JsonNode, memberSpan } from "../../../text/json-tree.js";
import { formatCount } from "../../../text/wording.js";
import { isKeyword, type Keyword } from "../schema/semantics/keywords.js";
import type { Subschema } from "../schema/semantics/subschema.js";
import { describePath } from "../verdict/describe.js";
import { arrayChecks } from "./array-keywords.js";
import { Conjunction } from "./conjunction.js";
import type { KeywordCheck, KeywordComparison, Location, SearchOptions, UnmetConstraint } from "./constraint.js";
import { Equality } from "./equality.js";
import { logicChecks } from "./logic-keywords.js";
import { objectChecks } from "./object-keywords.js";
import { Overlap } from "./overlap.js";
import { CleanPairs } from "./shared-results.js";
import { valueChecks } from "./value-keywords.js";

const CHECKS: Record<Keyword, KeywordCheck> = { ...valueChecks, ...objectChecks, ...arrayChecks, ...logicChecks };

/** Deciding whether one schema includes another can take exponential time, so the search stops after this, and says so. */
const MAX_STEPS = 100_000;

/** Ends the check of one keyword. */
class OutOfSteps extends Error {}

/** What the reader requires and the writer does not guarantee, as a validator sees it and not as the registry does. */
export function findUnmetConstraints(
  reader: Subschema,
  writer: Subschema,
  options: SearchOptions,
  path = ROOT_PATH,
): readonly UnmetConstraint[] {
  const search = (getKey: (writer: Conjunction) => string, clean?: CleanPairs): Outcome =>
    new Search(options, writer, getKey, clean).run(reader, path);
  // Entering a definition once for each `$ref` to it decides the paths of findings, which waivers name. Where many
  // definitions refer to each other that overflows the stack, and each is then entered only once.
  const { unmet, cuts } = withinLimits(
    reader.json,
    () => withCleanPairs(options, (clean) => search(({ key }) => key, clean)),
    () => search((conjunction) => conjunction.contentKey()),
  );
  for (const cut of cuts) options.reportCutShort?.(cut);
  return unmet;
}

interface Outcome {
  readonly unmet: readonly UnmetConstraint[];
  readonly cuts: readonly CutShort[];
  /** Whether a pair counted as met inside itself, and then was not. Other pairs may be met only for that reason. */
  readonly hasBrokenAssumption: boolean;
}

/**
 * Skips the imports in which the search of another schema has found nothing. The order of the search decides the path of
 * a finding, so a search that skips anything and has something to report is done again in full.
 */
function withCleanPairs(options: SearchOptions, search: (clean?: CleanPairs) => Outcome): Outcome {
  const { exhaustive, policy, testsListedValues, assumesOverlap, writesOnlyDeclared } = options;
  if (exhaustive) return search();
  const clean = new CleanPairs(`met ${[policy, testsListedValues, assumesOverlap, writesOnlyDeclared]}`);
  const outcome = search(clean);
  if (outcome.unmet.length + outcome.cuts.length > 0) return clean.hasSkipped ? search() : outcome;
  if (!outcome.hasBrokenAssumption) clean.share();
  return outcome;
}

class Search {
  private readonly results = new Map<string, readonly UnmetConstraint[] | "assumed" | "relied on">();
  private readonly cuts: CutShort[] = [];
  private readonly equality = new Equality();
  private readonly overlap: Overlap;
  private steps = 0;
  private hasStopped = false;
  private hasBrokenAssumption = false;

  constructor(
    private readonly options: SearchOptions,
    private readonly writerRoot: Subschema,
    private readonly getKey: (writer: Conjunction) => string,
    private readonly clean: CleanPairs | undefined,
  ) {
    this.overlap = new Overlap(() => this.countStep(), options);
  }

  run(reader: Subschema, path: string): Outcome {
    const { writerRoot, cuts } = this;
    const unmet = this.compare(reader, new Conjunction([writerRoot]), { path, within: undefined, isIgnored: false });
    for (const pattern of new Set([...reader.failedPatterns(), ...writerRoot.failedPatterns()])) {
      const reason = "it uses syntax that only Java can run, or takes over a second on one name, which is the limit";
      const message = `The properties that match the pattern ${JSON.stringify(pattern)} were not searched for risky changes: ${reason}.`;
      cuts.push({ message });
    }
    return { unmet, cuts, hasBrokenAssumption: this.hasBrokenAssumption };
  }

  private compare(reader: Subschema, writer: Conjunction, location: Location): readonly UnmetConstraint[] {
    // A writer that allows no value here meets every constraint.
    if (writer.kinds().length === 0) return [];
    // Fast path: an unchanged subschema requires nothing new, and most of a schema is unchanged.
    if (!this.options.exhaustive && writer.subschemas.some((own) => this.equality.areEqual(reader, own))) return [];
    // Declared names that have no schema differ only in their paths.
    const name = this.options.writesOnlyDeclared && reader.isFalse ? location.path : "";
    const key = `${reader.id} ${this.getKey(writer)} ${location.within} ${location.isIgnored} ${name}`;
    const cached = this.results.get(key);
    if (cached === "assumed") this.results.set(key, "relied on");
    if (cached) return typeof cached === "string" ? [] : cached;
    const clean = writer.isWhole ? this.clean : undefined;
    if (clean?.canSkip([reader], writer.subschemas)) return [];
    // What is left counts as met, so that the search keeps what it has found and adds no false alarm.
    if (++this.steps > MAX_STEPS) return this.stop(reader, writer, location);

    // While the pair is being compared it counts as met, which ends the search of a recursive schema.
    this.results.set(key, "assumed");
    const unmetByWhole = this.checkKeywords(reader, writer, location);
    // What the writer does not guarantee as a whole, each of its branches still may.
    const branches = unmetByWhole.length > 0 ? writer.branches() : undefined;
    const unmet = distinct(
      branches?.flatMap((branch) => this.compare(reader, branch, location)) ?? unmetByWhole,
      this.options,
    );
    // A subschema where the writer had none is one change, however many keywords it has.
    const result = writer.subschemas.length === 0 ? unmet.slice(0, 1) : unmet;
    if (result.length === 0) clean?.add([reader], writer.subschemas);
    else this.hasBrokenAssumption ||= this.results.get(key) === "relied on";
    this.results.set(key, result);
    return result;
  }

  private checkKeywords(reader: Subschema, writer: Conjunction, outer: Location): UnmetConstraint[] {
    if (reader.isFalse) return [{ ...outer, keyword: "false", node: reader.json, writer }];
    const { path, within } = outer;
    return [...reader.keywords].flatMap(([keyword, value]) => {
      if (!isKeyword(keyword)) return [];
      const location = { path, within, isIgnored: outer.isIgnored || reader.isIgnored(keyword) };
      try {
        return CHECKS[keyword](this.createComparison({ reader, keyword, value, writer }, location));
      } catch (error) {
        if (error instanceof OutOfSteps) return this.stop(reader, writer, location);
        throw error;
      }
    });
  }

  private createComparison(
    operands: Pick<KeywordComparison, "reader" | "keyword" | "value" | "writer">,
    location: Location,
  ): KeywordComparison {
    const { reader, keyword, value, writer } = operands;
    const pathTo = (step?: string): string => (step === undefined ? location.path : childPath(location.path, step));
    return {
      reader,
      keyword,
      value,
      writer,
      policy: this.options.policy,
      exhaustive: this.options.exhaustive,
      testsListedValues: this.options.testsListedValues,
      writesOnlyDeclared: this.options.writesOnlyDeclared,
      overlap: this.overlap,
      unmet: (node = value, step) => [{ ...location, path: pathTo(step), keyword, node, writer }],
      compare: (innerReader, innerWriter, { step, within } = {}) => {
        const inner = { path: pathTo(step), within: location.within ?? within, isIgnored: location.isIgnored };
        return innerReader ? this.compare(innerReader, innerWriter, inner) : [];
      },
      countStep: () => this.countStep(),
      cutShort: (reason) =>
        this.reportCutShort(
          `${describePath(location.path)} was not fully searched for risky changes to its ${keyword}: ${reason}.`,
          { reader, writer, path: location.path },
        ),
      areEqual: (first, second) => this.equality.areEqual(first, second),
    };
  }

  private countStep(): void {
    if (++this.steps > MAX_STEPS) throw new OutOfSteps();
  }

  private stop(reader: Subschema, writer: Conjunction, { path }: Location): [] {
    if (this.hasStopped) return [];
    this.hasStopped = true;
    const limit = `the alternatives take over ${formatCount(MAX_STEPS)} steps to compare, which is the limit`;
    const message = `The search for risky changes stopped at ${path}, and left the rest of the schema out: ${limit}.`;
    this.reportCutShort(message, { reader, writer, path });
    return [];
  }

  private reportCutShort(
    message: string,
    { reader, writer, path }: { reader: Subschema; writer: Conjunction; path: string },
  ): void {
    // Under a condition the conjunction also holds subschemas of the reader, and under `not` the two change roles.
    const spanIn = (isWriter: boolean) => {
      const own = [reader, ...writer.subschemas].find(({ unit }) => (unit === this.writerRoot.unit) === isWriter);
      return own && memberSpan(own.json);
    };
    this.cuts.push({ message, path, reader: spanIn(false), writer: spanIn(true) });
  }
}

/** A keyword that is reached along several routes was written once, so it is reported once. */
function distinct(constraints: readonly UnmetConstraint[], { writesOnlyDeclared }: SearchOptions): UnmetConstraint[] {
  const firsts = new Map<JsonNode | string, UnmetConstraint>();
  for (const constraint of constraints) {
    // One `false` can forbid several declared properties, and each of those is a cause of its own.
    const { keyword, node, writer, path } = constraint;
    const key = writesOnlyDeclared && keyword === "false" ? (writer.subschemas[0]?.json ?? path) : node;
    if (!firsts.has(key)) firsts.set(key, constraint);
  }
  return [...firsts.values()];
}
