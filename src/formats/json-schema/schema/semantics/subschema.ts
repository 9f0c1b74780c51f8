import type { Unit } from "../../../../compat/format.js";
import { getOrCompute } from "../../../../text/collections.js";
import {
  arrayItems,
  asString,
  getMember,
  type JsonNode,
  type JsonNumber,
  objectMembers,
} from "../../../../text/json-tree.js";
import type { Source } from "../../../../text/source.js";
import type { JsonSchemaDocument } from "../document.js";
import type { Keywords } from "../model.js";
import { resolveAsValidator, type Target } from "../references.js";
import { compilePattern, type Matcher } from "../regex.js";
import { findDocument, findSharedImport, type SharedImport } from "../unit-index.js";
import { isStandardFormat } from "./formats.js";
import {
  isIgnored,
  isKeyword,
  isMalformed,
  type Keyword,
  lacksCompanion,
  REFERENCE_KEYWORDS,
  type ValidatedDraft,
  validatedDraftAt,
} from "./keywords.js";

/**
 * `serializer` is what a schema means. `permissive` also applies the keywords that the schema's draft ignores, as some
 * validators do; it serves only to point such keywords out.
 */
export type Reading = "serializer" | "permissive";

/** What the subschemas of one schema share, in one reading. */
interface Shared {
  readonly unit: Unit<JsonSchemaDocument>;
  readonly reading: Reading;
  readonly subschemas: Map<JsonNode, Subschema>;
  readonly files: Map<Source, Pick<Subschema, "draft" | "sharedImport">>;
  readonly targets: Map<JsonNode, Target>;
  readonly matchers: Map<string, Matcher | undefined>;
}

export interface Bound {
  readonly limit: JsonNumber;
  readonly isExclusive: boolean;
}

const roots: Record<Reading, WeakMap<Unit<JsonSchemaDocument>, Subschema>> = {
  serializer: new WeakMap(),
  permissive: new WeakMap(),
};

/** One subschema, as a validator sees it: a keyword that is not in force is absent from every accessor. */
export class Subschema {
  private static count = 0;
  readonly id = Subschema.count++;
  readonly draft: ValidatedDraft;
  /** Set in an import that other schemas may have too. */
  readonly sharedImport: SharedImport | undefined;
  /** The keywords in force and the annotations, in the order in which they are written. */
  readonly keywords: Keywords;

  private constructor(
    readonly json: JsonNode,
    private readonly shared: Shared,
  ) {
    shared.subschemas.set(json, this);
    const file = getOrCompute(shared.files, json.source, () => ({
      draft: validatedDraftAt(json, shared.unit),
      sharedImport: findSharedImport(json, shared.unit),
    }));
    this.draft = file.draft;
    this.sharedImport = file.sharedImport;
    const written = objectMembers(json);
    const isDropped = ([key, value]: readonly [string, JsonNode]): boolean =>
      isKeyword(key) &&
      (lacksCompanion(key, written) ||
        isMalformed(key, value) ||
        (shared.reading === "serializer" && this.isIgnored(key)));
    this.keywords = [...written].some(isDropped) ? new Map([...written].filter((entry) => !isDropped(entry))) : written;
  }

  static root(unit: Unit<JsonSchemaDocument>, reading: Reading = "serializer"): Subschema {
    return getOrCompute(roots[reading], unit, () => {
      const shared = {
        unit,
        reading,
        subschemas: new Map(),
        files: new Map(),
        targets: new Map(),
        matchers: new Map(),
      };
      return new Subschema(unit.root.root, shared);
    });
  }

  /** The subschema at another node of the same schema. One node always gives the same object. */
  at(json: JsonNode): Subschema {
    return this.shared.subschemas.get(json) ?? new Subschema(json, this.shared);
  }

  get unit(): Unit<JsonSchemaDocument> {
    return this.shared.unit;
  }

  get reading(): Reading {
    return this.shared.reading;
  }

  get isFalse(): boolean {
    return this.json.kind === "boolean" && !this.json.value;
  }

  /** Whether the serializer ignores a keyword here. Only the permissive reading has such keywords. */
  isIgnored(keyword: Keyword): boolean {
    return isIgnored(keyword, objectMembers(this.json), this.draft);
  }

  get(keyword: string): JsonNode | undefined {
    return this.keywords.get(keyword);
  }

  /** The value of a keyword that holds one subschema, such as `not`. */
  child(keyword: Keyword): Subschema | undefined {
    const json = this.get(keyword);
    return json?.kind === "object" || json?.kind === "boolean" ? this.at(json) : undefined;
  }

  /** The items of a keyword that holds a list of subschemas, such as `anyOf`. */
  list(keyword: Keyword): Subschema[] {
    return arrayItems(this.get(keyword)).map((json) => this.at(json));
  }

  /** The entries of a keyword that maps names to subschemas, such as `properties`. */
  entries(keyword: Keyword): [name: string, subschema: Subschema][] {
    return [...objectMembers(this.get(keyword))].map(([name, json]) => [name, this.at(json)]);
  }

  entry(keyword: Keyword, name: string): Subschema | undefined {
    const json = getMember(this.get(keyword), name);
    return json && this.at(json);
  }

  /** Where a reference keyword leads. For a dynamic one this is only its address, from which dynamic-scope.ts goes on. */
  resolve(keyword: Keyword): Target | undefined {
    const ref = this.get(keyword);
    if (ref?.kind !== "string") return undefined;
    return getOrCompute(this.shared.targets, ref, () => resolveAsValidator(ref, this.unit));
  }

