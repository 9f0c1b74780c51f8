// The examples search: for one finding, a small message that the writer allows and the reader rejects at that place.
//
// Input: the reader and the writer in normal form (../schema/semantics), and the finding's anchor in each of them.
//
// Idea: "the reader rejects it there" can itself be written as a schema, with `not`. An example is then any value that
// fits both that schema and the writer's, so all that is needed is a solver that builds a value for a list of schemas.
//
// Steps:
// 1. targets.ts maps each anchor to the subschema, and perhaps the one keyword, that it points at.
// 2. sites.ts walks both schemas together, to find a path in a message at which both of those subschemas apply.
// 3. goals.ts writes the goal: a schema for the messages that have that path and break the reader's keyword there.
// 4. search.ts solves the writer and the goal together, by backtracking. It builds the simplest value that the plain
//    keywords allow (strings.ts, numbers.ts, containers.ts) and tests it with evaluator.ts. Only if the value fails an
//    `anyOf`, a `not` or the like does it try that keyword's options; negation.ts lists the ways to fail a schema.
// 5. validator.ts confirms the value with ajv against both whole schemas, and outcome.ts words ajv's error.
//
// Example: the property `n` changes from "number" to "integer". The site is the path ["n"], and the goal is an object
// with a property `n` that is not an integer. The simplest number, 1, fails the `not`. The first way to fail "integer"
// is to be no multiple of 1, which gives { "n": 1.5 }.
//
// Termination: a list of schemas that recurs inside itself is a dead end, values nest at most 64 deep, and all work is
// charged to a `StepBudget`, which aborts the search. No clock is used, so every machine finds the same example.
//
// Limits: every example is confirmed, but one that exists may be missed, since strings and numbers come from a few
// candidates. So "no value is harmed" is said only where every option ended in a contradiction; else "none found".
import { isBreaking } from "../../../compat/diagnostic.js";
import {
  describeReaders,
  type ExampleFinder,
  type ExampleRequest,
  type ExampleResult,
  NONE_FOUND,
  noHarmedValue,
  SearchAborted,
  type StepBudget,
} from "../../../compat/example.js";
import { once } from "../../../text/collections.js";
import { Patterns } from "../risks/patterns.js";
import type { JsonSchema } from "../schema/build.js";
import { NormalForm } from "../schema/semantics/normal-form.js";
import type { Json, NormalSchema } from "../schema/semantics/normal-schema.js";
import { verdictRules } from "../verdict/index.js";
import { not } from "./constraints.js";
import { declaredOnly } from "./declared-only.js";
import { Evaluator } from "./evaluator.js";
import { type Goal, planGoals } from "./goals.js";
import { describeRejection } from "./outcome.js";
import { Search } from "./search.js";
import { type Side, Sites } from "./sites.js";
import { Targets } from "./targets.js";
import { Validator } from "./validator.js";

export const findExamples: ExampleFinder<JsonSchema> = (pair, budget) => {
  const finder = once(() => new Finder(pair, budget));
  return (request) => finder().find(request);
};

const HARMS_NONE = noHarmedValue("it compares how schemas are written, and not what they allow");

/** What the findings of one pair share about one side. */
interface PreparedSide {
  readonly form: NormalForm;
  readonly targets: Targets;
  validator(): Validator;
}

class Finder {
  private readonly search: Search;
  private readonly sites: Sites;
  private readonly reader: PreparedSide;
  private readonly writer: PreparedSide;
  /** These doubles only approximate a schema's literals, so nothing can be claimed of a message that holds one. */
  private readonly roundedNumbers: ReadonlySet<unknown>;
  /** A named consumer is judged by what producers declare, so its examples must hold nothing else. */
  private readonly declaredOnly: NormalSchema;

  constructor(pair: Record<Side, JsonSchema>, budget: StepBudget) {
    const patterns = new Patterns(budget);
    const prepare = (schema: JsonSchema): PreparedSide => {
      const form = new NormalForm(schema);
      // The Java serializer applies it and others do not, and an example must hold for them all.
      if ([...form.schemas.keys()].some((subschema) => subschema.draft === 2019 && subschema.get("prefixItems"))) {
        throw new SearchAborted("validators disagree on prefixItems in draft 2019-09");
      }
      return { form, targets: new Targets(form), validator: once(() => new Validator(form, patterns, budget)) };
    };
    [this.reader, this.writer] = [prepare(pair.reader), prepare(pair.writer)];
    const [reader, writer] = [this.reader.form, this.writer.form];
    this.declaredOnly = declaredOnly(pair.writer);
    this.search = new Search(new Evaluator(patterns, budget));
    this.sites = new Sites({ reader: reader.root, writer: writer.root }, this.search);
    this.roundedNumbers = new Set([...reader.roundedNumbers, ...writer.roundedNumbers]);
  }

  find(request: ExampleRequest): ExampleResult {
    if (verdictRules.some(({ id, isHarmless }) => isHarmless && id === request.rule.id)) return HARMS_NONE;
    const targets = {
      reader: this.reader.targets.around(request.reader),
      writer: this.writer.targets.around(request.writer),
    };
    const { goals, harmedValues } = planGoals(request, targets, this.sites);
    const written = [this.writer.form.root, ...(request.consumer === undefined ? [] : [this.declaredOnly])];
    for (const goal of goals) {
      const value = this.search.solve([...written, goal.schema]);
      const outcome = value === undefined ? undefined : this.confirm(value, goal, request);
      if (outcome) return { example: { json: JSON.stringify(value), outcome } };
    }
    if (this.writerAllowsNothing()) {
      return { noExample: "none exists; the writer's schema contradicts itself, and allows no message" };
    }
    const isHarmless =
      isBreaking(request) &&
      this.roundedNumbers.size === 0 &&
      ((harmedValues && this.search.provesNoneFits([harmedValues])) || this.readerAcceptsEverything());
    return isHarmless ? HARMS_NONE : NONE_FOUND;
  }

  private readonly writerAllowsNothing = once(() => this.search.provesNoneFits([this.writer.form.root]));

  private readonly readerAcceptsEverything = once(() =>
    this.search.provesNoneFits([this.writer.form.root, not(this.reader.form.root)]),
  );

  /** The outcome, if ajv agrees that the writer allows the message and that the reader rejects it at the goal's place. */
  private confirm(value: Json, goal: Goal, request: ExampleRequest): string | undefined {
    if (this.holdsRoundedNumber(value)) return undefined;
    if (Object.values(this.writer.validator().findErrors(value)).flat().length > 0) return undefined;
    const errors = this.reader.validator().findErrors(value);
    const withFormats = describeRejection(errors.withFormats, goal);
    const withoutFormats = withFormats && describeRejection(errors.withoutFormats, goal);
    if (withoutFormats) return `${describeReaders(request)} reject it: ${withoutFormats}.`;
    return withFormats && !isBreaking(request)
      ? `${describeReaders(request)} that check formats reject it: ${withFormats}.`
      : undefined;
  }

  private holdsRoundedNumber(value: Json): boolean {
    if (typeof value !== "object" || value === null) return this.roundedNumbers.has(value);
    return Object.values(value).some((member) => this.holdsRoundedNumber(member));
  }
}
