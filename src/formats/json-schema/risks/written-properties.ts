import { getOrCompute, groupByEach, once } from "../../../text/collections.js";
import { DEPENDENCY_KEYWORDS, isKeyword } from "../schema/semantics/keywords.js";
import type { Subschema } from "../schema/semantics/subschema.js";
import { type Conjunction, stringsIn } from "./conjunction.js";

/** The properties that the writer's objects can have. A list of conjunctions holds alternatives, and may be empty. */
export interface WrittenProperties {
  names(): string[];
  patterns(): [pattern: string, schema: Subschema][];
  /** The values under one name. */
  named(name: string): Conjunction[];
  /** The values under the names that `names` and `patterns` leave out. */
  others(): Conjunction[];
}

export function writtenProperties({
  writer,
  writesOnlyDeclared,
}: {
  readonly writer: Conjunction;
  readonly writesOnlyDeclared?: boolean;
}): WrittenProperties {
  return writesOnlyDeclared ? declaredProperties(writer) : allowedProperties(writer);
}

/** Whether there can be further properties than those that have a name in the schema. */
export function isMap(properties: WrittenProperties): boolean {
  return properties.patterns().length > 0 || properties.others().some(hasValues);
}

export function hasValues(conjunction: Conjunction): boolean {
  return conjunction.kinds().length > 0;
}

function allowedProperties(writer: Conjunction): WrittenProperties {
  return {
    names: () => [...writer.propertyNames()],
    patterns: () => listPatterns(writer.subschemas),
    named: (name) => [writer.property(name)],
    others: () => [writer.otherProperties()],
  };
}

const declared = new WeakMap<Conjunction, WrittenProperties>();

/** What a producer writes if it keeps to the properties that its schema declares, in any branch or clause. */
export function declaredProperties(writer: Conjunction): WrittenProperties {
  return getOrCompute(declared, writer, () => {
    const optional = writer.optionalSubschemas();
    const all = [...writer.subschemas, ...optional];
    const byName = groupByEach(all, listNames);
    const withPatterns = all.filter((each) => each.get("patternProperties"));
    const mapValues = once(() => all.flatMap((each) => findMapValues(each) ?? []));
    const narrow = (values: Conjunction, schemas: readonly Subschema[]) => schemas.map((each) => values.and(each));
    return {
      names: () => [...byName.keys()],
      patterns: () => listPatterns(all),
      named(name) {
        const values = writer.property(name);
        if (writer.subschemas.some((each) => each.propertySchemas(name).length > 0)) return [values];
        const owners = new Set([...(byName.get(name) ?? []), ...withPatterns]);
        const schemas = [...[...owners].flatMap((each) => each.propertySchemas(name)), ...mapValues()];
        // A name that has no schema may have any value.
        return schemas.length === 0 && byName.has(name) ? [values] : narrow(values, schemas);
      },
      others() {
        if (writer.subschemas.some((each) => Number(each.bound("maxProperties")?.limit.literal) === 0)) return [];
        // An object that declares nothing is free-form, and may hold any property.
        const isFreeForm = byName.size + withPatterns.length + mapValues().length === 0;
        const values = writer.otherProperties();
        return isFreeForm && !all.some((each) => each.get("properties")) ? [values] : narrow(values, mapValues());
      },
    };
  });
}

/** A schema also declares the names that its dependencies and its condition speak of. */
function listNames(subschema: Subschema): string[] {
  const dependencies = DEPENDENCY_KEYWORDS.flatMap((keyword) => subschema.entries(keyword));
  const condition = subschema.child("if");
  return [
    ...subschema.entries("properties").map(([name]) => name),
    ...stringsIn(subschema.get("required")),
    ...dependencies.flatMap(([trigger, { json }]) => [trigger, ...stringsIn(json)]),
    ...(condition ? listNames(condition) : []),
  ];
}

function listPatterns(subschemas: readonly Subschema[]): [string, Subschema][] {
  return subschemas.flatMap((subschema) => subschema.entries("patternProperties"));
}

/** A schema for the other properties declares them, as a map's values. `true` and `{}` merely leave the object open. */
function findMapValues(subschema: Subschema): Subschema | undefined {
  const schema = subschema.child("additionalProperties") ?? subschema.child("unevaluatedProperties");
  return schema && [...schema.keywords.keys()].some(isKeyword) ? schema : undefined;
}