  /** The subschema that a reference keyword leads to. A meta-schema has none. */
  target(keyword: Keyword): Subschema | undefined {
    const target = this.resolve(keyword);
    return target?.kind === "found" ? this.at(target.node) : undefined;
  }

  /** The dynamic anchors of the schema resource that this subschema is in, by name. */
  dynamicAnchors(): ReadonlyMap<string, JsonNode> {
    return findDocument(this.json, this.unit).dynamicAnchors.get(this.json) ?? new Map();
  }

  targets(): Subschema[] {
    return REFERENCE_KEYWORDS.flatMap((keyword) => this.target(keyword) ?? []);
  }

  /** The subschemas that a value must match as well: the targets of references, and the members of `allOf`. */
  conjuncts(): Subschema[] {
    return [...this.targets(), ...this.list("allOf")];
  }

  /**
   * The bound that a keyword such as `minimum` or `maxItems` sets. Draft 4 writes an exclusive bound as `minimum` with
   * the flag `"exclusiveMinimum": true`; both of its keywords give that bound.
   */
  bound(keyword: Keyword): Bound | undefined {
    const isSet = (flag: JsonNode | undefined): boolean => flag?.kind === "boolean" && flag.value;
    const written = this.get(keyword);
    if (keyword === "exclusiveMinimum" || keyword === "exclusiveMaximum") {
      const limit = isSet(written) ? this.get(keyword === "exclusiveMinimum" ? "minimum" : "maximum") : written;
      return limit?.kind === "number" ? { limit, isExclusive: true } : undefined;
    }
    const flag = keyword === "minimum" ? "exclusiveMinimum" : keyword === "maximum" ? "exclusiveMaximum" : undefined;
    if (written?.kind !== "number") return undefined;
    return { limit: written, isExclusive: flag !== undefined && isSet(this.get(flag)) };
  }

  /** The format that a producer promises, whether or not it is asserted. `undefined` for one that no draft defines. */
  format(): string | undefined {
    const format = asString(this.get("format"));
    return format !== undefined && isStandardFormat(format) ? format : undefined;
  }

  /** Whether a message is held to `format` here. From 2019-09 it is only an annotation, for Confluent's serializer too. */
  assertsFormat(): boolean {
    return this.draft <= 7 && this.format() !== undefined;
  }

  /** The schemas of an array's leading items: `prefixItems`, or up to draft 7 a list in `items`. */
  tuple(): Subschema[] {
    return this.list(this.get("prefixItems") ? "prefixItems" : "items");
  }

  /** The schema of the items after the tuple: `items`, or `additionalItems` where `items` is the tuple. */
  restItems(): Subschema | undefined {
    return this.child("additionalItems") ?? this.child("items");
  }

  /** The schema of one item, leaving `unevaluatedItems` aside. */
  itemSchema(index: number): Subschema | undefined {
    return this.tuple()[index] ?? this.restItems();
  }

  /** How many items must match `contains`. */
  containsRange(): { readonly min: number; readonly max: number } {
    const count = (keyword: Keyword, otherwise: number) => Number(this.bound(keyword)?.limit.literal ?? otherwise);
    return { min: count("minContains", 1), max: count("maxContains", Infinity) };
  }

  /** The schemas that `properties` and `patternProperties` give a name. With none, `additionalProperties` applies. */
  propertySchemas(name: string): Subschema[] {
    const listed = this.entry("properties", name);
    return [...(listed ? [listed] : []), ...this.patternSchemas(name)];
  }

  patternSchemas(name: string): Subschema[] {
    return this.entries("patternProperties").flatMap(([pattern, schema]) =>
      this.matches(pattern, name) ? schema : [],
    );
  }

  /** The patterns, anywhere in the schema, that were asked about a name and could give no answer. */
  failedPatterns(): string[] {
    return [...this.shared.matchers].flatMap(([pattern, matcher]) => (matcher ? [] : pattern));
  }

  /** A pattern that cannot run here, or that has once run out of time, matches nothing. */
  private matches(pattern: string, name: string): boolean {
    const { matchers } = this.shared;
    const isMatch = getOrCompute(matchers, pattern, () => compilePattern(pattern))?.(name);
    if (isMatch === undefined) matchers.set(pattern, undefined);
    return isMatch ?? false;
  }
}

const hasIgnoredKeywords = new WeakMap<SharedImport, boolean>();

/** Whether the two readings of a schema can differ. It may be true needlessly, as for a property named `const`. */
export function mayHaveIgnoredKeywords(unit: Unit<JsonSchemaDocument>): boolean {
  return unit.documents.some(({ root }) => {
    const shared = findSharedImport(root, unit);
    const search = (): boolean => holdsIgnoredKeyword(root, validatedDraftAt(root, unit));
    return shared ? getOrCompute(hasIgnoredKeywords, shared, search) : search();
  });
}

function holdsIgnoredKeyword(node: JsonNode, draft: ValidatedDraft): boolean {
  if (node.kind !== "object") return arrayItems(node).some((item) => holdsIgnoredKeyword(item, draft));
  for (const [key, value] of node.members) {
    if ((isKeyword(key) && isIgnored(key, node.members, draft)) || holdsIgnoredKeyword(value, draft)) return true;
  }
  return false;
}
