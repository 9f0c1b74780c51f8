import { SearchAborted } from "../../../../compat/example.js";
import { getOrCompute } from "../../../../text/collections.js";
import { arrayItems, asString, type JsonNode, objectMembers, toPlainValue } from "../../../../text/json-tree.js";
import type { JsonSchema } from "../build.js";
import { isMultiple, parseDecimal } from "../decimal.js";
import { isKeyword, type Keyword } from "./keywords.js";
import { type Json, KINDS, type NormalSchema } from "./normal-schema.js";
import { Subschema } from "./subschema.js";

/** A schema and its imports as `NormalSchema`s, with every reference resolved as the verdict resolves it. */
export class NormalForm {
  readonly root: NormalSchema;
  /** The root, then the targets of references. A `$ref` names its target by its index in this list. */
  readonly definitions: NormalSchema[] = [];
  /** Every subschema that a value can reach. */
  readonly schemas = new Map<Subschema, NormalSchema>();
  /** The nearest doubles to those literals of the schema that no double holds exactly. */
  readonly roundedNumbers = new Set<number>();
  private readonly keywordSchemas = new Map<JsonNode, NormalSchema>();
  private readonly definitionIndexes = new Map<Subschema, number>();

  constructor({ unit }: JsonSchema) {
    const root = Subschema.root(unit);
    this.definitionIndexes.set(root, 0);
    // The map grows while it is walked, so a long chain of references needs no recursion.
    for (const target of this.definitionIndexes.keys()) this.definitions.push(this.convert(target));
    this.root = this.convert(root);
  }

  /** What one key of a subschema requires by itself. It is `{}` for an annotation and for a keyword not in force. */
  ofKeyword(subschema: Subschema, key: string): NormalSchema {
    const value = subschema.get(key);
    if (!value || !isKeyword(key)) return {};
    return getOrCompute(this.keywordSchemas, value, () => this.convertKeyword(subschema, key, value));
  }

  private convert(subschema: Subschema): NormalSchema {
    return getOrCompute(this.schemas, subschema, () => {
      if (subschema.isFalse) return { not: {} };
      const parts = [...subschema.keywords.keys()].map((key) => this.ofKeyword(subschema, key));
      const allOf = parts.flatMap((part) => part.allOf ?? []);
      return withProtoPattern(Object.assign({}, ...parts, allOf.length > 0 ? { allOf } : {}));
    });
  }

  private convertKeyword(owner: Subschema, keyword: Keyword, value: JsonNode): NormalSchema {
    const convertAll = (subschemas: readonly Subschema[]) => subschemas.map((each) => this.convert(each));
    const isEmptyList = arrayItems(value).length === 0;
    switch (keyword) {
      case "$ref":
      case "$dynamicRef":
      case "$recursiveRef":
        return { allOf: [this.convertReference(owner, keyword)] };
      case "type":
        return { type: typesNamedBy(value) };
      case "const":
        return { allOf: [{ enum: [this.toValue(value)] }] };
      case "enum":
        return isEmptyList ? rejectAll() : { enum: arrayItems(value).map((item) => this.toValue(item)) };
      case "format":
        return owner.format() ? { format: owner.format() } : {};
      case "anyOf":
      case "oneOf":
        return isEmptyList ? rejectAll() : { [keyword]: convertAll(owner.list(keyword)) };
      case "allOf":
        return isEmptyList ? {} : { allOf: convertAll(owner.list(keyword)) };
      case "prefixItems":
      case "items":
      case "additionalItems": {
        const rest = owner.restItems();
        return rest?.json === value ? { items: this.convert(rest) } : { prefixItems: convertAll(owner.tuple()) };
      }
      case "properties":
      case "patternProperties":
      case "dependentSchemas":
        return { [keyword]: this.convertEntries(owner.entries(keyword)) };
      case "dependencies": {
        const entries = owner.entries(keyword);
        const lists = entries.filter(([, { json }]) => json.kind === "array");
        return {
          dependentRequired: Object.fromEntries(
            lists.map(([name, { json }]) => [name, toPlainValue(json) as string[]]),
          ),
          dependentSchemas: this.convertEntries(entries.filter(([, { json }]) => json.kind !== "array")),
        };
      }
      case "minimum":
      case "maximum":
      case "exclusiveMinimum":
      case "exclusiveMaximum": {
        const bound = owner.bound(keyword);
        const name = bound?.isExclusive ? keyword.replace(/^m/, "exclusiveM") : keyword;
        return bound ? { [name]: this.toValue(bound.limit) } : {};
      }
      case "not":
      case "if":
      case "then":
      case "else":
      case "contains":
      case "propertyNames":
      case "additionalProperties":
      case "unevaluatedProperties":
      case "unevaluatedItems":
        return { [keyword]: this.convert(owner.at(value)) };
      case "multipleOf":
      case "minLength":
      case "maxLength":
      case "pattern":
      case "minItems":
      case "maxItems":
      case "uniqueItems":
      case "minContains":
      case "maxContains":
      case "required":
      case "dependentRequired":
      case "minProperties":
      case "maxProperties":
        return { [keyword]: this.toValue(value) };
    }
  }

  private convertEntries(entries: readonly (readonly [string, Subschema])[]): Record<string, NormalSchema> {
    return Object.fromEntries(entries.map(([name, subschema]) => [name, this.convert(subschema)]));
  }

  private convertReference(owner: Subschema, keyword: Keyword): NormalSchema {
    const found = owner.resolve(keyword);
    if (found?.kind === "meta") return { type: ["object", "boolean"], isMetaSchema: true };
    if (found?.kind !== "found") throw new SearchAborted("a reference leads nowhere");
    const target = owner.at(found.node);
    const index = getOrCompute(this.definitionIndexes, target, () => this.definitionIndexes.size);
    return { $ref: `#/$defs/${index}`, target: () => this.convert(target) };
  }

  private toValue(node: JsonNode): Json {
    this.noteRoundedNumbers(node);
    return toPlainValue(node) as Json;
  }

  private noteRoundedNumbers(node: JsonNode): void {
    for (const member of [...arrayItems(node), ...objectMembers(node).values()]) this.noteRoundedNumbers(member);
    if (node.kind === "number" && !isExactDouble(node.literal)) this.roundedNumbers.add(Number(node.literal));
  }
}

/** The types in the value of `type`, or in one item of it. */
export function typesNamedBy(node: JsonNode): NormalSchema["type"] {
  const names = (node.kind === "array" ? node.items : [node]).map(asString);
  return [...KINDS, "integer" as const].filter((type) => names.includes(type));
}

/** ajv skips a property named `__proto__`, but not a pattern that matches that name. */
function withProtoPattern(schema: NormalSchema): NormalSchema {
  const own = Object.getOwnPropertyDescriptor(schema.properties ?? {}, "__proto__");
  return own ? { ...schema, patternProperties: { ...schema.patternProperties, "^(?:__proto__)$": own.value } } : schema;
}

/** Stands in for an empty `enum`, `anyOf` or `oneOf`, which ajv refuses to compile. */
function rejectAll(): NormalSchema {
  return { allOf: [{ not: {} }] };
}

function isExactDouble(literal: string): boolean {
  const value = Number(literal);
  if (`${value}` === literal) return true;
  const [written, held] = [parseDecimal(literal), parseDecimal(`${value}`)];
  return written.digits === 0n || (Number.isFinite(value) && isMultiple(written, held) && isMultiple(held, written));
}
