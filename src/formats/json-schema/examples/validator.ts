import { Ajv2020, type ErrorObject, type ValidateFunction } from "ajv/dist/2020.js";
import { abortOnLibraryError, type StepBudget } from "../../../compat/example.js";
import type { Patterns } from "../risks/patterns.js";
import { hasFormat } from "../schema/semantics/format-tests.js";
import { CHECKED_FORMATS } from "../schema/semantics/formats.js";
import type { NormalForm } from "../schema/semantics/normal-form.js";
import type { Json } from "../schema/semantics/normal-schema.js";

/** The specification leaves it to each validator whether to check `format`, so an example is validated both ways. */
export type Errors = Record<"withFormats" | "withoutFormats", readonly ErrorObject[]>;

/**
 * Confirms an example with ajv, as a second opinion on the evaluator that steered the search. Patterns run in RE2, and all
 * work counts against the search's budget.
 */
export class Validator {
  private readonly validate: ValidateFunction;
  private readonly schemaCount: number;
  private ignoresFormats = false;
  private hasMetFormat = false;

  constructor(
    form: NormalForm,
    patterns: Patterns,
    private readonly budget: StepBudget,
  ) {
    this.schemaCount = form.schemas.size;
    const ajv = createAjv(form, patterns);
    for (const format of CHECKED_FORMATS.keys()) {
      ajv.addFormat(format, (text) => {
        this.hasMetFormat = true;
        return this.ignoresFormats || hasFormat(text, format);
      });
    }
    // References that fan out can take exponential time, so each one that is followed costs a step.
    const countStep = (): boolean => {
      budget.spend();
      return true;
    };
    ajv.addKeyword({ keyword: "step", schema: false, errors: false, validate: countStep });
    const $defs = Object.fromEntries(form.definitions.map((schema, index) => [index, { ...schema, step: true }]));
    this.validate = abortOnLibraryError("ajv", () => ajv.compile({ $ref: "#/$defs/0", $defs }));
  }

  findErrors(value: Json): Errors {
    this.hasMetFormat = false;
    const withFormats = this.run(value, false);
    return { withFormats, withoutFormats: this.hasMetFormat ? this.run(value, true) : withFormats };
  }

  private run(value: Json, ignoresFormats: boolean): readonly ErrorObject[] {
    this.budget.spend(this.schemaCount >> 1);
    this.ignoresFormats = ignoresFormats;
    return abortOnLibraryError("ajv", () => this.validate(value)) ? [] : (this.validate.errors ?? []);
  }
}

function createAjv(form: NormalForm, patterns: Patterns): Ajv2020 {
  // ajv caches compiled patterns by their `toString()`.
  const regExp = (pattern: string) => ({
    test: (text: string) => patterns.test(pattern, text),
    toString: () => pattern,
  });
  const ajv = new Ajv2020({
    allErrors: true,
    inlineRefs: false,
    loopRequired: 1,
    loopEnum: 1,
    strict: false,
    ownProperties: true,
    meta: false,
    validateSchema: false,
    logger: false,
    code: { optimize: false, regExp: Object.assign(regExp, { code: "regExp" }) },
  });
  // ajv's code for tracking evaluated members throws on some schemas, so it is left out where no keyword needs it.
  ajv.opts.unevaluated = [...form.schemas.values()].some((each) => each.unevaluatedProperties || each.unevaluatedItems);
  return ajv;
}
