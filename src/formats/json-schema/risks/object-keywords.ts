import { arrayItems, asString } from "../../../text/json-tree.js";
import { DEPENDENCY_KEYWORDS } from "../schema/semantics/keywords.js";
import { Conjunction, inPlaceSubschemas, stringsIn } from "./conjunction.js";
import { type KeywordComparison, onlyFor, type UnmetConstraint } from "./constraint.js";
import { includesPattern } from "./pattern-inclusion.js";
import { hasValues, isMap, writtenProperties } from "./written-properties.js";

/** The checks of the keywords about an object's properties. */
export const objectChecks = {
  properties: onlyFor(["object"], checkProperties),
  required: onlyFor(["object"], checkRequired),
  patternProperties: onlyFor(["object"], checkPatternProperties),
  additionalProperties: onlyFor(["object"], checkOtherProperties),
  unevaluatedProperties: onlyFor(["object"], checkOtherProperties),
  propertyNames: onlyFor(["object"], checkPropertyNames),
  dependencies: onlyFor(["object"], checkDependencies),
  dependentRequired: onlyFor(["object"], checkDependencies),
  dependentSchemas: onlyFor(["object"], checkDependencies),
};

function checkProperties(comparison: KeywordComparison): UnmetConstraint[] {
  const { reader, policy, compare } = comparison;
  return reader.entries("properties").flatMap(([name, schema]) =>
    writtenProperties(comparison)
      .named(name)
      // LENIENT exists to let a reader declare a property that the writer's open object left unconstrained.
      .filter(({ subschemas }) => subschemas.length > 0 || policy !== "LENIENT")
      .flatMap((written) => compare(schema, written, { step: name })),
  );
}

function checkRequired({ value, writer, unmet }: KeywordComparison): UnmetConstraint[] {
  return arrayItems(value).flatMap((entry) => {
    const name = asString(entry);
    return name === undefined || writer.required().has(name) ? [] : unmet(entry, name);
  });
}

/** Compares each pattern's schema with all that the writer allows under the names that the pattern matches. */
function checkPatternProperties(comparison: KeywordComparison): UnmetConstraint[] {
  const { reader, compare, cutShort } = comparison;
  const properties = writtenProperties(comparison);
  const writerPatterns = properties.patterns();
  const schemasWhere = (test: (pattern: string) => boolean | undefined) =>
    writerPatterns.flatMap(([pattern, schema]) => (test(pattern) ? schema : []));
  const within = "patternProperties";

  return reader.entries("patternProperties").flatMap(([pattern, schema]) => {
    const same = schemasWhere((own) => own === pattern);
    const covering = same.length > 0 ? same : schemasWhere((own) => includesPattern(own, pattern));
    const step = `/${pattern}/`;
    const narrower = (covering.length > 0 ? [] : writerPatterns).flatMap(([own, written]) => {
      const isIncluded = includesPattern(pattern, own);
      // Whether the two patterns share names matters only if the reader's schema is the stricter one.
      if (isIncluded === undefined && compare(schema, new Conjunction([written]), { step, within }).length > 0) {
        cutShort(`/${own}/ and /${pattern}/ cannot be compared by samples, for example because of a lookaround`);
      }
      return isIncluded ? written : [];
    });
    const sources = [
      ...(covering.length > 0 ? [new Conjunction(covering)] : properties.others()),
      ...narrower.map((own) => new Conjunction([own])),
    ];
    const names = properties.names().filter((name) => reader.patternSchemas(name).includes(schema));
    return [
      ...sources.flatMap((source) => compare(schema, source, { step, within })),
      ...names.flatMap((name) =>
        properties.named(name).flatMap((each) => compare(schema, each, { step: name, within })),
      ),
    ];
  });
}

const MATCHES_ANY_NAME = /^(\^?\.[*+]\$?|\^?\.?)$/;

/**
 * `additionalProperties` applies to the names that its own subschema does not cover, and `unevaluatedProperties` to
 * those that none of the in-place subschemas covers either.
 */
function checkOtherProperties(comparison: KeywordComparison): UnmetConstraint[] {
  const { reader, keyword, writer, policy, compare } = comparison;
  const schema = reader.child(keyword);
  const isUnevaluated = keyword === "unevaluatedProperties";
  const owners = isUnevaluated ? inPlaceSubschemas(reader) : [reader];
  if (isUnevaluated && owners.some((owner) => owner.get("additionalProperties"))) return [];
  const patterns = owners.flatMap((owner) => owner.entries("patternProperties").map(([pattern]) => pattern));
  if (patterns.some((pattern) => MATCHES_ANY_NAME.test(pattern))) return [];

  const properties = writtenProperties(comparison);
  const fromPatterns = properties
    .patterns()
    .filter(([own]) => !patterns.includes(own) && !patterns.some((pattern) => includesPattern(pattern, own)))
    .flatMap(([pattern, own]) =>
      compare(schema, new Conjunction([own]), { step: `/${pattern}/`, within: "patternProperties" }),
    );
  // LENIENT allows closing an object, and constraining the other properties for the first time.
  if (policy === "LENIENT" && (schema?.isFalse || writer.otherProperties().subschemas.length === 0))
    return fromPatterns;

  const isCovered = (name: string): boolean => owners.some((owner) => owner.propertySchemas(name).length > 0);
  const uncovered = properties.names().filter((name) => !isCovered(name));
  return [
    ...fromPatterns,
    ...properties.others().flatMap((others) => compare(schema, others, { step: "*" })),
    ...uncovered.flatMap((name) => properties.named(name).flatMap((each) => compare(schema, each, { step: name }))),
  ];
}

/** A closed writer has a known list of names, which are compared one by one. Any other writer may use any string. */
function checkPropertyNames(comparison: KeywordComparison): readonly UnmetConstraint[] {
  const { reader, writer, compare } = comparison;
  const properties = writtenProperties(comparison);
  const schema = reader.child("propertyNames");
  const own = writer.subschemas.map((subschema) => subschema.child("propertyNames"));
  const compareWith = (names: Conjunction) => compare(schema, names, { step: "(names)", within: "propertyNames" });
  const isClosed = !isMap(properties) && writer.all("patternProperties").length === 0;
  if (!isClosed || !schema) return compareWith(new Conjunction(own, { kind: "string" }));
  return properties
    .names()
    .flatMap((name) => compareWith(new Conjunction(own, { value: { ...schema.json, kind: "string", value: name } })));
}

/** A dependency is a list of names or a schema, and applies to the objects that have its trigger property. */
function checkDependencies(comparison: KeywordComparison): UnmetConstraint[] {
  const { reader, keyword, writer, compare, unmet } = comparison;
  return reader.entries(keyword).flatMap(([trigger, dependency]) => {
    if (!writtenProperties(comparison).named(trigger).some(hasValues)) return [];
    const own = writer.subschemas.flatMap((subschema) =>
      DEPENDENCY_KEYWORDS.flatMap((each) => subschema.entry(each, trigger) ?? []),
    );
    const triggered = writer.and(...own);
    if (dependency.json.kind !== "array") return compare(dependency, triggered);
    const present = new Set([trigger, ...triggered.required(), ...own.flatMap(({ json }) => stringsIn(json))]);
    return stringsIn(dependency.json).every((name) => present.has(name)) ? [] : unmet(dependency.json);
  });
}
