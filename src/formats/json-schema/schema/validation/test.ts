import type { Key, Schema, Value } from "./value.js";

/** Whether a value fits. With a trace, it also goes on after a violation, and records what it finds. */
export type Test<Tested = Value> = (value: Tested, trace?: Trace) => boolean;

/** A keyword's test, or something falsy if the schema lacks the keyword. */
export type OptionalTest<Tested = Value> = Test<Tested> | undefined | false;

/** What the tests of keywords need from the evaluator. */
export interface Compiler {
  test(schema: Schema): Test;
  pattern(pattern: string): (text: string) => boolean;
}

export interface Violation {
  readonly keyword: keyof Schema;
  readonly path: readonly Key[];
  /** The end of a sentence about the value: "must be >= 1". */
  readonly requirement: string;
  /** For `type` and `enum`: what they allow. */
  readonly allowed?: readonly Value[];
  /** For a keyword about the names in an object: the one that is missing, unknown or wrong. */
  readonly name?: string;
}

/** What the schemas that apply to one value have found. */
export class Trace {
  readonly violations = new Set<Violation>();
  /** The properties or items on which some schema has had a say. */
  readonly evaluated = new Set<Key>();

  /** Without a `path` to the value, no violations are recorded. */
  constructor(readonly path?: readonly Key[]) {}

  fork(): Trace {
    return new Trace(this.path);
  }

  reject(violation: Omit<Violation, "path">): false {
    if (this.path) this.violations.add({ ...violation, path: this.path });
    return false;
  }

  add({ violations = [], evaluated = [] }: { violations?: Iterable<Violation>; evaluated?: Iterable<Key> }): void {
    for (const violation of violations) this.violations.add(violation);
    for (const key of evaluated) this.evaluated.add(key);
  }
}

/** The test of a keyword that holds no subschema. */
export function requireThat<Tested>(
  fits: (value: Tested) => boolean,
  violation: Omit<Violation, "path">,
): Test<Tested> {
  return (value, trace) => fits(value) || (trace?.reject(violation) ?? false);
}

/** The tests of a pair of keywords such as `minItems` and `maxItems`. */
export function countTests<Tested>(
  schema: Schema,
  counted: "Length" | "Items" | "Properties",
  count: (value: Tested) => number,
): OptionalTest<Tested>[] {
  const [min, max] = [schema[`min${counted}`], schema[`max${counted}`]];
  const noun = counted === "Length" ? "characters" : counted.toLowerCase();
  return [
    max !== undefined &&
      requireThat((value) => count(value) <= max, {
        keyword: `max${counted}`,
        requirement: `must NOT have more than ${max} ${noun}`,
      }),
    min !== undefined &&
      requireThat((value) => count(value) >= min, {
        keyword: `min${counted}`,
        requirement: `must NOT have fewer than ${min} ${noun}`,
      }),
  ];
}

export function allTests<Tested>(optional: readonly OptionalTest<Tested>[]): Test<Tested> {
  const tests = optional.filter((test) => typeof test === "function");
  if (tests.length === 1 && tests[0]) return tests[0];
  return (value, trace) => {
    let fits = true;
    for (let index = 0; index < tests.length && (fits || trace); index++) {
      if (!(tests[index] as Test<Tested>)(value, trace)) fits = false;
    }
    return fits;
  };
}

/** Tests that say nothing about other kinds of value. */
export function onlyFor<Tested extends Value>(
  isKind: (value: Value) => value is Tested,
  tests: readonly OptionalTest<Tested>[],
): OptionalTest {
  if (!tests.some(Boolean)) return undefined;
  const test = allTests(tests);
  return (value, trace) => !isKind(value) || test(value, trace);
}

/** Like `Array.every`, but with a trace it does not stop early. */
export function everyOf<Item>(
  items: readonly Item[],
  trace: Trace | undefined,
  fits: (item: Item, index: number) => boolean,
): boolean {
  let allFit = true;
  for (let index = 0; index < items.length && (allFit || trace); index++) {
    if (!fits(items[index] as Item, index)) allFit = false;
  }
  return allFit;
}

/** Applies a subschema to a property or an item. `trace` is that of the object or the array. */
export function testMember(test: Test, member: Value, key: Key, trace: Trace | undefined): boolean {
  trace?.evaluated.add(key);
  if (test(member)) return true;
  trace?.add({ violations: trace.path && findViolations(test, member, [...trace.path, key]) });
  return false;
}

export function findViolations(test: Test, value: Value, path: readonly Key[]): Violation[] {
  const trace = new Trace(path);
  test(value, trace);
  return [...trace.violations];
}
