import { SearchAborted, StepBudget } from "../../../compat/example.js";
import { getOrCompute } from "../../../text/collections.js";
import { shorten } from "../../../text/wording.js";
import { Evaluator } from "../examples/evaluator.js";
import { Search } from "../examples/search.js";
import { Patterns } from "../risks/patterns.js";
import { compilePattern, type Matcher } from "../schema/regex.js";
import type { Json, NormalSchema } from "../schema/semantics/normal-schema.js";
import type { Annotations } from "./annotations.js";

const STEPS_FOR_A_VALUE = 2_000_000;
const STEPS_FOR_A_SOLUTION = 200_000;

/** A run makes any number of values, so each gets a budget of its own. */
class RenewableBudget extends StepBudget {
  left = 0;

  override spend(steps = 1): void {
    this.left -= steps;
    if (this.left <= 0) throw new SearchAborted("the search reached its limit");
  }
}

/** Matches as the validator does, which also runs the lookarounds that RE2 lacks. */
class ValidatorPatterns extends Patterns {
  private readonly matchers = new Map<string, Matcher | undefined>();

  override test(pattern: string, text: string): boolean {
    const isMatch = getOrCompute(this.matchers, pattern, () => compilePattern(pattern))?.(text);
    if (isMatch === undefined) throw new SearchAborted(`the pattern ${shorten(pattern)} takes too long to match`);
    return isMatch;
  }
}

/** The evaluator and the search of the findings' examples, set up for a long run. */
export class Solver {
  private readonly budget = new RenewableBudget();
  readonly evaluator = new Evaluator(new ValidatorPatterns(this.budget), this.budget);
  private readonly solutions = new Map<string, Json | undefined>();

  constructor(private readonly annotations: Annotations) {}

  startValue(): void {
    this.budget.left = STEPS_FOR_A_VALUE;
  }

  get isExhausted(): boolean {
    return this.budget.left <= 0;
  }

  /** The plainest value that fits, if the search finds one. The answer for a schema's own parts is remembered. */
  solve(schemas: readonly NormalSchema[]): Json | undefined {
    const ids = schemas.map((schema) => this.annotations.findId(schema));
    if (ids.includes(undefined)) return this.search(schemas);
    return getOrCompute(this.solutions, `${ids}`, () => this.search(schemas));
  }

  private search(schemas: readonly NormalSchema[]): Json | undefined {
    const { budget } = this;
    const reserve = budget.left - STEPS_FOR_A_SOLUTION;
    budget.left = STEPS_FOR_A_SOLUTION;
    try {
      return new Search(this.evaluator).solve(schemas);
    } catch (error) {
      if (error instanceof SearchAborted) return undefined;
      throw error;
    } finally {
      budget.left += reserve;
    }
  }
}
