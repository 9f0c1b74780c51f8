import { Ajv2020, type Options } from "ajv/dist/2020.js";
import { fullFormats } from "ajv-formats/dist/formats.js";
import { CHECKED_FORMATS } from "./formats.js";
import type { NormalForm } from "./normal-form.js";

/** How strings are tested. The callers differ in how they limit the time that this takes. */
export interface StringTests {
  compilePattern(pattern: string): (text: string) => boolean;
  hasFormat(text: string, format: string): boolean;
}

/** An ajv that can compile the schemas of a normal form. */
export function createAjv(form: NormalForm, strings: StringTests, options: Options): Ajv2020 {
  // ajv caches compiled patterns by their `toString()`.
  const regExp = (pattern: string) => ({ test: strings.compilePattern(pattern), toString: () => pattern });
  const ajv = new Ajv2020({
    ...options,
    strict: false,
    ownProperties: true,
    meta: false,
    validateSchema: false,
    logger: false,
    code: { optimize: false, regExp: Object.assign(regExp, { code: "regExp" }) },
  });
  // ajv's code for tracking evaluated members throws on some schemas, so it is left out where no keyword needs it.
  ajv.opts.unevaluated = [...form.schemas.values()].some((each) => each.unevaluatedProperties || each.unevaluatedItems);
  for (const format of CHECKED_FORMATS.keys()) ajv.addFormat(format, (text) => strings.hasFormat(text, format));
  return ajv;
}

/** `name` must be one of the checked formats. */
export function hasFormat(text: string, name: string): boolean {
  const format = fullFormats[name as keyof typeof fullFormats];
  const test = typeof format === "object" && "validate" in format ? format.validate : format;
  return test instanceof RegExp ? test.test(text) : (test as (text: string) => boolean)(text);
}
