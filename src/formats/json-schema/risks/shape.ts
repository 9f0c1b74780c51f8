import { once } from "../../../text/collections.js";
import { printJson } from "../../../text/json-print.js";
import { itemsOf, type JsonNode, membersOf, stringOf } from "../../../text/json-tree.js";
import type { Layer } from "./layer.js";
import { matches } from "./pattern-reach.js";

/** JSON's types, with numbers cut in two so that `integer` is a set of them too. */
const KINDS = ["null", "boolean", "integer", "fraction", "string", "array", "object"] as const;
export type Kind = (typeof KINDS)[number];

/** Lists of alternatives that stand side by side multiply. Those after this many are left whole. */
const MAX_CHOICES = 4;

interface Narrowing {
  readonly kind?: Kind;
  readonly value?: JsonNode;
  /** The `anyOf` and `oneOf` lists of which a branch is among the layers already. */
  readonly chosen?: readonly JsonNode[];
}

/** The values that meet several subschemas at once. With no layers, that is every value. */
export class Shape {
  readonly layers: readonly Layer[];
  readonly key: string;

  constructor(
    layers: readonly (Layer | undefined)[],
    private readonly narrowing: Narrowing = {},
  ) {
    const all = new Set(layers.filter((layer) => layer !== undefined));
    for (const layer of all) for (const conjunct of layer.conjuncts()) all.add(conjunct);
    this.layers = [...all];
    const { kind, value, chosen } = narrowing;
    this.key = `${this.layers.map(({ id }) => id)} ${kind} ${value && keyOf(value)} ${chosen?.length}`;
  }

  and(...layers: readonly (Layer | undefined)[]): Shape {
    return new Shape([...this.layers, ...layers], this.narrowing);
  }

  all(keyword: string): JsonNode[] {
    return this.layers.flatMap((layer) => layer.get(keyword) ?? []);
  }

  /** All its values, where an `enum` or a `const` lists them. */
  readonly values = once((): readonly JsonNode[] | undefined => {
    if (this.narrowing.value) return [this.narrowing.value];
    const [first, ...others] = [...this.all("const").map((value) => [value]), ...this.all("enum").map(itemsOf)];
    const sets = others.map((values) => new Set(values.map(keyOf)));
    return first?.filter(
      (value) => this.declared().includes(kindOf(value)) && sets.every((set) => set.has(keyOf(value))),
    );
  });

  /** Empty for a shape that no value has. */
  readonly kinds = once((): readonly Kind[] => {
    const values = this.values();
    return values ? [...new Set(values.map(kindOf))] : this.declared();
  });

  private readonly declared = once((): readonly Kind[] => {
    if (this.layers.some((layer) => layer.isFalse)) return [];
    const lists = this.all("type").map(kindsNamedBy);
    return KINDS.filter((kind) => kind === (this.narrowing.kind ?? kind) && lists.every((list) => list.includes(kind)));
  });

  readonly required = once(() => new Set(this.all("required").flatMap(namesIn)));

  /** The properties that it names, in `properties` or in `required`. */
  readonly names = once(
    () => new Set([...this.all("properties").flatMap((map) => [...membersOf(map).keys()]), ...this.required()]),
  );

  property(name: string): Shape {
    return new Shape(this.layers.flatMap((layer) => governing(layer, name)));
  }

  /** What holds for a property that neither a name nor a pattern mentions. */
  otherProperties(): Shape {
    const rests = this.layers.map(
      (layer) => layer.child("additionalProperties") ?? layer.child("unevaluatedProperties"),
    );
    return new Shape(rests);
  }

  item(index: number): Shape {
    return new Shape(
      this.layers.map((layer) => tupleOf(layer)[index] ?? restOf(layer) ?? layer.child("unevaluatedItems")),
    );
  }

  /** One shape for each branch of its first `anyOf` or `oneOf` that is still to be chosen from. */
  branches(): Shape[] | undefined {
    const { chosen = [] } = this.narrowing;
    for (const layer of chosen.length < MAX_CHOICES ? this.layers : []) {
      const list = [layer.get("anyOf"), layer.get("oneOf")].find((each) => each && !chosen.includes(each));
      if (!list) continue;
      const narrowing = { ...this.narrowing, chosen: [...chosen, list] };
      return itemsOf(list).map((json) => new Shape([...this.layers, layer.at(json)], narrowing));
    }
    return undefined;
  }

  /** The one alternative beside `null`, which is how an optional value is written. */
  withoutNull(): Shape {
    const [only, ...others] = this.branches()?.filter((each) => each.kinds().some((kind) => kind !== "null")) ?? [];
    return only && others.length === 0 ? only : this;
  }

  /** One shape for each listed value, or else for each type. */
  cases(): Shape[] {
    const narrowings = this.values()?.map((value) => ({ value })) ?? this.kinds().map((kind) => ({ kind }));
    return narrowings.map((narrowing) => new Shape(this.layers, { ...this.narrowing, ...narrowing }));
  }
}

export function kindsNamedBy(type: JsonNode): readonly string[] {
  const names = type.kind === "array" ? namesIn(type) : [stringOf(type) ?? ""];
  return names.flatMap((name) => (name === "number" ? ["integer", "fraction"] : name));
}

function kindOf(value: JsonNode): Kind {
  if (value.kind !== "number") return value.kind;
  return Number.isInteger(Number(value.literal)) ? "integer" : "fraction";
}

/** Equal for the values that a validator takes as equal, such as `1` and `1.0`. */
export function keyOf(value: JsonNode): string {
  return printJson(value, { number: (literal) => `${Number(literal)}` });
}

export function namesIn(list: JsonNode | undefined): string[] {
  return itemsOf(list).flatMap((item) => stringOf(item) ?? []);
}

export function patternsMatching(layer: Layer, name: string): Layer[] {
  return layer.map("patternProperties").flatMap(([pattern, schema]) => (matches(pattern, name) ? schema : []));
}

function governing(layer: Layer, name: string): (Layer | undefined)[] {
  const [listed, matching] = [layer.entry("properties", name), patternsMatching(layer, name)];
  if (listed || matching.length > 0) return [listed, ...matching];
  const standsAlone = ["$ref", "allOf", "anyOf", "oneOf", "if"].every((keyword) => !layer.get(keyword));
  return [layer.child("additionalProperties") ?? (standsAlone ? layer.child("unevaluatedProperties") : undefined)];
}

export function tupleOf(layer: Layer): Layer[] {
  return layer.list(layer.get("prefixItems") ? "prefixItems" : "items");
}

/** The schema of the items after the tuple. */
export function restOf(layer: Layer): Layer | undefined {
  return layer.child(layer.get("items")?.kind === "array" ? "additionalItems" : "items");
}
