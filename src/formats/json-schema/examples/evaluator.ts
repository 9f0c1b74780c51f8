import { SearchAborted, type StepBudget } from "../../../compat/example.js";
import { getOrCompute } from "../../../text/collections.js";
import type { Patterns } from "../risks/patterns.js";
import type { Json, NormalSchema } from "../schema/semantics/normal-schema.js";
import { SchemaEvaluator } from "../schema/validation/evaluator.js";
import { allTests, type OptionalTest, onlyFor, type Test } from "../schema/validation/test.js";
import { equalityKey, isList, isMembers, type Schema, type Value } from "../schema/validation/value.js";

/**
 * The evaluator that steers the search: it charges its work to a budget, and knows the keywords that negation makes up.
 * ajv has the last word on every example.
 */
export class Evaluator extends SchemaEvaluator {
  private readonly ownParts = new WeakMap<NormalSchema, NormalSchema>();

  constructor(
    readonly patterns: Patterns,
    readonly budget: StepBudget,
  ) {
    // No outcome of a reference is remembered: the steps spent on a value are what limits its size.
    super({ compilePattern: (pattern) => (text) => patterns.test(pattern, text) });
  }

  /** Leaves out the keywords that apply further schemas to the same value. */
  fitsOwn(schema: NormalSchema, value: Json): boolean {
    return this.fits(
      getOrCompute(this.ownParts, schema, () => ownPart(schema)),
      value,
    );
  }

  /** The schemas that one schema applies to a property or an item. */
  memberSchemas(schema: NormalSchema, key: string | number): NormalSchema[] {
    this.budget.spend();
    const { properties, patternProperties, additionalProperties } = schema;
    if (typeof key === "number") return [schema.prefixItems?.[key] ?? schema.items ?? []].flat();
    const listed = properties && Object.hasOwn(properties, key) && properties[key];
    const found = listed ? [listed] : [];
    for (const pattern in patternProperties) {
      if (patternProperties[pattern] && this.patterns.test(pattern, key)) found.push(patternProperties[pattern]);
    }
    return found.length === 0 && additionalProperties ? [additionalProperties] : found;
  }

  protected override compile(schema: Schema): Test {
    const test = allTests([super.compile(schema), ...this.searchTests(schema)]);
    return (value, trace) => {
      this.budget.spend(1 + sizeInSteps(value));
      return test(value, trace);
    };
  }

  private searchTests({ unlike, repeatsItem, someItem, someProperty, isMetaSchema }: Schema): OptionalTest[] {
    const fits = (schema: Schema, value: Value): boolean => this.compiler.test(schema)(value);
    return [
      unlike && ((value) => !fits(unlike, value)),
      repeatsItem && onlyFor(isList, [(items) => new Set(items.map(equalityKey)).size < items.length]),
      someItem && ((value) => isList(value) && value.slice(someItem.from).some((item) => fits(someItem.value, item))),
      someProperty &&
        ((value) =>
          isMembers(value) &&
          Object.entries(value).some(([name, of]) => fits(someProperty.name, name) && fits(someProperty.value, of))),
      isMetaSchema &&
        ((value) => {
          if (!isMembers(value) || Object.keys(value).length === 0) return true;
          throw new SearchAborted("a value would have to be a JSON Schema itself");
        }),
    ];
  }
}

export function unevaluatedSchema(schema: NormalSchema, key: string | number): NormalSchema | undefined {
  return typeof key === "number" ? schema.unevaluatedItems : schema.unevaluatedProperties;
}

function ownPart(schema: NormalSchema): NormalSchema {
  const { target, allOf = [], anyOf, oneOf, if: condition, then, else: otherwise, dependentSchemas, ...rest } = schema;
  const own = { ...rest, not: undefined, dependentRequired: undefined, someItem: undefined, someProperty: undefined };
  if (!schema.unevaluatedProperties && !schema.unevaluatedItems) return own;
  // A lone `if` rejects nothing, but the members that it evaluates still count.
  const clauses = { if: condition, then, else: otherwise };
  const applied = [{ target }, ...allOf, { anyOf }, { anyOf: oneOf }, clauses, { dependentSchemas }];
  return { ...own, allOf: applied.map((each) => ({ if: each })) };
}

function sizeInSteps(value: Value): number {
  if (typeof value === "string") return value.length >> 6;
  return isList(value) ? value.length : isMembers(value) ? Object.keys(value).length : 0;
}
