import { remember } from "../../../text/collections.js";
import { areAlike } from "./alike.js";
import { type Members, namesFor, smallestArray, smallestObject, tupleLength } from "./containers.js";
import type { Fit } from "./fit.js";
import { waysToBreak, without } from "./negation.js";
import { noNumberFits, numbersFor } from "./numbers.js";
import { allowsKind, type Json, KINDS, type Kind, not, type Shape, withItem, withProperty } from "./shape.js";
import { noStringFits, stringsFor } from "./strings.js";

/** Shapes that all hold, and choices among shapes that are still to be made. */
interface Problem {
  readonly shapes: readonly Shape[];
  readonly choices: readonly Choice[];
}

interface Choice {
  /** Fits exactly the values that fit one of the options. */
  readonly whole: Shape;
  options(problem: Problem): Iterable<readonly Shape[]>;
}

const MAX_DEPTH = 64;

/**
 * Finds a small value that fits several shapes at once. It builds the plainest value that their own keywords allow,
 * and tries the branches of an `anyOf`, a `not` and the like only if that value does not satisfy it already.
 */
export class Search implements Members {
  private readonly ids = new Map<Shape, number>();
  private readonly solved = new Map<string, Json>();
  private readonly open = new Set<string>();
  private isSure = true;

  constructor(readonly fit: Fit) {}

  /** True only where every way was followed to a contradiction. */
  provesNoneFits(shapes: readonly Shape[]): boolean {
    this.isSure = true;
    return this.solve(shapes) === undefined && this.isSure;
  }

  solve(shapes: readonly Shape[]): Json | undefined {
    this.fit.budget.spend();
    const key = [...new Set(shapes.map((shape) => remember(this.ids, shape, () => this.ids.size)))].sort().join();
    // A value that had to hold a value like itself would not be the smallest.
    if (this.solved.has(key) || this.open.has(key)) return this.solved.get(key);
    if (this.open.size >= MAX_DEPTH) return this.unsure();
    this.open.add(key);
    try {
      const value = this.settle(this.extend({ shapes: [], choices: [] }, shapes));
      if (value !== undefined) this.solved.set(key, value);
      return value;
    } finally {
      this.open.delete(key);
    }
  }

  unsure(): undefined {
    this.isSure = false;
  }

  private settle(problem: Problem): Json | undefined {
    const { shapes, choices } = problem;
    let unmet: Choice | undefined;
    for (const value of this.plainest(shapes)) {
      const choice = choices.find(({ whole }) => !this.fit.fits(whole, value));
      if (!choice) return value;
      unmet ??= choice;
    }
    const rest = { shapes, choices: choices.filter((choice) => choice !== unmet) };
    for (const option of unmet?.options(rest) ?? []) {
      const value = this.settle(this.extend(rest, option));
      if (value !== undefined) return value;
    }
    return undefined;
  }

  /** Values that fit the shapes' own keywords: all those of an `enum`, or else one of each kind. */
  private *plainest(shapes: readonly Shape[]): Iterable<Json> {
    const fits = (value: Json): boolean => shapes.every((shape) => this.fit.fitsOwn(shape, value));
    const listed = shapes.find((shape) => shape.enum)?.enum;
    if (listed) return yield* listed.filter(fits);
    for (const kind of KINDS.filter((each) => shapes.every((shape) => allowsKind(shape, each)))) {
      const candidates = this.candidates(kind, shapes);
      const value = candidates && first(candidates, fits);
      if (value !== undefined) yield value;
      else if (candidates && kind !== "null" && kind !== "boolean") this.unsure();
    }
  }

  /** `undefined` for a dead end. */
  private candidates(kind: Kind, shapes: readonly Shape[]): Iterable<Json> | undefined {
    switch (kind) {
      case "string":
        return noStringFits(shapes) ? undefined : stringsFor(shapes, this.fit.patterns, this.fit.budget);
      case "number":
        return noNumberFits(shapes) ? undefined : numbersFor(shapes);
      case "boolean":
        return [true, false];
      case "null":
        return [null];
      default: {
        const container = kind === "object" ? smallestObject(shapes, this) : smallestArray(shapes, this);
        return container && [container];
      }
    }
  }

