import { closestBranch } from "./closest-branch.js";
import { type Compiler, type OptionalTest, requireThat, type Test, Trace } from "./test.js";
import type { Schema, Value } from "./value.js";

/** The keywords that apply further schemas to the same value. */
export function logicTests(schema: Schema, { test }: Compiler): OptionalTest[] {
  const { not, anyOf, oneOf, allOf = [] } = schema;
  return [
    not && notTest(test(not)),
    anyOf && unionTest("anyOf", anyOf.map(test)),
    oneOf && unionTest("oneOf", oneOf.map(test)),
    ...allOf.map(test),
    schema.if && conditionTest(test(schema.if), schema.then && test(schema.then), schema.else && test(schema.else)),
  ];
}

function notTest(test: Test): Test {
  return requireThat((value) => !test(value), { keyword: "not", requirement: "must NOT be valid" });
}

function conditionTest(condition: Test, ifMet: Test | undefined, otherwise: Test | undefined): Test {
  return (value, trace) => (tryBranch(condition, value, trace) ? ifMet : otherwise)?.(value, trace) ?? true;
}

function unionTest(keyword: "anyOf" | "oneOf", branches: readonly Test[]): Test {
  const enough = keyword === "anyOf" ? 1 : 2;
  return (value, trace) => {
    let matches = 0;
    for (const branch of branches) {
      if (tryBranch(branch, value, trace) && ++matches === enough && !trace) break;
    }
    if (matches === 1 || (matches > 1 && keyword === "anyOf")) return true;
    if (matches > 1) return trace?.reject({ keyword, requirement: "must match exactly one schema in oneOf" }) ?? false;
    if (trace?.path) trace.add(explainUnion(branches, value, trace.path));
    return false;
  };
}

/** A branch may fail without the value failing, and has then evaluated nothing. */
function tryBranch(branch: Test, value: Value, trace: Trace | undefined): boolean {
  if (!trace) return branch(value);
  const own = new Trace();
  const fits = branch(value, own);
  if (fits) trace.add(own);
  return fits;
}

function explainUnion(branches: readonly Test[], value: Value, path: NonNullable<Trace["path"]>): Trace {
  const traces = branches.map((branch) => {
    const trace = new Trace(path);
    branch(value, trace);
    return trace;
  });
  return closestBranch(traces, path);
}
