import type { ErrorObject } from "ajv";
import { allBest } from "../../../text/collections.js";
import { quoteJson } from "../../../text/json-print.js";
import { itemsOf, type JsonNode, memberOf } from "../../../text/json-tree.js";
import { listOf, shorten } from "../../../text/wording.js";
import { Misfit, type Step } from "../../wire/faults.js";
import { misfit } from "../../wire/json-values.js";

/** All that ajv finds wrong with a value under a part of the schema. */
export type ErrorsIn = (schema: object, value: unknown) => readonly ErrorObject[];

/** ajv tells of every branch of a union that fails. This keeps the errors of the branch that came closest. */
export function closestErrors(errors: readonly ErrorObject[], errorsIn: ErrorsIn): ErrorObject[] {
  const left = [...errors];
  const kept: ErrorObject[] = [];
  // A union's own error follows those of its branches, so the outermost is met first from the end.
  for (let error = left.pop(); error; error = left.pop()) {
    if (error.keyword === "if") continue;
    const { keyword, instancePath, data, params } = error;
    const branches = (keyword === "anyOf" || keyword === "oneOf" ? (error.schema as object[]) : []).map((branch) =>
      errorsIn(branch, data).map((each) => ({ ...each, instancePath: instancePath + each.instancePath })),
    );
    for (const inner of branches.flat().reverse()) {
      if (left.at(-1)?.keyword === inner.keyword && left.at(-1)?.instancePath === inner.instancePath) left.pop();
    }
    const [closest] = params.passingSchemas ? [] : allBest(branches, (each) => -distanceOf(each, instancePath));
    if (!closest) kept.unshift(error);
    else if (distanceOf(closest, instancePath) < OTHER_TYPE) kept.unshift(...closestErrors(closest, errorsIn));
    else {
      const types = branches.flat().flatMap((each) => (isOtherType(each, instancePath) ? each.params.type : []));
      kept.unshift({ ...error, keyword: "type", params: { type: [...new Set(types)] } });
    }
  }
  return kept;
}

const [OTHER_TAG, OTHER_TYPE] = [1e6, 1e9];

function isOtherType({ keyword, instancePath }: ErrorObject, at: string): boolean {
  return keyword === "type" && instancePath === at;
}

/** A constant in a property is how the branches of most unions are told apart. */
function distanceOf(errors: readonly ErrorObject[], at: string): number {
  const isUnion = errors.some(({ keyword, instancePath }) => /^(any|one)Of$/.test(keyword) && instancePath === at);
  if (!isUnion && errors.some((error) => isOtherType(error, at))) return OTHER_TYPE;
  const isTag = ({ params, instancePath }: ErrorObject): boolean =>
    params.allowedValues?.length === 1 && instancePath.lastIndexOf("/") === at.length;
  // A fault inside a property at least shows that the branch knows that property.
  const strangers = errors.filter(
    (error) => (error.keyword === "required" && error.instancePath === at) || isUnknownKey(error),
  );
  return errors.length + strangers.length + (errors.some(isTag) ? OTHER_TAG : 0);
}

/** The translation spells `false` as "not anything". */
function isUnknownKey({ schemaPath }: ErrorObject): boolean {
  return /\/(additional|unevaluated)Properties\/not$/.test(schemaPath);
}

/** `declared` holds the names of all the schema's properties. Any other key is data, as in a map. */
export function misfitOf(error: ErrorObject, root: JsonNode, declared: ReadonlySet<string>): Misfit {
  const steps: Step[] = [];
  let value = root;
  for (const part of error.instancePath.split("/").slice(1)) {
    const key = part.replaceAll("~1", "/").replaceAll("~0", "~");
    steps.push(value.kind === "array" ? Number(key) : declared.has(key) ? key : { key });
    value = (value.kind === "array" ? itemsOf(value)[Number(key)] : memberOf(value, key)) ?? value;
  }
  const found = complaintOf(error, value, steps);
  found.steps.push(...steps);
  return found;
}

const TYPE_WORDS: Readonly<Record<string, string>> = {
  null: "null",
  array: "a list",
  object: "an object",
  integer: "an integer",
};

/** It moves the end of `steps` where the complaint is about a key. */
function complaintOf(error: ErrorObject, value: JsonNode, steps: Step[]): Misfit {
  const { keyword, params, message } = error;
  if (keyword === "required") {
    steps.push(params.missingProperty);
    return new Misfit("This property is required, but missing.", value.start);
  }
  if (keyword === "dependentRequired") {
    steps.push(params.property);
    return new Misfit(`With this property, ${params.missingProperty} is required too.`, value.start);
  }
  const last = isUnknownKey(error) ? steps.pop() : undefined;
  if (last !== undefined) {
    const key = typeof last === "object" ? last.key : `${last}`;
    return Misfit.ofKey(key, `The schema allows no property ${shorten(key)}.`, value.keyStart);
  }
  if (keyword === "type")
    return misfit(
      listOf(
        [params.type].flat().map((type) => TYPE_WORDS[type] ?? `a ${type}`),
        "or",
      ),
      value,
    );
  const allowed: unknown[] | undefined = params.allowedValues;
  const demand = allowed
    ? `must be ${listOf(
        allowed.map((each) => JSON.stringify(each)),
        "or",
      )}`
    : message;
  return new Misfit(`${quoteJson(value)} ${demand}.`, value.start, `The value ${demand}.`);
}
