import { getOrCompute, once } from "../../../../text/collections.js";
import { arrayTest } from "./array-tests.js";
import { logicTests } from "./logic-tests.js";
import { objectTest } from "./object-tests.js";
import type { References } from "./references.js";
import { enumTest, numberTest, stringTest, typeTest } from "./scalar-tests.js";
import { allTests, type Compiler, findViolations, type Test, Trace, type Violation } from "./test.js";
import type { Schema, Value } from "./value.js";

/** What can run without end. The callers differ in how they limit it, and in the errors that they throw. */
export interface Limits {
  compilePattern(pattern: string): (text: string) => boolean;
  /** Without it, every reference is simply followed. */
  readonly references?: References;
}

export class SchemaEvaluator {
  private readonly tests = new WeakMap<Schema, Test>();
  protected readonly compiler: Compiler = {
    test: (schema) => this.tests.get(schema) ?? getOrCompute(this.tests, schema, () => this.compile(schema)),
    pattern: (pattern) => this.limits.compilePattern(pattern),
  };

  constructor(private readonly limits: Limits) {}

  fits(schema: Schema, value: Value): boolean {
    this.limits.references?.reset();
    return this.compiler.test(schema)(value);
  }

  /** Of a union that fails, only the violations of the closest branch are listed. */
  findViolations(schema: Schema, value: Value): Violation[] {
    return this.fits(schema, value) ? [] : findViolations(this.compiler.test(schema), value, []);
  }

  /** The order of the tests is that of the violations. The `unevaluated` keywords come last in theirs. */
  protected compile(schema: Schema): Test {
    const { compiler } = this;
    const test = allTests([
      typeTest(schema),
      schema.target && this.referenceTest(schema, schema.target),
      enumTest(schema),
      ...logicTests(schema, compiler),
      numberTest(schema),
      stringTest(schema, compiler),
      arrayTest(schema, compiler),
      objectTest(schema, compiler),
    ]);
    return schema.unevaluatedProperties || schema.unevaluatedItems ? withOwnTrace(test) : test;
  }

  /** The target is compiled on first use, since it may be a schema around the reference. */
  private referenceTest(reference: Schema, findTarget: () => Schema): Test {
    const target = once(() => this.compiler.test(findTarget()));
    const { references } = this.limits;
    return (value, trace) =>
      references ? references.follow(reference, target(), value, trace) : target()(value, trace);
  }
}

/** An `unevaluated` keyword sees what its own schema has evaluated, and nothing of the schemas beside or around that. */
function withOwnTrace(test: Test): Test {
  return (value, trace) => {
    const own = new Trace(trace?.path);
    const fits = test(value, own);
    trace?.add(own);
    return fits;
  };
}
