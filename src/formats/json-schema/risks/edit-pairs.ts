import type { BeforeAfter } from "../../../compat/diagnostic.js";
import { childPath, ROOT_PATH } from "../../../compat/outline.js";
import { findRenames, type Member } from "../../../compat/renames/index.js";
import type { TagPatterns } from "../../../compat/tag-patterns.js";
import { groupBy } from "../../../text/collections.js";
import { asString, memberSpan } from "../../../text/json-tree.js";
import type { Span } from "../../../text/source.js";
import type { Subschema } from "../schema/semantics/subschema.js";
import { pairAlternatives } from "./alternatives.js";
import { Conjunction } from "./conjunction.js";

/** A place in a message, in one version. */
export interface Place {
  /** The name of the property that it is, or is an item of. */
  readonly name: string;
  readonly span: Span;
  readonly value: Conjunction;
  /** The metadata's patterns, after the place's full name: `$.lines[0].sku`. */
  readonly patterns: TagPatterns;
}

/** What the author takes for the same place in two versions. */
export interface PlaceEdit extends BeforeAfter<Place> {
  readonly path: string;
}

export interface ObjectEdit extends PlaceEdit {
  readonly properties: BeforeAfter<readonly Place[]>;
  /** The properties of both versions, under whatever names, in their new order. */
  readonly kept: readonly PlaceEdit[];
}

export interface EditPairs {
  readonly places: PlaceEdit[];
  readonly objects: ObjectEdit[];
}

/** A definition that several properties share is entered once, unless the metadata tells those properties apart. */
export function pairEdits(roots: BeforeAfter<Subschema>, tags: BeforeAfter<TagPatterns>): EditPairs {
  const toRoot = (root: Subschema, patterns: TagPatterns): Place => {
    return { name: "", span: root.json, value: new Conjunction([root]), patterns: patterns.after("$") };
  };
  const places = [
    { before: toRoot(roots.before, tags.before), after: toRoot(roots.after, tags.after), path: ROOT_PATH },
  ];
  const objects: ObjectEdit[] = [];
  const visited = new Set<string>();

  // The list grows while it is walked, so a long chain of definitions needs no recursion.
  for (const place of places) {
    for (const values of pairAlternatives({ before: place.before.value, after: place.after.value })) {
      const [before, after] = [
        { ...place.before, value: values.before },
        { ...place.after, value: values.after },
      ];
      const key = [before, after].map(({ value, patterns }) => `${value.contentKey()} ${patterns.key}`).join();
      if (visited.has(key)) continue;
      visited.add(key);
      const object = pairProperties({ before, after, path: place.path });
      objects.push(object);
      for (const child of [...object.kept, ...pairContents(object)]) places.push(child);
    }
  }
  return { places, objects };
}

function pairProperties(edit: PlaceEdit): ObjectEdit {
  const properties = { before: listProperties(edit.before), after: listProperties(edit.after) };
  const oldByName = new Map(properties.before.map((place) => [place.name, place]));
  const newNames = new Set(properties.after.map(({ name }) => name));
  const { renames } = findRenames(toMembers(properties.before, newNames), toMembers(properties.after, oldByName));
  const renamed = new Map(renames.map(({ before, after }) => [after.place, before.place]));
  const kept = properties.after.flatMap((after) => {
    const before = oldByName.get(after.name) ?? renamed.get(after);
    return before ? { before, after, path: childPath(edit.path, after.name) } : [];
  });
  return { ...edit, properties, kept };
}

function listProperties({ value, patterns }: Place): Place[] {
  const entries = value.subschemas.flatMap((subschema) => subschema.entries("properties"));
  return [...groupBy(entries, ([name]) => name)].flatMap(([name, declared]) => {
    return (
      toPlace(
        name,
        declared.map(([, schema]) => schema),
        patterns.after(`.${name}`),
      ) ?? []
    );
  });
}

function toMembers(places: readonly Place[], others: { has(name: string): boolean }): (Member & { place: Place })[] {
  return places.map((place) => {
    const [{ name }, value] = [place, place.value.withoutNull()];
    const type = `${value.kinds().filter((kind) => kind !== "null")}`;
    return { place, name, type, doc: asString(value.all("description")[0]), isKept: others.has(name) };
  });
}

/** The items of an array, and the values of a map. */
function pairContents({ before, after, path }: PlaceEdit): PlaceEdit[] {
  const pair = (step: string, fullStep: string, pick: (subschema: Subschema) => Subschema | undefined): PlaceEdit[] => {
    const [old, current] = [before, after].map(({ name, value, patterns }) =>
      toPlace(
        name,
        value.subschemas.flatMap((each) => pick(each) ?? []),
        patterns.after(fullStep),
      ),
    );
    return old && current ? [{ before: old, after: current, path: childPath(path, step) }] : [];
  };
  const length = Math.max(0, ...before.value.subschemas.map((each) => each.tuple().length));
  return [
    ...Array.from({ length }, (_, index) => pair(`[${index}]`, `[${index}]`, (each) => each.tuple()[index])).flat(),
    ...pair("[]", `[${length}]`, (each) => each.restItems()),
    ...pair("*", ".*", (each) => each.child("additionalProperties")),
  ];
}

function toPlace(name: string, schemas: readonly Subschema[], patterns: TagPatterns): Place | undefined {
  const [first] = schemas;
  return first && !first.isFalse
    ? { name, span: memberSpan(first.json), value: new Conjunction(schemas), patterns }
    : undefined;
}
