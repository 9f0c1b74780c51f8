import { GaveUp } from "../../../compat/example.js";
import { remember } from "../../../text/collections.js";
import { itemsOf, type JsonNode, memberOf, membersOf, plainValueOf, stringOf } from "../../../text/json-tree.js";
import type { JsonSchema } from "../build.js";
import { decimalOf, isMultiple } from "../decimal.js";
import { type Draft, draftOf, FAMILIES } from "../dialect.js";
import { documentOf, resolveRef } from "../references.js";
import { type Json, KINDS, type Shape } from "./shape.js";
import { FORMAT_SAMPLES } from "./strings.js";

const OF_ANY_VALUE = ["type", "enum", "not", "allOf", "anyOf", "oneOf", "format"];
const SINCE: Readonly<Record<string, Draft>> = {
  const: 6,
  if: 7,
  // biome-ignore lint/suspicious/noThenProperty: it is JSON Schema's keyword
  then: 7,
  else: 7,
  minContains: 2020,
  maxContains: 2020,
};

/** A schema and its imports as shapes, with every reference resolved as the check resolved it. */
export class Translation {
  readonly root: Shape;
  /** The root is the first. A `$ref` names its target by its place in this list. */
  readonly definitions: Shape[] = [];
  readonly shapes = new Map<JsonNode, Shape>();
  /** The doubles that stand for literals which no double holds. Nothing can be said of a message that has one. */
  readonly rounded = new Set<number>();
  private readonly parts = new Map<JsonNode, Shape>();
  private readonly drafts = new Map<JsonNode["source"], Draft>();
  private readonly targets = new Map<JsonNode, number>();

  constructor(private readonly schema: JsonSchema) {
    const { root } = schema.unit.root;
    this.targets.set(root, 0);
    // The map grows while it is walked, so a long chain of references costs no stack.
    for (const target of this.targets.keys()) this.definitions.push(this.shapeOf(target));
    this.root = this.shapeOf(root);
  }

  /** What one keyword of a subschema asks for, as far as it can without the others. */
  partOf(node: JsonNode, keyword: string): Shape {
    const value = memberOf(node, keyword);
    return value ? remember(this.parts, value, () => this.translate(keyword, value, node)) : {};
  }

  private translate(keyword: string, value: JsonNode, node: JsonNode): Shape {
    const draft = this.draftAt(node);
    const isKnown =
      OF_ANY_VALUE.includes(keyword) ||
      FAMILIES[draft].has(keyword) ||
      (Object.hasOwn(SINCE, keyword) && draft >= (SINCE[keyword] ?? 0));
    if (keyword === "$ref" || (draft === 2020 && /^\$(dynamic|recursive)Ref$/.test(keyword))) {
      return { allOf: [this.reference(value)] };
    }
    return isKnown ? this.keyword(keyword, value, node) : {};
  }

  private shapeOf(node: JsonNode): Shape {
    return remember(this.shapes, node, () => {
      if (node.kind === "boolean" && !node.value) return { not: {} };
      const members = membersOf(node);
      const hidesSiblings = members.has("$ref") && this.draftAt(node) !== 2020;
      const parts = (hidesSiblings ? ["$ref"] : [...members.keys()]).map((keyword) => this.partOf(node, keyword));
      const allOf = parts.flatMap((part) => part.allOf ?? []);
      return withProtoPattern(Object.assign({}, ...parts, allOf.length > 0 ? { allOf } : {}));
    });
  }

