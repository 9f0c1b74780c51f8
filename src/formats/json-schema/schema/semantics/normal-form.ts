import { SearchAborted } from "../../../../compat/example.js";
import { getOrCompute, PairMap } from "../../../../text/collections.js";
import type { JsonNode } from "../../../../text/json-tree.js";
import type { JsonSchema } from "../build.js";
import { Scoped } from "./dynamic-scope.js";
import { type ExactNumber, readNumber } from "./exact-number.js";
import { isKeyword, type Keyword } from "./keywords.js";
import { convertKeyword } from "./normal-keywords.js";
import { type Json, type NormalSchema, toJson } from "./normal-schema.js";
import { Subschema } from "./subschema.js";

/** Where validating messages needs more precision than the searches, which build values. */
export interface Precision<Exact> {
  /** By default, a literal that no double holds becomes the nearest double. */
  keepExact(number: ExactNumber): Exact;
  /** By default, every format that can be checked is. */
  assertsFormat(subschema: Subschema): boolean;
  /** By default, only the types of a meta-schema are known. */
  findMetaSchema(uri: string, ref: JsonNode): Subschema;
}

/** A schema and its imports as `NormalSchema`s, with every reference resolved, the dynamic ones too. */
export class NormalForm<Exact = never> {
  readonly root: NormalSchema<Exact>;
  /** The root, then the targets of references. A `$ref` names its target by its index in this list. */
  readonly definitions: NormalSchema<Exact>[] = [];
  /** Every subschema that a value can reach, in the first dynamic scope in which it was met. */
  readonly schemas = new Map<Subschema, NormalSchema<Exact>>();
  /** Where each schema that has a `target` is written. */
  readonly references = new Map<NormalSchema<Exact>, JsonNode>();
  /** The nearest doubles to the schema's numbers. */
  readonly numbers = new Set<number>();
  /** Those of them that stand for a literal that no double holds exactly. */
  readonly roundedNumbers = new Set<number>();
  private readonly firstScopes = new Map<Subschema, Scoped>();
  private readonly converted = new Map<Scoped, NormalSchema<Exact>>();
  private readonly keywordSchemas = new PairMap<Scoped | JsonNode, NormalSchema<Exact>>();
  private readonly definitionIndexes = new Map<Scoped, number>();

  constructor(
    { unit }: Pick<JsonSchema, "unit">,
    private readonly precision?: Precision<Exact>,
  ) {
    const root = Scoped.root(Subschema.root(unit));
    this.definitionIndexes.set(root, 0);
    // The map grows while it is walked, so a long chain of references needs no recursion.
    for (const target of this.definitionIndexes.keys()) this.definitions.push(this.convert(target));
    this.root = this.convert(root);
  }

  /** What one key of a subschema requires by itself. It is `{}` for an annotation and for a keyword not in force. */
  ofKeyword(subschema: Subschema, key: string): NormalSchema<Exact> {
    const owner = this.firstScopes.get(subschema);
    return owner ? this.convertKey(owner, key) : {};
  }

  private convert(owner: Scoped): NormalSchema<Exact> {
    return getOrCompute(this.converted, owner, () => {
      const { subschema } = owner;
      const parts = [...subschema.keywords.keys()].map((key) => this.convertKey(owner, key));
      const allOf = parts.flatMap((part) => part.allOf ?? []);
      const schema = subschema.isFalse ? { not: {} } : Object.assign({}, ...parts, allOf.length > 0 ? { allOf } : {});
      const normal = withProtoPattern<Exact>(schema);
      if (getOrCompute(this.firstScopes, subschema, () => owner) === owner) this.schemas.set(subschema, normal);
      return normal;
    });
  }

  private convertKey(owner: Scoped, key: string): NormalSchema<Exact> {
    const value = owner.subschema.get(key);
    if (!value || !isKeyword(key)) return {};
    if (key === "format" && this.precision?.assertsFormat(owner.subschema) === false) return {};
    const schema =
      this.keywordSchemas.get(owner, value) ??
      convertKeyword<Exact>(owner.subschema, key, value, {
        subschema: (inner) => this.convert(owner.enter(inner)),
        reference: () => this.convertReference(owner, key, value),
        value: (node) => this.toValue(node),
      });
    this.keywordSchemas.set(owner, value, schema);
    return schema;
  }

  private convertReference(owner: Scoped, keyword: Keyword, ref: JsonNode): NormalSchema<Exact> {
    const found = owner.subschema.resolve(keyword);
    if (found?.kind !== "found" && found?.kind !== "meta") throw new SearchAborted("a reference leads nowhere");
    const addressed =
      found.kind === "meta" ? this.precision?.findMetaSchema(found.uri, ref) : owner.subschema.at(found.node);
    if (!addressed) return { type: ["object", "boolean"], isMetaSchema: true };
    const target = owner.follow(keyword, addressed);
    const index = getOrCompute(this.definitionIndexes, target, () => this.definitionIndexes.size);
    const schema = { $ref: `#/$defs/${index}`, target: () => this.convert(target) };
    this.references.set(schema, ref);
    return schema;
  }

  private toValue(node: JsonNode): Json<Exact> {
    return toJson<Exact>(node, (literal) => {
      const number = readNumber(literal);
      this.numbers.add(Number(literal));
      if (typeof number === "number") return number;
      this.roundedNumbers.add(number.nearest);
      return this.precision?.keepExact(number) ?? number.nearest;
    });
  }
}

/** ajv skips a property named `__proto__`, but not a pattern that matches that name. */
function withProtoPattern<Exact>(schema: NormalSchema<Exact>): NormalSchema<Exact> {
  const own = Object.getOwnPropertyDescriptor(schema.properties ?? {}, "__proto__");
  return own ? { ...schema, patternProperties: { ...schema.patternProperties, "^(?:__proto__)$": own.value } } : schema;
}
