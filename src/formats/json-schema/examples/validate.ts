import { Ajv2020, type ErrorObject, type ValidateFunction } from "ajv/dist/2020.js";
import { type Budget, withLibrary } from "../../../compat/example.js";
import { type Fit, hasFormat } from "./fit.js";
import type { Json } from "./shape.js";
import { FORMAT_SAMPLES } from "./strings.js";
import type { Translation } from "./translate.js";

/** The errors with `format` checked, and with it ignored. The specification leaves that to each validator. */
export type Errors = Record<"checked" | "ignored", readonly ErrorObject[]>;

/** ajv, with patterns matched by RE2 and with every step counted. */
export class Validator {
  private readonly validate: ValidateFunction;
  private readonly size: number;
  private readonly budget: Budget;
  private ignoresFormats = false;
  private hasMetFormat = false;

  constructor({ definitions, shapes }: Translation, { patterns, budget }: Fit) {
    [this.size, this.budget] = [shapes.size, budget];
    // ajv tells patterns apart by their text.
    const regExp = (pattern: string) => ({
      test: (text: string) => patterns.test(pattern, text),
      toString: () => pattern,
    });
    const ajv = new Ajv2020({
      allErrors: true,
      strict: false,
      ownProperties: true,
      meta: false,
      validateSchema: false,
      inlineRefs: false,
      logger: false,
      loopRequired: 1,
      loopEnum: 1,
      code: { optimize: false, regExp: Object.assign(regExp, { code: "re2" }) },
    });
    // ajv's code for noting what was evaluated throws on some schemas, so it is left out where nothing asks for it.
    ajv.opts.unevaluated = [...shapes.values()].some((shape) => shape.unevaluatedProperties || shape.unevaluatedItems);
    for (const name of FORMAT_SAMPLES.keys()) {
      ajv.addFormat(name, (text) => {
        this.hasMetFormat = true;
        return this.ignoresFormats || hasFormat(text, name);
      });
    }
    // References that fan out can take exponential time, so each one that is followed costs a step.
    const validate = (): boolean => {
      budget.spend();
      return true;
    };
    ajv.addKeyword({ keyword: "step", schema: false, errors: false, validate });
    const $defs = Object.fromEntries(definitions.map((shape, index) => [index, { ...shape, step: true }]));
    this.validate = withLibrary("ajv", () => ajv.compile({ $ref: "#/$defs/0", $defs }));
  }

  errorsIn(value: Json): Errors {
    this.hasMetFormat = false;
    const checked = this.run(value, false);
    return { checked, ignored: this.hasMetFormat ? this.run(value, true) : checked };
  }

  private run(value: Json, ignoresFormats: boolean): readonly ErrorObject[] {
    this.budget.spend(this.size >> 1);
    this.ignoresFormats = ignoresFormats;
    return withLibrary("ajv", () => this.validate(value)) ? [] : (this.validate.errors ?? []);
  }
}
