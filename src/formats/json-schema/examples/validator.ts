import type { ErrorObject, ValidateFunction } from "ajv";
import { abortOnLibraryError, type StepBudget } from "../../../compat/example.js";
import type { Patterns } from "../risks/patterns.js";
import { createAjv, hasFormat, type StringTests } from "../schema/semantics/ajv.js";
import type { NormalForm } from "../schema/semantics/normal-form.js";
import type { Json } from "../schema/semantics/normal-schema.js";

/** The specification leaves it to each validator whether to check `format`, so an example is validated both ways. */
export type Errors = Record<"withFormats" | "withoutFormats", readonly ErrorObject[]>;

/** Confirms an example with ajv. Patterns run in RE2, and all work counts against the search's budget. */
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
    const strings: StringTests = {
      compilePattern: (pattern) => (text) => patterns.test(pattern, text),
      hasFormat: (text, format) => {
        this.hasMetFormat = true;
        return this.ignoresFormats || hasFormat(text, format);
      },
    };
    const ajv = createAjv(form, strings, { allErrors: true, inlineRefs: false, loopRequired: 1, loopEnum: 1 });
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
