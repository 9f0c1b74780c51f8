import { itemsOf, type JsonNode, stringOf } from "../../../text/json-tree.js";
import type { Answer, Demand, Question } from "./demand.js";
import type { Layer } from "./layer.js";
import { coversPattern } from "./pattern-reach.js";
import { namesIn, patternsMatching, restOf, Shape, tupleOf } from "./shape.js";
import { about } from "./value-keywords.js";

const properties: Answer = ({ reader, writer, policy, compare }) =>
  reader.map("properties").flatMap(([name, schema]) => {
    const written = writer.property(name);
    // To name a property that an open object left free is what the lenient policy is for.
    return written.layers.length === 0 && policy === "LENIENT" ? [] : compare(schema, written, { step: name });
  });

const required: Answer = ({ value, writer, unmet }) =>
  itemsOf(value).flatMap((entry) => {
    const name = stringOf(entry);
    return name === undefined || writer.required().has(name) ? [] : unmet(entry, name);
  });

const patternProperties: Answer = ({ reader, writer, compare }) =>
  reader.map("patternProperties").flatMap(([pattern, schema]) => {
    const own = writer.layers.flatMap((layer) => layer.map("patternProperties"));
    const same = own.filter(([other]) => other === pattern);
    const around = (same.length > 0 ? same : own.filter(([other]) => coversPattern(other, pattern))).map(
      ([, layer]) => layer,
    );
    const within = around.length > 0 ? [] : own.filter(([other]) => coversPattern(pattern, other));
    const shapes = [
      around.length > 0 ? new Shape(around) : writer.otherProperties(),
      ...within.map(([, layer]) => new Shape([layer])),
    ];
    const named = [...writer.names()].filter((name) => patternsMatching(reader, name).includes(schema));
    const zone = "patternProperties";
    return [
      ...shapes.flatMap((shape) => compare(schema, shape, { step: `/${pattern}/`, zone })),
      ...named.flatMap((name) => compare(schema, writer.property(name), { step: name, zone })),
    ];
  });

const MATCHES_ANY_NAME = /^(\^?\.[*+]\$?|\^?\.?)$/;

/** `additionalProperties` sees only its own object's names, `unevaluatedProperties` also those of its parts. */
const otherProperties: Answer = ({ reader, keyword, writer, policy, compare }) => {
  const schema = reader.child(keyword);
  const owners = keyword === "additionalProperties" ? [reader] : partsOf(reader);
  if (owners.some((owner) => owner.get("additionalProperties") && keyword !== "additionalProperties")) return [];
  const patterns = owners.flatMap((owner) => owner.map("patternProperties").map(([pattern]) => pattern));
  if (patterns.some((pattern) => MATCHES_ANY_NAME.test(pattern))) return [];

  const byPattern = writer.layers
    .flatMap((layer) => layer.map("patternProperties"))
    .filter(([pattern]) => !patterns.includes(pattern) && !patterns.some((own) => coversPattern(own, pattern)))
    .flatMap(([pattern, own]) =>
      compare(schema, new Shape([own]), { step: `/${pattern}/`, zone: "patternProperties" }),
    );
  const rest = writer.otherProperties();
  if (policy === "LENIENT" && (schema?.isFalse || rest.layers.length === 0)) return byPattern;

  const isListed = (name: string): boolean =>
    owners.some((owner) => owner.entry("properties", name) || patternsMatching(owner, name).length > 0);
  const unlisted = [...writer.names()].filter((name) => !isListed(name));
  return [
    ...byPattern,
    ...compare(schema, rest, { step: "*" }),
    ...unlisted.flatMap((name) => compare(schema, writer.property(name), { step: name })),
  ];
};

/** A subschema, and all that may be applied to the same value through it. */
function partsOf(reader: Layer): Layer[] {
  const parts = new Set([reader]);
  for (const part of parts) {
    const clauses = ["if", "then", "else"].flatMap((keyword) => part.child(keyword) ?? []);
    const dependants = part.map("dependentSchemas").map(([, schema]) => schema);
    for (const inner of [
      ...part.conjuncts(),
      ...part.list("anyOf"),
      ...part.list("oneOf"),
      ...clauses,
      ...dependants,
    ]) {
      parts.add(inner);
    }
  }
  return [...parts];
}