  private extend(problem: Problem, more: readonly Shape[]): Problem {
    const shapes = new Set(problem.shapes);
    const choices = [...problem.choices];
    const add = (shape: Shape): void => {
      if (shapes.has(shape)) return;
      shapes.add(shape);
      for (const choice of this.choicesIn(shape)) choices.push(choice);
      for (const part of [shape.target?.() ?? [], shape.allOf ?? []].flat()) add(part);
    };
    for (const shape of more) add(shape);
    this.fit.budget.spend(shapes.size + choices.length);
    return { shapes: [...shapes], choices };
  }

  private *choicesIn(shape: Shape): Iterable<Choice> {
    const { anyOf, oneOf, someItem, someProperty } = shape;
    const among = (whole: Shape, ...options: Shape[][]): Choice => ({ whole, options: () => options });
    if (anyOf) yield { whole: { anyOf }, options: () => anyOf.map((branch) => [branch]) };
    if (oneOf) yield { whole: { oneOf }, options: () => eachAlone(oneOf) };
    if (shape.not) yield { whole: not(shape.not), options: (rest) => this.breaks(shape.not ?? {}, rest) };
    if (shape.if) {
      const options = [
        [not(shape.if), shape.else ?? {}],
        [shape.if, shape.then ?? {}],
      ];
      yield among({ anyOf: options.map((allOf) => ({ allOf })) }, ...options);
    }
    const lists = Object.entries(shape.dependentRequired ?? {}).map(
      ([name, required]) => [name, { required }] as const,
    );
    for (const [name, dependent] of [...lists, ...Object.entries(shape.dependentSchemas ?? {})]) {
      yield among({ dependentSchemas: { [name]: dependent } }, [without(name)], [withProperty(name), dependent]);
    }
    if (someItem) yield { whole: { someItem }, options: (rest) => this.places(someItem, rest) };
    if (someProperty) yield { whole: { someProperty }, options: (rest) => this.names(someProperty, rest) };
  }

  /** Most of a schema is the same in both versions, and a copy of a shape that holds cannot be broken. */
  private *breaks(broken: Shape, { shapes }: Problem): Iterable<Shape[]> {
    if (shapes.some((shape) => areAlike(shape, broken, this.fit.budget))) return;
    for (const way of waysToBreak(broken)) yield [way];
  }

  /** One place beyond every tuple stands for all of them, unless a later choice tells them apart. */
  private *places({ from, value }: NonNullable<Shape["someItem"]>, rest: Problem): Iterable<Shape[]> {
    if (rest.choices.length > 0) this.unsure();
    for (let index = from; index <= Math.max(from, tupleLength(rest.shapes)); index++) yield [withItem(index, value)];
  }

  /** Likewise one unlisted name stands for all of them, unless something looks at how names are spelt. */
  private *names({ name, value }: NonNullable<Shape["someProperty"]>, rest: Problem): Iterable<Shape[]> {
    const looksAtNames = (shape: Shape) => shape.patternProperties || shape.propertyNames || shape.maxProperties;
    if (rest.choices.length > 0 || rest.shapes.some(looksAtNames)) this.unsure();
    for (const each of namesFor(rest.shapes, [name], 1, this)) yield [withProperty(each, value)];
  }
}

function* eachAlone(branches: readonly Shape[]): Iterable<Shape[]> {
  for (const [index, branch] of branches.entries()) yield [branch, ...branches.toSpliced(index, 1).map(not)];
}

function first(values: Iterable<Json>, fits: (value: Json) => boolean): Json | undefined {
  for (const value of values) if (fits(value)) return value;
  return undefined;
}
