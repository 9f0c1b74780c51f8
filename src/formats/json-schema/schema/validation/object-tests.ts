import {
  type Compiler,
  countTests,
  everyOf,
  findViolations,
  type OptionalTest,
  onlyFor,
  type Test,
  type Trace,
  testMember,
} from "./test.js";
import { isMembers, type Members, type Schema, type Value } from "./value.js";

export function objectTest(schema: Schema, compiler: Compiler): OptionalTest {
  const { required, propertyNames, properties, patternProperties = {} } = schema;
  const { dependentRequired = {}, dependentSchemas = {} } = schema;
  const listed = new Set(Object.keys(properties ?? {}));
  const patterns = Object.keys(patternProperties).map(compiler.pattern);
  const isAdditional = (name: string): boolean => !listed.has(name) && !patterns.some((matches) => matches(name));
  const ifPresent =
    (name: string, test: Test<Members>): Test<Members> =>
    (members, trace) =>
      !Object.hasOwn(members, name) || test(members, trace);

  return onlyFor(isMembers, [
    ...countTests<Members>(schema, "Properties", (members) => Object.keys(members).length),
    required && requiredTest(required),
    propertyNames && namesTest(compiler.test(propertyNames)),
    restTest(schema, "additionalProperties", compiler, isAdditional),
    ...Object.entries(properties ?? {}).map(([name, inner]) => propertyTest(name, compiler.test(inner))),
    ...Object.entries(patternProperties).map(([pattern, inner]) =>
      chosenPropertiesTest(compiler.pattern(pattern), compiler.test(inner)),
    ),
    ...Object.entries(dependentRequired).map(([name, others]) => ifPresent(name, dependentsTest(name, others))),
    ...Object.entries(dependentSchemas).map(([name, inner]) => ifPresent(name, compiler.test(inner))),
    restTest(schema, "unevaluatedProperties", compiler, (name, trace) => !trace?.evaluated.has(name)),
  ]);
}

function requiredTest(names: readonly string[]): Test<Members> {
  const requirement = "is required, but missing";
  return (members, trace) =>
    everyOf(
      names,
      trace,
      (name) => Object.hasOwn(members, name) || (trace?.reject({ keyword: "required", name, requirement }) ?? false),
    );
}

function dependentsTest(name: string, others: readonly string[]): Test<Members> {
  return (members, trace) =>
    everyOf(others, trace, (other) => {
      if (Object.hasOwn(members, other)) return true;
      return trace?.reject({ keyword: "dependentRequired", name, requirement: `${other} is required too` }) ?? false;
    });
}

function namesTest(test: Test): Test<Members> {
  return (members, trace) =>
    everyOf(Object.keys(members), trace, (name) => {
      if (test(name)) return true;
      const [cause] = trace?.path ? findViolations(test, name, trace.path) : [];
      return (cause && trace?.reject({ keyword: "propertyNames", name, requirement: cause.requirement })) ?? false;
    });
}

function propertyTest(name: string, test: Test): Test<Members> {
  return (members, trace) => !Object.hasOwn(members, name) || testMember(test, members[name] as Value, name, trace);
}

type NameFilter = (name: string, trace?: Trace) => boolean;

function chosenPropertiesTest(isChosen: NameFilter, test: Test): Test<Members> {
  return (members, trace) =>
    everyOf(
      Object.keys(members),
      trace,
      (name) => !isChosen(name, trace) || testMember(test, members[name] as Value, name, trace),
    );
}

/** If the schema for the remaining properties is `false`, it is their names that are wrong, and not their values. */
function restTest(
  schema: Schema,
  keyword: "additionalProperties" | "unevaluatedProperties",
  compiler: Compiler,
  isRest: NameFilter,
): OptionalTest<Members> {
  const rest = schema[keyword];
  if (!rest) return undefined;
  if (!rest.not || Object.keys(rest.not).length > 0) return chosenPropertiesTest(isRest, compiler.test(rest));
  return (members, trace) =>
    everyOf(Object.keys(members), trace, (name) => {
      if (!isRest(name, trace)) return true;
      trace?.evaluated.add(name);
      return trace?.reject({ keyword, name, requirement: "is not allowed" }) ?? false;
    });
}
