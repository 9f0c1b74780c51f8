import { getOrCompute } from "../../../text/collections.js";
import { allowsKind, type Json, KINDS, type Kind, type NormalSchema } from "../schema/semantics/normal-schema.js";
import { not, withItem, withProperty } from "./constraints.js";
import { type Members, namesFor, smallestArray, smallestObject, tupleLength } from "./containers.js";
import { Likeness } from "./equality.js";
import type { Evaluator } from "./evaluator.js";
import { waysToBreak, without } from "./negation.js";
import { noNumberFits, numbersFor } from "./numbers.js";
import { noStringFits, stringsFor } from "./strings.js";

/** Schemas that all hold, and choices among schemas that are still to be made. */
interface Constraints {
  readonly schemas: readonly NormalSchema[];
  readonly choices: readonly Choice[];
}

interface Choice {
  /** Fits exactly the values that fit one of the options. */
  readonly whole: NormalSchema;
  options(constraints: Constraints): Iterable<readonly NormalSchema[]>;
}

const MAX_DEPTH = 64;

/**
 * Finds a small value that fits several schemas at once. It builds the plainest value that their own keywords allow,
 * and tries the branches of an `anyOf`, a `not` and the like only if that value does not satisfy it already.
 */
export class Search implements Members {
  private readonly ids = new Map<NormalSchema, number>();
  private readonly solved = new Map<string, Json>();
  private readonly open = new Set<string>();
  private isSure = true;
  private readonly likeness: Likeness;

  constructor(readonly evaluator: Evaluator) {
    this.likeness = new Likeness(evaluator.budget);
  }

  /** True only where every way was followed to a contradiction. */
  provesNoneFits(schemas: readonly NormalSchema[]): boolean {
    this.isSure = true;
    return this.solve(schemas) === undefined && this.isSure;
  }

  solve(schemas: readonly NormalSchema[]): Json | undefined {
    this.evaluator.budget.spend();
    const key = [...new Set(schemas.map((schema) => getOrCompute(this.ids, schema, () => this.ids.size)))]
      .sort()
      .join();
    // A value that had to hold a value like itself would not be the smallest.
    if (this.solved.has(key) || this.open.has(key)) return this.solved.get(key);
    if (this.open.size >= MAX_DEPTH) return this.unsure();
    this.open.add(key);
    try {
      const value = this.backtrack(this.extend({ schemas: [], choices: [] }, schemas));
      if (value !== undefined) this.solved.set(key, value);
      return value;
    } finally {
      this.open.delete(key);
    }
  }

  unsure(): undefined {
    this.isSure = false;
  }

  private backtrack(constraints: Constraints): Json | undefined {
    const { schemas, choices } = constraints;
    let unmet: Choice | undefined;
    for (const value of this.simplestValues(schemas)) {
      const choice = choices.find(({ whole }) => !this.evaluator.fits(whole, value));
      if (!choice) return value;
      unmet ??= choice;
    }
    const rest = { schemas, choices: choices.filter((choice) => choice !== unmet) };
    for (const option of unmet?.options(rest) ?? []) {
      const value = this.backtrack(this.extend(rest, option));
      if (value !== undefined) return value;
    }
    return undefined;
  }

  /** Values that fit the schemas' own keywords: all those of an `enum`, or else one of each kind. */
  private *simplestValues(schemas: readonly NormalSchema[]): Iterable<Json> {
    const fits = (value: Json): boolean => schemas.every((schema) => this.evaluator.fitsOwn(schema, value));
    const listed = schemas.find((schema) => schema.enum)?.enum;
    if (listed) return yield* listed.filter(fits);
    for (const kind of KINDS.filter((each) => schemas.every((schema) => allowsKind(schema, each)))) {
      const candidates = this.candidates(kind, schemas);
      const value = candidates && first(candidates, fits);
      if (value !== undefined) yield value;
      else if (candidates && kind !== "null" && kind !== "boolean") this.unsure();
    }
  }

