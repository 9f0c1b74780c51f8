import {
  type Budget,
  type Claim,
  type Evidence,
  type ExampleFinder,
  harmless,
  NONE_FOUND,
  readersIn,
} from "../../../compat/example.js";
import { isBreaking } from "../../../compat/finding.js";
import { once } from "../../../text/collections.js";
import type { JsonSchema } from "../build.js";
import { Fit } from "./fit.js";
import { type Goal, goalsFor } from "./goals.js";
import { complaintAbout } from "./outcome.js";
import { Patterns } from "./patterns.js";
import { Search } from "./search.js";
import { type Json, not } from "./shape.js";
import { type Side, Sites } from "./sites.js";
import { Targets } from "./targets.js";
import { Translation } from "./translate.js";
import { Validator } from "./validate.js";

export const findExamples: ExampleFinder<JsonSchema> = (pair, budget) => {
  const finder = once(() => new Finder(pair, budget));
  return (claim) => finder().evidenceFor(claim);
};

interface Prepared {
  readonly translation: Translation;
  readonly targets: Targets;
  validator(): Validator;
}

class Finder {
  private readonly search: Search;
  private readonly sites: Sites;
  private readonly reader: Prepared;
  private readonly writer: Prepared;
  private readonly rounded: ReadonlySet<unknown>;

  constructor(pair: Record<Side, JsonSchema>, budget: Budget) {
    const fit = new Fit(new Patterns(budget), budget);
    const prepare = (schema: JsonSchema): Prepared => {
      const translation = new Translation(schema);
      return { translation, targets: new Targets(translation), validator: once(() => new Validator(translation, fit)) };
    };
    [this.reader, this.writer] = [prepare(pair.reader), prepare(pair.writer)];
    const [reader, writer] = [this.reader.translation, this.writer.translation];
    this.search = new Search(fit);
    this.sites = new Sites({ reader: reader.root, writer: writer.root }, this.search);
    this.rounded = new Set([...reader.rounded, ...writer.rounded]);
  }

  evidenceFor(claim: Claim): Evidence {
    const targets = {
      reader: this.reader.targets.around(claim.reader),
      writer: this.writer.targets.around(claim.writer),
    };
    const { goals, proof } = goalsFor(claim, targets, this.sites);
    for (const goal of goals) {
      const value = this.search.solve([this.writer.translation.root, goal.shape]);
      const outcome = value === undefined ? undefined : this.outcomeOf(value, goal, claim);
      if (outcome) return { example: { json: JSON.stringify(value), outcome } };
    }
    if (this.writesNothing())
      return { noExample: "none exists; the writer's schema contradicts itself, and allows no message" };
    const isHarmless =
      isBreaking(claim) &&
      this.rounded.size === 0 &&
      ((proof && this.search.provesNoneFits([proof])) || this.readsEverything());
    return isHarmless ? harmless("it compares how schemas are written, and not what they allow") : NONE_FOUND;
  }

  private readonly writesNothing = once(() => this.search.provesNoneFits([this.writer.translation.root]));

  private readonly readsEverything = once(() =>
    this.search.provesNoneFits([this.writer.translation.root, not(this.reader.translation.root)]),
  );

  /** `undefined` unless ajv agrees that the writer allows the message, and that the reader refuses it at the place. */
  private outcomeOf(value: Json, goal: Goal, claim: Claim): string | undefined {
    if (this.holdsRounded(value)) return undefined;
    if (Object.values(this.writer.validator().errorsIn(value)).flat().length > 0) return undefined;
    const errors = this.reader.validator().errorsIn(value);
    const checked = complaintAbout(errors.checked, goal);
    const always = checked && complaintAbout(errors.ignored, goal);
    if (always) return `${readersIn(claim)} reject it: ${always}.`;
    return checked && !isBreaking(claim) ? `${readersIn(claim)} that check formats reject it: ${checked}.` : undefined;
  }

  private holdsRounded(value: Json): boolean {
    if (typeof value !== "object" || value === null) return this.rounded.has(value);
    return Object.values(value).some((member) => this.holdsRounded(member));
  }
}
