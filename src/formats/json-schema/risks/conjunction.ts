import { once } from "../../../text/collections.js";
import { printJson } from "../../../text/json-print.js";
import { arrayItems, asString, type JsonNode, objectMembers } from "../../../text/json-tree.js";
import { DEPENDENCY_KEYWORDS, isKeyword } from "../schema/semantics/keywords.js";
import type { Subschema } from "../schema/semantics/subschema.js";

/** JSON's types, with numbers split in two so that both `integer` and `number` are sets of kinds. */
const VALUE_KINDS = ["null", "boolean", "integer", "fraction", "string", "array", "object"] as const;
export type ValueKind = (typeof VALUE_KINDS)[number];

/**
 * The branches of sibling `anyOf` and `oneOf` lists multiply, so only this many lists are split into branches.
 * A list that is left whole makes the writer seem to allow more than it does, which can add a finding. The one check
 * for which it can also hide a finding, that of `oneOf`, reports the limit.
 */
export const MAX_SPLIT_LISTS = 4;

/** Restricts a conjunction to one of its cases. */
interface Narrowing {
  readonly kind?: ValueKind;
  readonly value?: JsonNode;
  /** The `anyOf` and `oneOf` lists that were split already: one branch of each is among the subschemas. */
  readonly splitLists?: readonly JsonNode[];
}

/** The values that match several subschemas at once. With no subschemas, that is every value. */
export class Conjunction {
  /** Those that were given, with all that they include through references and `allOf`. */
  readonly subschemas: readonly Subschema[];
  /** Identifies the conjunction in a cache. */
  readonly key: string;

  constructor(
    subschemas: readonly (Subschema | undefined)[],
    private readonly narrowing: Narrowing = {},
  ) {
    const all = new Set(subschemas.filter((subschema) => subschema !== undefined));
    for (const subschema of all) for (const conjunct of subschema.conjuncts()) all.add(conjunct);
    this.subschemas = [...all];
    this.key = this.keyFor(this.subschemas);
  }

  /** Like `key`, but the same for every `$ref` to one definition, since it leaves out what constrains nothing itself. */
  contentKey(): string {
    const constrains = ({ isFalse, keywords }: Subschema): boolean =>
      isFalse || [...keywords.keys()].some((keyword) => keyword !== "$ref" && isKeyword(keyword));
    // Some checks tell a writer that has no subschema from one whose subschemas allow everything.
    return `${this.subschemas.length > 0} ${this.keyFor(this.subschemas.filter(constrains))}`;
  }

  /** The same for conjunctions with the same properties and items, such as every optional `$ref` to one definition. */
  memberKey(): string {
    const isWrapper = (keyword: string): boolean => ["$ref", "anyOf", "oneOf"].includes(keyword) || !isKeyword(keyword);
    return this.keyFor(
      this.subschemas.filter(({ isFalse, keywords }) => isFalse || ![...keywords.keys()].every(isWrapper)),
    );
  }

  private keyFor(subschemas: readonly Subschema[]): string {
    const { kind, value, splitLists } = this.narrowing;
    return `${subschemas.map(({ id }) => id)} ${kind} ${value && equalityKey(value)} ${splitLists?.length}`;
  }

  /** Whether the subschemas alone say which values these are. */
  get isWhole(): boolean {
    const { kind, value, splitLists } = this.narrowing;
    return !kind && !value && !splitLists;
  }

  and(...subschemas: readonly (Subschema | undefined)[]): Conjunction {
    return new Conjunction([...this.subschemas, ...subschemas], this.narrowing);
  }

  /** The values of a keyword, from each subschema that has it. */
  all(keyword: string): JsonNode[] {
    return this.subschemas.flatMap((subschema) => subschema.get(keyword) ?? []);
  }

  /** All the allowed values, where an `enum` or a `const` lists them. */
  readonly values = once((): readonly JsonNode[] | undefined => {
    if (this.narrowing.value) return [this.narrowing.value];
    const [first, ...others] = [...this.all("const").map((value) => [value]), ...this.all("enum").map(arrayItems)];
    const sets = others.map((values) => new Set(values.map(equalityKey)));
    return first?.filter(
      (value) => this.declaredKinds().includes(kindOf(value)) && sets.every((set) => set.has(equalityKey(value))),
    );
  });

  /** The allowed kinds of value. Empty if the conjunction allows no value. */
  readonly kinds = once((): readonly ValueKind[] => {
    const values = this.values();
    return values ? [...new Set(values.map(kindOf))] : this.declaredKinds();
  });

  private readonly declaredKinds = once((): readonly ValueKind[] => {
    if (this.subschemas.some((subschema) => subschema.isFalse)) return [];
    const lists = this.all("type").map(kindsNamedBy);
    return VALUE_KINDS.filter(
      (kind) => kind === (this.narrowing.kind ?? kind) && lists.every((list) => list.includes(kind)),
    );
  });

  readonly required = once(() => new Set(this.all("required").flatMap(stringsIn)));

  /** The property names in `properties` and in `required`. */
  readonly propertyNames = once(
    () => new Set([...this.all("properties").flatMap((map) => [...objectMembers(map).keys()]), ...this.required()]),
  );

  property(name: string): Conjunction {
    return new Conjunction(this.subschemas.flatMap((subschema) => schemasForProperty(subschema, name)));
  }

  /** What applies to a property that no name and no pattern matches. */
  otherProperties(): Conjunction {
    return new Conjunction(
      this.subschemas.map((each) => each.child("additionalProperties") ?? each.child("unevaluatedProperties")),
    );
  }

  item(index: number): Conjunction {
    return new Conjunction(this.subschemas.map((subschema) => schemaForItem(subschema, index)));
  }

