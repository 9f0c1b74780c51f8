import { Ajv2020, type Options, type ValidateFunction } from "ajv/dist/2020.js";
import { fullFormats } from "ajv-formats/dist/formats.js";
import { once, remember } from "../../../text/collections.js";
import { plainValueOf } from "../../../text/json-tree.js";
import { shorten } from "../../../text/wording.js";
import { Unreadable } from "../../wire/faults.js";
import type { JsonSchema } from "../build.js";
import { decimalOf, isMultiple } from "../decimal.js";
import type { Shape } from "../examples/shape.js";
import { Translation } from "../examples/translate.js";
import { matcherOf } from "../matcher.js";
import type { Checker } from "./body.js";
import { closestErrors, type ErrorsIn, misfitOf } from "./misfits.js";

/** ajv, on the translation of a schema, in which every draft and every reference is read as the registry reads it. */
export function checkerOf(schema: JsonSchema): Checker {
  const { root, definitions, shapes } = new Translation(schema);
  const thorough = once(() => compilerOf(definitions, { allErrors: true, verbose: true }));
  const isWide = [...shapes.values()].some(({ properties = {} }) => Object.keys(properties).length > WIDEST_NESTED);
  const whole = { $ref: "#/$defs/0" };
  const accepts = (isWide ? thorough() : compilerOf(definitions, {}))(whole);
  const errorsIn: ErrorsIn = (part, value) => {
    const validate = thorough()(part);
    return validate(value) ? [] : (validate.errors ?? []);
  };
  const declared = once(() => new Set([...shapes.values()].flatMap(({ properties = {} }) => Object.keys(properties))));
  return {
    takesList: namesArray(root, new Set()),
    accepts,
    misfitsOf(node) {
      const value = plainValueOf(node);
      const errors = accepts(value) ? [] : closestErrors(errorsIn(whole, value), errorsIn);
      return errors.map((error) => misfitOf(error, node, declared()));
    },
  };
}

/** To stop at the first error, ajv nests the code of each property in that of the one before, until the stack ends. */
const WIDEST_NESTED = 200;

/** Compiles any part of a schema. The parts share one document, and so the code of its definitions. */
function compilerOf(definitions: readonly Shape[], options: Options): (part: object) => ValidateFunction {
  const $defs: Record<string, object> = Object.fromEntries(definitions.entries());
  const ajv = ajvWith(options).addSchema({ $defs }, "schema");
  const validators = new Map<object, ValidateFunction>();
  return (part) =>
    remember(validators, part, () => {
      const name = `part${validators.size}`;
      $defs[name] = { allOf: [part] };
      return ajv.getSchema(`schema#/$defs/${name}`) as ValidateFunction;
    });
}

function ajvWith(options: Options): Ajv2020 {
  const ajv = new Ajv2020({
    ...options,
    strict: false,
    ownProperties: true,
    meta: false,
    validateSchema: false,
    logger: false,
    formats: fullFormats,
    code: { optimize: false, regExp: Object.assign(patternOf, { code: "patternOf" }) },
  });
  // ajv divides doubles, and so finds that 19.99 is no multiple of 0.01.
  return ajv.removeKeyword("multipleOf").addKeyword({
    keyword: "multipleOf",
    type: "number",
    errors: false,
    error: { message: ({ schema: unit }) => `must be a multiple of ${unit}` },
    validate: (unit: number, value: number) =>
      !Number.isFinite(value) || isMultiple(decimalOf(`${value}`), decimalOf(`${unit}`)),
  });
}

function patternOf(pattern: string): { test(text: string): boolean; toString(): string } {
  const matcher = matcherOf(expressionOf(pattern));
  const tooSlow = (): never => {
    throw new Unreadable(`The pattern ${shorten(pattern)} takes over a second on this message.`);
  };
  // ajv tells patterns apart by their text.
  return { test: (text) => matcher(text) ?? tooSlow(), toString: () => pattern };
}

/** Java takes escapes such as `\-` and `\_` anywhere, which JavaScript does only without the `u` flag. */
function expressionOf(pattern: string): RegExp {
  try {
    return new RegExp(pattern, "u");
  } catch {
    return new RegExp(pattern);
  }
}

function namesArray(shape: Shape, seen: Set<Shape>): boolean {
  if (seen.has(shape)) return false;
  seen.add(shape);
  if (shape.type) return shape.type.includes("array");
  const parts = [shape.target?.() ?? [], shape.allOf ?? [], shape.anyOf ?? [], shape.oneOf ?? []].flat();
  return Boolean(shape.items ?? shape.prefixItems) || parts.some((part) => namesArray(part, seen));
}
