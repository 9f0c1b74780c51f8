import {
  type Compiler,
  countTests,
  everyOf,
  type OptionalTest,
  onlyFor,
  type Test,
  type Trace,
  testMember,
} from "./test.js";
import { equalityKey, isList, type List, type Schema } from "./value.js";

export function arrayTest(schema: Schema, compiler: Compiler): OptionalTest {
  const { prefixItems, items, contains, uniqueItems, unevaluatedItems } = schema;
  return onlyFor(isList, [
    ...countTests<List>(schema, "Items", ({ length }) => length),
    (prefixItems || items) && itemsTest(prefixItems?.map(compiler.test) ?? [], items && compiler.test(items)),
    contains && containsTest(schema, compiler.test(contains)),
    uniqueItems && hasUniqueItems,
    unevaluatedItems && unevaluatedTest(compiler.test(unevaluatedItems)),
  ]);
}

function itemsTest(tuple: readonly Test[], rest: Test | undefined): Test<List> {
  return (items, trace) =>
    everyOf(items, trace, (item, index) => {
      const test = index < tuple.length ? tuple[index] : rest;
      return !test || testMember(test, item, index, trace);
    });
}

function containsTest({ minContains = 1, maxContains = Infinity, onlyCounts }: Schema, test: Test): Test<List> {
  const atMost = maxContains < Infinity ? ` and no more than ${maxContains}` : "";
  const requirement = `must contain at least ${minContains}${atMost} valid item(s)`;
  return (items, trace) => {
    const matches = items.flatMap((item, index) => (test(item) ? index : []));
    if (!onlyCounts) trace?.add({ evaluated: matches });
    if (matches.length >= minContains && matches.length <= maxContains) return true;
    return trace?.reject({ keyword: "contains", requirement }) ?? false;
  };
}

function hasUniqueItems(items: List, trace?: Trace): boolean {
  const seen = new Map<string, number>();
  for (const [index, item] of items.entries()) {
    const key = equalityKey(item);
    if (seen.has(key)) {
      const requirement = `must NOT have duplicate items (items ## ${seen.get(key)} and ${index} are identical)`;
      return trace?.reject({ keyword: "uniqueItems", requirement }) ?? false;
    }
    seen.set(key, index);
  }
  return true;
}

function unevaluatedTest(test: Test): Test<List> {
  return (items, trace) =>
    everyOf(items, trace, (item, index) => trace?.evaluated.has(index) || testMember(test, item, index, trace));
}
