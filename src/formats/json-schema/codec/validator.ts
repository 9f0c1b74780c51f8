import { type Bundle, parseBundle } from "../../../compat/bundle.js";
import { SearchAborted } from "../../../compat/example.js";
import { getOrCompute, once } from "../../../text/collections.js";
import { type JsonNode, memberSpan } from "../../../text/json-tree.js";
import { fileStart } from "../../../text/source.js";
import { TextError } from "../../../text/text-error.js";
import { shorten } from "../../../text/wording.js";
import { requireSchema } from "../../shared/wire/codec.js";
import { DecodeError } from "../../shared/wire/errors.js";
import { buildSchema, type JsonSchema } from "../schema/build.js";
import { parseSchema } from "../schema/parse.js";
import { compilePattern, type Matcher } from "../schema/regex.js";
import type { ExactNumber } from "../schema/semantics/exact-number.js";
import { NormalForm } from "../schema/semantics/normal-form.js";
import type { Subschema } from "../schema/semantics/subschema.js";
import { SchemaEvaluator } from "../schema/validation/evaluator.js";
import { References } from "../schema/validation/references.js";
import type { Schema, Value } from "../schema/validation/value.js";
import type { Validator } from "./body.js";
import { toValueError } from "./errors.js";
import { findMetaSchema } from "./meta-schemas.js";
import { MessageNumbers } from "./numbers.js";
import { describePlace, describeUnchecked } from "./warnings.js";

/** Throws a `TextError` for a schema that is invalid, or against which values cannot be checked. */
export function loadValidator(bundle: Bundle): Validator {
  return createValidator(requireSchema(buildSchema(parseBundle({ parse: parseSchema }, bundle), "decoding")));
}

export function createValidator(schema: JsonSchema): Validator {
  const form = toExactForm(schema);
  const evaluator = createEvaluator(form);
  const numbers = new MessageNumbers(form);
  const declaredNames = once(
    () => new Set([...form.schemas.values()].flatMap(({ properties = {} }) => Object.keys(properties))),
  );
  const subschemas = [...form.schemas.keys()].filter(({ unit }) => unit === schema.unit);
  return {
    takesList: describesArray(form.root, new Set()),
    warnings: describeUnchecked(subschemas),
    checksFormats: subschemas.every(({ draft }) => draft <= 7),
    accepts: (value, text = "") => !numbers.areBlurredIn(text) && evaluator.fits(form.root, value as Value),
    findErrors: (node) =>
      evaluator
        .findViolations(form.root, numbers.toValue(node))
        .map((each) => toValueError(each, node, declaredNames())),
  };
}

function toExactForm(schema: JsonSchema): NormalForm<ExactNumber> {
  try {
    return new NormalForm(schema, {
      keepExact: (number) => number,
      assertsFormat: (subschema) => subschema.assertsFormat(),
      findMetaSchema,
    });
  } catch (error) {
    if (!(error instanceof SearchAborted)) throw error;
    const message = `Values cannot be checked against this schema: ${error.message}.`;
    throw new TextError(message, fileStart(schema.unit.root.source));
  }
}

function createEvaluator(form: NormalForm<ExactNumber>): SchemaEvaluator {
  const matchers = new Map<string, Matcher | undefined>();
  const findMatcher = (pattern: string) => getOrCompute(matchers, pattern, () => compilePattern(pattern));
  for (const [pattern, node] of [...form.schemas.keys()].flatMap(listPatterns)) {
    if (findMatcher(pattern)) continue;
    const message = `Values cannot be checked against this schema: the pattern ${shorten(pattern)} uses syntax that only Java can run.`;
    throw new TextError(message, memberSpan(node), "Write it as JavaScript does, which the specification asks for.");
  }
  return new SchemaEvaluator({
    compilePattern(pattern) {
      const matches = findMatcher(pattern);
      return (text) => matches?.(text) ?? fail(`The pattern ${shorten(pattern)} takes over a second on this message.`);
    },
    references: new References((reference) => {
      const place = describePlace(form.references.get(reference) as JsonNode);
      return fail(`The reference at ${place} leads back to itself without end, so this message cannot be checked.`);
    }),
  });
}

function listPatterns(subschema: Subschema): (readonly [pattern: string, node: JsonNode])[] {
  const own = subschema.get("pattern");
  const ofNames = subschema.entries("patternProperties").map(([pattern, { json }]) => [pattern, json] as const);
  return own?.kind === "string" ? [[own.value, own], ...ofNames] : ofNames;
}

function fail(reason: string): never {
  throw new DecodeError(reason);
}

/** Whether the schema expects an array, by its `type` or its item keywords, directly or in some branch. */
function describesArray(schema: Schema, seen: Set<Schema>): boolean {
  if (seen.has(schema)) return false;
  seen.add(schema);
  if (schema.type) return schema.type.includes("array");
  const inPlace = [schema.target?.() ?? [], schema.allOf ?? [], schema.anyOf ?? [], schema.oneOf ?? []].flat();
  return Boolean(schema.items ?? schema.prefixItems) || inPlace.some((each) => describesArray(each, seen));
}