const propertyNames: Answer = ({ reader, writer, compare }) => {
  const schema = reader.child("propertyNames");
  const own = writer.layers.map((layer) => layer.child("propertyNames"));
  const against = (names: Shape): readonly Demand[] =>
    compare(schema, names, { step: "(names)", zone: "propertyNames" });
  const isClosed = writer.otherProperties().kinds().length === 0 && writer.all("patternProperties").length === 0;
  if (!isClosed || !schema) return against(new Shape(own, { kind: "string" }));
  const place = schema.json;
  return [...writer.names()].flatMap((name) =>
    against(new Shape(own, { value: { ...place, kind: "string", value: name } })),
  );
};

const DEPENDENCIES = ["dependencies", "dependentRequired", "dependentSchemas"];

const dependencies: Answer = ({ reader, keyword, writer, compare, unmet }) =>
  reader.map(keyword).flatMap(([trigger, schema]) => {
    if (writer.property(trigger).kinds().length === 0) return [];
    const own = writer.layers.flatMap((layer) => DEPENDENCIES.flatMap((each) => layer.entry(each, trigger) ?? []));
    const promise = writer.and(...own);
    if (schema.json.kind !== "array") return compare(schema, promise);
    const promised = new Set([trigger, ...promise.required(), ...own.flatMap(({ json }) => namesIn(json))]);
    return namesIn(schema.json).every((name) => promised.has(name)) ? [] : unmet(schema.json);
  });

const tuple = ({ reader, writer, compare }: Question): Demand[] =>
  tupleOf(reader).flatMap((schema, index) =>
    index < mostItems(writer) ? compare(schema, writer.item(index), { step: `[${index}]` }) : [],
  );

function otherItems(schema: Layer | undefined, from: number, { writer, compare }: Question): Demand[] {
  const last = Math.max(from, ...writer.layers.map((layer) => tupleOf(layer).length));
  const indexes = Array.from({ length: last - from + 1 }, (_, offset) => from + offset);
  return indexes.flatMap((index) =>
    index < mostItems(writer) ? compare(schema, writer.item(index), { step: "[]" }) : [],
  );
}

const items: Answer = (question) => {
  const { reader, keyword, value } = question;
  if (value.kind === "array") return tuple(question);
  const schema = reader.child(keyword);
  if (keyword !== "unevaluatedItems") {
    return schema === restOf(reader) ? otherItems(schema, tupleOf(reader).length, question) : [];
  }
  const parts = partsOf(reader);
  if (parts.some((part) => restOf(part) ?? part.get("contains"))) return [];
  return otherItems(schema, Math.max(...parts.map((part) => tupleOf(part).length)), question);
};

function mostItems(writer: Shape): number {
  return Math.min(...writer.all("maxItems").map((bound) => countOf(bound, Infinity)));
}

function countOf(bound: JsonNode | undefined, otherwise: number): number {
  return bound?.kind === "number" ? Number(bound.literal) : otherwise;
}

const contains: Answer = ({ reader, writer, compare, unmet }) => {
  const [least, most] = [reader.get("minContains"), reader.get("maxContains")];
  const owner = writer.layers.find((layer) => layer.get("contains"));
  const promised = owner
    ? countOf(owner.get("minContains"), 1)
    : Math.max(0, ...writer.all("minItems").map((bound) => countOf(bound, 0)));
  const tooMany = countOf(most, Infinity) < Math.min(countOf(owner?.get("maxContains"), Infinity), mostItems(writer));
  const counts = [...(countOf(least, 1) > promised ? unmet(least) : []), ...(tooMany ? unmet(most) : [])];
  if (counts.length > 0 || countOf(least, 1) === 0) return counts;
  return compare(reader.child("contains"), writer.item(0).and(owner?.child("contains")), {
    step: "[]",
    zone: "contains",
  });
};

const OF_OBJECTS = {
  properties,
  required,
  patternProperties,
  additionalProperties: otherProperties,
  unevaluatedProperties: otherProperties,
  propertyNames,
  dependencies,
  dependentRequired: dependencies,
  dependentSchemas: dependencies,
};
const OF_ARRAYS = { items, prefixItems: items, additionalItems: items, unevaluatedItems: items, contains };

export const memberKeywords: readonly (readonly [string, Answer])[] = [
  ...Object.entries(OF_OBJECTS).map(([keyword, answer]) => [keyword, about(["object"], answer)] as const),
  ...Object.entries(OF_ARRAYS).map(([keyword, answer]) => [keyword, about(["array"], answer)] as const),
];
