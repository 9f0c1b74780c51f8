import type { Options, ValidateFunction } from "ajv";
import { getOrCompute, once } from "../../../text/collections.js";
import { toPlainValue } from "../../../text/json-tree.js";
import { shorten } from "../../../text/wording.js";
import { DecodeError } from "../../shared/wire/errors.js";
import type { JsonSchema } from "../schema/build.js";
import { isMultiple, parseDecimal } from "../schema/decimal.js";
import { compilePattern } from "../schema/regex.js";
import { createAjv, hasFormat } from "../schema/semantics/ajv.js";
import { NormalForm } from "../schema/semantics/normal-form.js";
import type { NormalSchema } from "../schema/semantics/normal-schema.js";
import type { Validator } from "./body.js";
import { type FindErrors, keepClosestBranches, toValueError } from "./errors.js";

/** Validates values with ajv, against the schema's normal form. */
export function createValidator(schema: JsonSchema): Validator {
  const form = new NormalForm(schema);
  const schemas = [...form.schemas.values()];
  const declaredNames = once(() => new Set(schemas.flatMap(({ properties = {} }) => Object.keys(properties))));
  const allErrorsCompiler = once(() => createCompiler(form, { allErrors: true, verbose: true }));
  const root = { $ref: "#/$defs/0" };
  const accepts = (schemas.every(canStopAtFirstError) ? createCompiler(form, {}) : allErrorsCompiler())(root);
  const findErrors: FindErrors = (subschema, value) => {
    const validate = allErrorsCompiler()(subschema);
    return validate(value) ? [] : (validate.errors ?? []);
  };
  return {
    takesList: describesArray(form.root, new Set()),
    accepts,
    findErrors(node) {
      const value = toPlainValue(node);
      const errors = accepts(value) ? [] : keepClosestBranches(findErrors(root, value), findErrors);
      return errors.map((error) => toValueError(error, node, declaredNames()));
    },
  };
}

const MAX_NESTED_PROPERTIES = 200;

/**
 * To stop at the first error, ajv nests the code of each test inside that of the one before. With very many properties
 * that overflows the stack, and for an array that is shorter than its tuple it skips the keywords after the tuple.
 */
function canStopAtFirstError({ properties = {}, prefixItems }: NormalSchema): boolean {
  return !prefixItems && Object.keys(properties).length <= MAX_NESTED_PROPERTIES;
}

/** Compiles any subschema of a normal form. All of them go into one ajv document, to share its compiled definitions. */
function createCompiler(form: NormalForm, options: Options): (subschema: object) => ValidateFunction {
  const $defs: Record<string, object> = Object.fromEntries(form.definitions.entries());
  const ajv = createAjv(form, { compilePattern: compileTimedPattern, hasFormat }, options);
  // ajv's own `multipleOf` divides doubles, and so finds that 19.99 is no multiple of 0.01.
  ajv.removeKeyword("multipleOf").addKeyword({
    keyword: "multipleOf",
    type: "number",
    errors: false,
    error: { message: ({ schema: step }) => `must be a multiple of ${step}` },
    validate: (step: number, value: number) =>
      !Number.isFinite(value) || isMultiple(parseDecimal(`${value}`), parseDecimal(`${step}`)),
  });
  ajv.addSchema({ $defs }, "schema");
  const validators = new Map<object, ValidateFunction>();
  return (subschema) =>
    getOrCompute(validators, subschema, () => {
      const name = `part${validators.size}`;
      $defs[name] = { allOf: [subschema] };
      return ajv.getSchema(`schema#/$defs/${name}`) as ValidateFunction;
    });
}

function compileTimedPattern(pattern: string): (text: string) => boolean {
  const matcher = compilePattern(pattern);
  if (!matcher) throw new Error(`the pattern ${shorten(pattern)} uses syntax that only Java can run`);
  const tooSlow = (): never => {
    throw new DecodeError(`The pattern ${shorten(pattern)} takes over a second on this message.`);
  };
  return (text) => matcher(text) ?? tooSlow();
}

/** Whether the schema expects an array, by its `type` or its item keywords, directly or in some branch. */
function describesArray(schema: NormalSchema, seen: Set<NormalSchema>): boolean {
  if (seen.has(schema)) return false;
  seen.add(schema);
  if (schema.type) return schema.type.includes("array");
  const inPlace = [schema.target?.() ?? [], schema.allOf ?? [], schema.anyOf ?? [], schema.oneOf ?? []].flat();
  return Boolean(schema.items ?? schema.prefixItems) || inPlace.some((each) => describesArray(each, seen));
}