  private keyword(keyword: string, value: JsonNode, owner: JsonNode): Shape {
    const list = () => itemsOf(value).map((item) => this.shapeOf(item));
    switch (keyword) {
      case "type":
        return { type: typesIn(value) };
      case "const":
        return { allOf: [{ enum: [this.valueOf(value)] }] };
      case "enum":
        return itemsOf(value).length > 0 ? { enum: itemsOf(value).map((item) => this.valueOf(item)) } : nothing();
      case "format":
        return FORMAT_SAMPLES.has(stringOf(value) ?? "") ? { format: stringOf(value) } : {};
      case "anyOf":
      case "oneOf":
        return itemsOf(value).length > 0 ? { [keyword]: list() } : nothing();
      case "allOf":
        return itemsOf(value).length > 0 ? { allOf: list() } : {};
      case "prefixItems":
        if (this.declares(owner, "2019-09")) throw new GaveUp("validators disagree on prefixItems in draft 2019-09");
        return { prefixItems: list() };
      case "items":
        return value.kind === "array" ? { prefixItems: list() } : { items: this.shapeOf(value) };
      case "additionalItems":
        return memberOf(owner, "items")?.kind === "array" ? { items: this.shapeOf(value) } : {};
      case "properties":
      case "patternProperties":
      case "dependentSchemas":
        return { [keyword]: this.named([...membersOf(value)]) };
      case "dependencies": {
        const all = [...membersOf(value)];
        const lists = all.filter(([, each]) => each.kind === "array");
        return {
          dependentRequired: Object.fromEntries(lists.map(([name, each]) => [name, plainValueOf(each) as string[]])),
          dependentSchemas: this.named(all.filter(([, each]) => each.kind !== "array")),
        };
      }
      case "minimum":
      case "maximum": {
        const exclusive = keyword.replace("m", "exclusiveM");
        const flag = memberOf(owner, exclusive);
        return { [flag?.kind === "boolean" && flag.value ? exclusive : keyword]: this.valueOf(value) };
      }
      case "exclusiveMinimum":
      case "exclusiveMaximum":
        return value.kind === "number" ? { [keyword]: this.valueOf(value) } : {};
      default:
        return { [keyword]: HOLDS_SCHEMA.test(keyword) ? this.shapeOf(value) : this.valueOf(value) };
    }
  }

  private named(members: readonly (readonly [string, JsonNode])[]): Record<string, Shape> {
    return Object.fromEntries(members.map(([name, member]) => [name, this.shapeOf(member)]));
  }

  private reference(ref: JsonNode): Shape {
    const found = ref.kind === "string" ? resolveRef(ref, this.schema.unit) : undefined;
    if (found?.kind === "meta") return { type: ["object", "boolean"], opaque: true };
    if (found?.kind !== "found") throw new GaveUp("a reference leads nowhere");
    const index = remember(this.targets, found.node, () => this.targets.size);
    return { $ref: `#/$defs/${index}`, target: () => this.shapeOf(found.node) };
  }

  private valueOf(node: JsonNode): Json {
    for (const member of [...itemsOf(node), ...membersOf(node).values()]) this.valueOf(member);
    if (node.kind === "number" && !isExact(node.literal)) this.rounded.add(Number(node.literal));
    return plainValueOf(node) as Json;
  }

  /** As in the registry, the root picks between the modern drafts and the classic ones. */
  private draftAt(node: JsonNode): Draft {
    return remember(this.drafts, node.source, () => {
      const { unit } = this.schema;
      const own = draftOf(documentOf(node, unit).root);
      return draftOf(unit.root.root) === 2020 ? 2020 : own === 2020 ? 7 : own;
    });
  }

  private declares(node: JsonNode, draft: string): boolean {
    return stringOf(memberOf(documentOf(node, this.schema.unit).root, "$schema"))?.includes(draft) ?? false;
  }
}

const HOLDS_SCHEMA = /^(not|if|then|else|contains|propertyNames|additionalProperties|unevaluated\w+)$/;

export function typesIn(node: JsonNode): Shape["type"] {
  const names = (node.kind === "array" ? node.items : [node]).map(stringOf);
  return [...KINDS, "integer" as const].filter((type) => names.includes(type));
}

/** ajv passes over a property named `__proto__`, but not over a pattern that matches it. */
function withProtoPattern(shape: Shape): Shape {
  const own = Object.getOwnPropertyDescriptor(shape.properties ?? {}, "__proto__");
  return own ? { ...shape, patternProperties: { ...shape.patternProperties, "^(?:__proto__)$": own.value } } : shape;
}

/** ajv takes no empty list. */
function nothing(): Shape {
  return { allOf: [{ not: {} }] };
}

function isExact(literal: string): boolean {
  const value = Number(literal);
  if (`${value}` === literal) return true;
  const [written, held] = [decimalOf(literal), decimalOf(`${value}`)];
  return written.digits === 0n || (Number.isFinite(value) && isMultiple(written, held) && isMultiple(held, written));
}