  /** One conjunction for each branch of the first `anyOf` or `oneOf` that was not split yet, if there is one. */
  branches(): Conjunction[] | undefined {
    return (this.narrowing.splitLists?.length ?? 0) < MAX_SPLIT_LISTS
      ? this.splitFirstList(this.subschemas)
      : undefined;
  }

  /** The same for the list that was added last, however many were split before. The caller must limit its own steps. */
  latestBranches(): Conjunction[] | undefined {
    return this.splitFirstList(this.subschemas.toReversed());
  }

  private splitFirstList(subschemas: readonly Subschema[]): Conjunction[] | undefined {
    const { splitLists = [] } = this.narrowing;
    for (const subschema of subschemas) {
      const list = [subschema.get("anyOf"), subschema.get("oneOf")].find((each) => each && !splitLists.includes(each));
      if (!list) continue;
      const narrowing = { ...this.narrowing, splitLists: [...splitLists, list] };
      return arrayItems(list).map((json) => new Conjunction([...this.subschemas, subschema.at(json)], narrowing));
    }
    return undefined;
  }

  /** The further subschemas that apply to some of the values: branches not yet split, clauses and dependent schemas. */
  readonly optionalSubschemas = once((): readonly Subschema[] => {
    const found = new Set(this.subschemas);
    for (const each of found) {
      const lists = (["anyOf", "oneOf"] as const).filter(
        (keyword) => !this.narrowing.splitLists?.some((list) => list === each.get(keyword)),
      );
      const clauses = (["then", "else"] as const).flatMap((keyword) => each.child(keyword) ?? []);
      const dependants = DEPENDENCY_KEYWORDS.flatMap((keyword) => each.entries(keyword).map(([, schema]) => schema));
      const branches = lists.flatMap((keyword) => each.list(keyword));
      for (const inner of [...each.conjuncts(), ...branches, ...clauses, ...dependants]) found.add(inner);
    }
    return [...found].slice(this.subschemas.length);
  });

  /** Whether one of the subschemas has a `oneOf` that was not split into its branches. */
  hasUnsplitOneOf(): boolean {
    return this.all("oneOf").some((list) => !this.narrowing.splitLists?.includes(list));
  }

  /** Unwraps an optional value, which is written as a union of `null` and one other branch. */
  withoutNull(): Conjunction {
    const [only, ...others] = this.branches()?.filter((each) => each.kinds().some((kind) => kind !== "null")) ?? [];
    return only && others.length === 0 ? only : this;
  }

  /** One conjunction for each listed value, or else for each kind of value. */
  cases(): Conjunction[] {
    const narrowings = this.values()?.map((value) => ({ value })) ?? this.kinds().map((kind) => ({ kind }));
    return narrowings.map((narrowing) => new Conjunction(this.subschemas, { ...this.narrowing, ...narrowing }));
  }
}

/** The kinds of value that the value of a `type` keyword allows. */
export function kindsNamedBy(type: JsonNode): readonly string[] {
  const names = type.kind === "array" ? stringsIn(type) : [asString(type) ?? ""];
  return names.flatMap((name) => (name === "number" ? ["integer", "fraction"] : name));
}

/** The same text for values that a validator takes as equal, such as `1` and `1.0`. */
export function equalityKey(value: JsonNode): string {
  return printJson(value, { number: (literal) => `${Number(literal)}` });
}

export function stringsIn(list: JsonNode | undefined): string[] {
  return arrayItems(list).flatMap((item) => asString(item) ?? []);
}

function kindOf(value: JsonNode): ValueKind {
  if (value.kind !== "number") return value.kind;
  return Number.isInteger(Number(value.literal)) ? "integer" : "fraction";
}

/** `unevaluatedProperties` is certain to apply only where no other subschema could evaluate the property. */
function schemasForProperty(subschema: Subschema, name: string): (Subschema | undefined)[] {
  const own = subschema.propertySchemas(name);
  if (own.length > 0) return own;
  const [additional, unevaluated] = [subschema.child("additionalProperties"), subschema.child("unevaluatedProperties")];
  if (additional || !unevaluated) return [additional];
  const mayEvaluate = (other: Subschema): boolean =>
    other.propertySchemas(name).length > 0 ||
    ["additionalProperties", "unevaluatedProperties"].some((keyword) => other.get(keyword));
  return inPlaceSubschemas(subschema).slice(1).some(mayEvaluate) ? [] : [unevaluated];
}

/** `unevaluatedItems` is certain to apply only where nothing else could evaluate the item. */
function schemaForItem(subschema: Subschema, index: number): Subschema | undefined {
  const [own, unevaluated] = [subschema.itemSchema(index), subschema.child("unevaluatedItems")];
  if (own || !unevaluated) return own;
  const mayEvaluate = (other: Subschema) =>
    other.itemSchema(index) || other.get("contains") || (other !== subschema && other.get("unevaluatedItems"));
  return inPlaceSubschemas(subschema).some(mayEvaluate) ? undefined : unevaluated;
}

/** A subschema, and every subschema that it may apply to the same value. The `unevaluated` keywords depend on them all. */
export function inPlaceSubschemas(root: Subschema): Subschema[] {
  const found = new Set([root]);
  for (const each of found) {
    const branches = [...each.list("anyOf"), ...each.list("oneOf")];
    const clauses = (["if", "then", "else"] as const).flatMap((keyword) => each.child(keyword) ?? []);
    const dependants = each.entries("dependentSchemas").map(([, schema]) => schema);
    for (const inner of [...each.conjuncts(), ...branches, ...clauses, ...dependants]) found.add(inner);
  }
  return [...found];
}
