import { joinList } from "../../../../text/wording.js";
import { compareNumbers, isInteger, isMultipleOf, isNumeric, type Numeric } from "../semantics/exact-number.js";
import { hasFormat } from "../semantics/format-tests.js";
import { type Compiler, countTests, type OptionalTest, onlyFor, requireThat } from "./test.js";
import { equalityKey, isList, isMembers, type Schema, type Value } from "./value.js";

const isString = (value: Value): value is string => typeof value === "string";

const TYPE_TESTS = {
  string: isString,
  number: isNumeric,
  integer: isInteger,
  boolean: (value: Value): boolean => typeof value === "boolean",
  null: (value: Value): boolean => value === null,
  object: isMembers,
  array: isList,
};

export function typeTest({ type }: Schema): OptionalTest {
  if (!type) return undefined;
  const tests = type.map((name): ((value: Value) => boolean) => TYPE_TESTS[name]);
  const fits = tests.length === 1 && tests[0] ? tests[0] : (value: Value) => tests.some((test) => test(value));
  return requireThat(fits, { keyword: "type", requirement: `must be ${joinList(type, "or")}`, allowed: type });
}

export function enumTest({ enum: allowed }: Schema): OptionalTest {
  if (!allowed) return undefined;
  const strings = new Set(allowed.filter(isString));
  const others = new Set(allowed.filter((value) => !isString(value)).map(equalityKey));
  const print = (value: Value): string => (isNumeric(value) ? `${value}` : JSON.stringify(value));
  return (value, trace) =>
    (isString(value) ? strings.has(value) : others.size > 0 && others.has(equalityKey(value))) ||
    (trace?.reject({ keyword: "enum", requirement: `must be ${joinList(allowed.map(print), "or")}`, allowed }) ??
      false);
}

const BOUNDS = [
  ["maximum", "<=", (order: number) => order <= 0],
  ["minimum", ">=", (order: number) => order >= 0],
  ["exclusiveMaximum", "<", (order: number) => order < 0],
  ["exclusiveMinimum", ">", (order: number) => order > 0],
] as const;

export function numberTest(schema: Schema): OptionalTest {
  const bounds = BOUNDS.map(([keyword, relation, holds]): OptionalTest<Numeric> => {
    const limit = schema[keyword];
    if (limit === undefined) return undefined;
    const requirement = `must be ${relation} ${limit}`;
    return requireThat((value) => holds(compareNumbers(value, limit)), { keyword, requirement });
  });
  const { multipleOf: step } = schema;
  return onlyFor<Numeric>(isNumeric, [
    ...bounds,
    step !== undefined &&
      requireThat((value) => isMultipleOf(value, step), {
        keyword: "multipleOf",
        requirement: `must be a multiple of ${step}`,
      }),
  ]);
}

export function stringTest(schema: Schema, compiler: Compiler): OptionalTest {
  const { pattern, format } = schema;
  return onlyFor(isString, [
    ...countTests(schema, "Length", countCodePoints),
    pattern !== undefined &&
      requireThat(compiler.pattern(pattern), { keyword: "pattern", requirement: `must match pattern "${pattern}"` }),
    format !== undefined &&
      requireThat((text) => hasFormat(text, format), {
        keyword: "format",
        requirement: `must match format "${format}"`,
      }),
  ]);
}

function countCodePoints(text: string): number {
  return /[\ud800-\udbff]/.test(text) ? [...text].length : text.length;
}