  /** `undefined` for a dead end. */
  private candidates(kind: Kind, schemas: readonly NormalSchema[]): Iterable<Json> | undefined {
    switch (kind) {
      case "string":
        return noStringFits(schemas) ? undefined : stringsFor(schemas, this.evaluator.patterns, this.evaluator.budget);
      case "number":
        return noNumberFits(schemas) ? undefined : numbersFor(schemas);
      case "boolean":
        return [true, false];
      case "null":
        return [null];
      default: {
        const container = kind === "object" ? smallestObject(schemas, this) : smallestArray(schemas, this);
        return container && [container];
      }
    }
  }

  private extend(constraints: Constraints, more: readonly NormalSchema[]): Constraints {
    const schemas = new Set(constraints.schemas);
    const choices = [...constraints.choices];
    const add = (schema: NormalSchema): void => {
      if (schemas.has(schema)) return;
      schemas.add(schema);
      for (const choice of this.choicesIn(schema)) choices.push(choice);
      for (const part of [schema.target?.() ?? [], schema.allOf ?? []].flat()) add(part);
    };
    for (const schema of more) add(schema);
    this.evaluator.budget.spend(schemas.size + choices.length);
    return { schemas: [...schemas], choices };
  }

  private *choicesIn(schema: NormalSchema): Iterable<Choice> {
    const { anyOf, oneOf, someItem, someProperty } = schema;
    const among = (whole: NormalSchema, ...options: NormalSchema[][]): Choice => ({ whole, options: () => options });
    if (anyOf) yield { whole: { anyOf }, options: () => anyOf.map((branch) => [branch]) };
    if (oneOf) yield { whole: { oneOf }, options: () => eachAlone(oneOf) };
    if (schema.not) yield { whole: not(schema.not), options: (rest) => this.breaks(schema.not ?? {}, rest) };
    if (schema.if) {
      const options = [
        [not(schema.if), schema.else ?? {}],
        [schema.if, schema.then ?? {}],
      ];
      yield among({ anyOf: options.map((allOf) => ({ allOf })) }, ...options);
    }
    const lists = Object.entries(schema.dependentRequired ?? {}).map(
      ([name, required]) => [name, { required }] as const,
    );
    for (const [name, dependent] of [...lists, ...Object.entries(schema.dependentSchemas ?? {})]) {
      yield among({ dependentSchemas: { [name]: dependent } }, [without(name)], [withProperty(name), dependent]);
    }
    if (someItem) yield { whole: { someItem }, options: (rest) => this.places(someItem, rest) };
    if (someProperty) yield { whole: { someProperty }, options: (rest) => this.names(someProperty, rest) };
  }

  /** Most of a schema is the same in both versions, and a copy of a schema that holds cannot be broken. */
  private *breaks(broken: NormalSchema, { schemas }: Constraints): Iterable<NormalSchema[]> {
    if (schemas.some((schema) => this.likeness.areAlike(schema, broken))) return;
    for (const way of waysToBreak(broken)) yield [way];
  }

  /** One place beyond every tuple stands for all of them, unless a later choice tells them apart. */
  private *places({ from, value }: NonNullable<NormalSchema["someItem"]>, rest: Constraints): Iterable<NormalSchema[]> {
    if (rest.choices.length > 0) this.unsure();
    for (let index = from; index <= Math.max(from, tupleLength(rest.schemas)); index++) yield [withItem(index, value)];
  }

  /** Likewise one unlisted name stands for all of them, unless something looks at how names are spelt. */
  private *names(
    { name, value }: NonNullable<NormalSchema["someProperty"]>,
    rest: Constraints,
  ): Iterable<NormalSchema[]> {
    const looksAtNames = (schema: NormalSchema) =>
      schema.patternProperties || schema.propertyNames || schema.maxProperties;
    if (rest.choices.length > 0 || rest.schemas.some(looksAtNames)) this.unsure();
    for (const each of namesFor(rest.schemas, [name], 1, this)) yield [withProperty(each, value)];
  }
}

function* eachAlone(branches: readonly NormalSchema[]): Iterable<NormalSchema[]> {
  for (const [index, branch] of branches.entries()) yield [branch, ...branches.toSpliced(index, 1).map(not)];
}

function first(values: Iterable<Json>, fits: (value: Json) => boolean): Json | undefined {
  for (const value of values) if (fits(value)) return value;
  return undefined;
}
