import { SearchAborted } from "../../../compat/example.js";
import { NoValue, type Site } from "../../shared/sample/site.js";
import type { Evaluator } from "../examples/evaluator.js";
import type { Json, Kind, NormalSchema } from "../schema/semantics/normal-schema.js";
import type { Annotations } from "./annotations.js";
import { drawArray } from "./arrays.js";
import { type Choice, type Conjunction, conjoin } from "./choices.js";
import { orderKinds } from "./kinds.js";
import { isFalse, type Members } from "./members.js";
import { drawObject } from "./objects.js";
import { Scalars } from "./scalars.js";
import { Solver } from "./solver.js";

/** How often the options of one site may fail before the solver takes over. It bounds the backtracking. */
const MAX_FAILED_OPTIONS = 24;
const EXAMPLE_RATE = 0.5;
const NOTHING_FITS = "nothing was found that meets all of its keywords";

/** The state of the backtracking at one site. */
interface Trial {
  readonly site: Site;
  failedOptions: number;
}

/** Draws a lifelike value that fits several schemas at once. */
export class Generator implements Members {
  readonly evaluator: Evaluator;
  private readonly solver: Solver;
  private readonly scalars: Scalars;

  constructor(private readonly annotations: Annotations) {
    this.solver = new Solver(annotations);
    this.scalars = new Scalars(annotations);
    this.evaluator = this.solver.evaluator;
  }

  drawRoot(schemas: readonly NormalSchema[], site: Site): Json {
    this.solver.startValue();
    return this.draw(schemas, site);
  }

  draw(schemas: readonly NormalSchema[], site: Site): Json {
    const conjunction = conjoin(schemas);
    const fits = (value: Json): boolean => schemas.every((schema) => this.evaluator.fits(schema, value));
    try {
      const examples = this.annotations.listExamples(conjunction.schemas).filter(fits);
      // An example of a whole object would take the variety out of all its fields.
      const leaves = examples.filter((example) => typeof example !== "object");
      if (leaves.length > 0 && site.random.chance(EXAMPLE_RATE)) return site.random.pick(leaves);
      const drawn = site.attempt(() => this.backtrack(conjunction, { site, failedOptions: 0 }));
      if (!(drawn instanceof NoValue)) return drawn;
      const other = examples.length > 0 ? site.random.pick(examples) : this.solver.solve(schemas);
      if (other !== undefined) return other;
      throw drawn.span ? drawn : new NoValue(drawn.reason, drawn.site, this.annotations.findSpan(schemas));
    } catch (error) {
      if (!(error instanceof SearchAborted)) throw error;
      throw new NoValue(error.message, site, this.annotations.findSpan(schemas), this.solver.isExhausted);
    }
  }

  private backtrack(conjunction: Conjunction, trial: Trial): Json {
    const union = conjunction.choices.find(({ isUnion }) => isUnion);
    if (union) return this.tryOptions(union, conjunction, trial);
    let unmet: Choice | undefined;
    const value = trial.site.attempt(() => {
      const drawn = this.drawPlain(conjunction.schemas, trial.site);
      unmet = conjunction.choices.find(({ whole }) => !this.evaluator.fits(whole, drawn));
      if (unmet) throw new NoValue(NOTHING_FITS, trial.site);
      return drawn;
    });
    if (unmet) return this.tryOptions(unmet, conjunction, trial);
    if (value instanceof NoValue) throw value;
    return value;
  }

  private tryOptions(choice: Choice, { schemas, choices }: Conjunction, trial: Trial): Json {
    const rest = { schemas, choices: choices.filter((each) => each !== choice) };
    const { site } = trial;
    for (const option of choice.listOptions(site)) {
      const value = site.attempt(() => this.backtrack(conjoin(option, rest), trial));
      if (!(value instanceof NoValue) && this.evaluator.fits(choice.whole, value)) return value;
      if (++trial.failedOptions > MAX_FAILED_OPTIONS) break;
    }
    throw new NoValue(NOTHING_FITS, site);
  }

  /** A value that fits the schemas' own keywords, whatever their choices say. */
  private drawPlain(schemas: readonly NormalSchema[], site: Site): Json {
    if (schemas.some(isFalse)) throw new NoValue("its schema allows no value", site);
    const fits = (value: Json): boolean => schemas.every((schema) => this.evaluator.fitsOwn(schema, value));
    const listed = schemas.find((schema) => schema.enum)?.enum;
    let deadEnd: NoValue | undefined;
    for (const kind of listed ? [undefined] : orderKinds(schemas, site)) {
      const value = site.attempt(() => {
        const candidates = kind ? this.listCandidates(kind, schemas, site) : site.random.shuffle(listed ?? []);
        for (const candidate of candidates) if (fits(candidate)) return candidate;
        throw new NoValue(NOTHING_FITS, site);
      });
      if (!(value instanceof NoValue)) return value;
      deadEnd ??= value;
    }
    throw deadEnd ?? new NoValue("its schemas have no type in common", site);
  }

  private listCandidates(kind: Kind, schemas: readonly NormalSchema[], site: Site): Iterable<Json> {
    if (kind !== "object" && kind !== "array") return this.scalars.list(kind, schemas, site);
    const [name = ""] = this.annotations.listTexts(schemas, "title");
    const types = schemas.filter((schema) => this.annotations.findId(schema) !== undefined);
    const fieldNames = schemas.flatMap(({ properties = {} }) => Object.keys(properties));
    if (!site.enter({ types, name, fieldNames })) throw new NoValue("it must contain itself without end", site);
    return kind === "object" ? drawObject(schemas, site, this) : [drawArray(schemas, site, this)];
  }
}
