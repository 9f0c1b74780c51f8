import type { Unit } from "../../../compat/format.js";
import type { Aspect, Element } from "../../../compat/outline.js";
import { getOrCompute } from "../../../text/collections.js";
import { printJson } from "../../../text/json-print.js";
import { arrayItems, asString, type JsonNode, memberSpan, objectMembers } from "../../../text/json-tree.js";
import { readInlineTags } from "../../shared/inline-tags.js";
import type { JsonSchema } from "./build.js";
import { valueKey } from "./decimal.js";
import type { JsonSchemaDocument } from "./document.js";
import { FAMILIES, SCHEMA_MAPS } from "./draft.js";
import { type Keywords, OPERATORS } from "./model.js";
import { resolveRef } from "./references.js";

/** Built from the documents, not the registry's nodes, so that it shows the keywords that the registry ignores. */
export function outlineSchema({ unit }: JsonSchema): Element {
  return new Outliner(unit).element(unit.root.root, { noun: "schema", name: "", trail: [], keys: [] });
}

type Place = Pick<Element, "noun" | "name" | "trail" | "keys">;

/** Keywords that hold one subschema, with the step that each adds to a path. */
const STEPS = new Map([
  ["items", "[]"],
  ["additionalProperties", "*"],
  ...["additionalItems", "unevaluatedItems", "unevaluatedProperties", "contains", "propertyNames"].map(inBrackets),
  ...["not", "if", "then", "else"].map(inBrackets),
]);
const DOCS = new Set(["title", "description", "$comment", "examples"]);
const CONSTRAINTS = new Set([
  ...FAMILIES[7].keys(),
  ...FAMILIES[2020].keys(),
  ...STEPS.keys(),
  "enum",
  "const",
  "minContains",
  "maxContains",
]);
const SAYS_NOTHING = new Set(["additionalProperties true", "additionalItems true", "uniqueItems false"]);

function inBrackets(keyword: string): [string, string] {
  return [keyword, `(${keyword})`];
}

class Outliner {
  private readonly nodeNumbers = new Map<JsonNode, number>();
  private readonly contentsByKey = new Map<string, object>();

  constructor(private readonly unit: Unit<JsonSchemaDocument>) {}

  element(json: JsonNode, place: Place, more: readonly Aspect[] = []): Element {
    const keywords = this.keywordsOf(json);
    const span = memberSpan(json);
    const literal: Aspect[] =
      json.kind === "object" ? [] : [{ kind: "retyped", name: "value", value: printJson(json), span }];
    const summary = [summarize(json, keywords), ...more.map(({ name }) => name)].filter(Boolean).join(", ");
    return {
      ...place,
      span,
      summary,
      identity: json,
      contents: this.identifyContents(keywords),
      tags: () => readInlineTags(json.kind === "object" ? { ...json, members: keywords } : json),
      aspects: [...literal, ...toAspects(keywords), ...more],
      children: () => [...keywords].flatMap(([keyword, value]) => this.children(keyword, value, keywords, place.trail)),
    };
  }

  /** One object for all the subschemas that get their children from the same nodes. */
  private identifyContents(keywords: Keywords): object {
    const numbers = [...keywords]
      .filter(([keyword, value]) => keyword === "required" || holdsSubschemas(keyword, value))
      .map(([, value]) => getOrCompute(this.nodeNumbers, value, () => this.nodeNumbers.size));
    return getOrCompute(this.contentsByKey, numbers.join(), () => ({}));
  }

  /** Follows `$ref`, so that moving a subschema into the definitions is no change at the place where it is used. */
  private keywordsOf(json: JsonNode, followed = new Set<JsonNode>()): Keywords {
    const own = objectMembers(json);
    const ref = own.get("$ref");
    const target = ref?.kind === "string" && !followed.has(json) ? resolveRef(ref, this.unit) : undefined;
    if (target?.kind !== "found" || target.node.kind !== "object") return own;
    const inherited = [...this.keywordsOf(target.node, followed.add(json))].filter(
      ([keyword]) => !/^(\$schema|\$id|\$defs|definitions)$/.test(keyword),
    );
    return new Map([...inherited, ...[...own].filter(([keyword]) => keyword !== "$ref")]);
  }

  private children(keyword: string, value: JsonNode, keywords: Keywords, trail: readonly string[]): Element[] {
    if (!holdsSubschemas(keyword, value)) return [];
    const child = (json: JsonNode, noun: string, step: string, more?: readonly Aspect[]): Element =>
      this.element(json, { noun, name: step, trail: [...trail, step], keys: [`${noun} ${step}`] }, more);

    if (keyword === "properties") {
      const required = new Map(arrayItems(keywords.get("required")).map((entry) => [asString(entry), entry]));
      return [...objectMembers(value)].map(([name, json]) => {
        const span = required.get(name);
        return child(json, "property", name, span && [{ kind: "constraint", name: "required", value: "true", span }]);
      });
    }
    if (keyword === "patternProperties") {
      return [...objectMembers(value)].map(([pattern, json]) => child(json, "pattern property", `/${pattern}/`));
    }
    if (keyword === "$defs" || keyword === "definitions") return this.definitions(value, trail);
    if (value.kind === "object" && !STEPS.has(keyword)) {
      return [...value.members].map(([trigger, json]) => child(json, "dependency", `(with ${trigger})`));
    }
    if (OPERATORS.some((operator) => operator === keyword))
      return arrayItems(value).map((json) => this.branch(json, trail));
    if (value.kind === "array") return value.items.map((json, index) => child(json, "item", `[${index}]`));
    return [child(value, `${keyword} schema`, STEPS.get(keyword) ?? keyword)];
  }

  private definitions(map: JsonNode, trail: readonly string[]): Element[] {
    return [...objectMembers(map)].map(([name, json]) => {
      const keys = [`definition ${name}`, `definition of ${printJson(json)}`];
      return this.element(json, { noun: "definition", name, trail: [...trail, "$defs", name], keys });
    });
  }

  /** Branches have no names, so they are paired by their text, and then by looser and looser likeness. */
  private branch(json: JsonNode, trail: readonly string[]): Element {
    const keywords = this.keywordsOf(json);
    const properties = [...objectMembers(keywords.get("properties"))];
    const tags = properties.flatMap(([name, property]) => {
      const tag = objectMembers(property).get("const") ?? objectMembers(property).get("enum");
      return tag ? `${name}=${printJson(tag)}` : [];
    });
    const type = summarize(json, keywords);
    const text = printJson(json);
    const signs = [
      text,
      asString(keywords.get("title")) ?? text,
      tags.join() || text,
      `${type} ${properties.map(([name]) => name).sort()}`,
      type,
    ];
    return this.element(json, { noun: "branch", name: "", trail, keys: signs.map((sign) => `branch ${sign}`) });
  }
}

function holdsSubschemas(keyword: string, value: JsonNode): boolean {
  if (SCHEMA_MAPS.has(keyword) || keyword === "dependentRequired") return value.kind === "object";
  if (value.kind === "array") return ["items", "prefixItems", ...OPERATORS].includes(keyword);
  return STEPS.has(keyword) && value.kind === "object";
}

function summarize(json: JsonNode, keywords: Keywords): string {
  if (json.kind !== "object") return printJson(json);
  const type = keywords.get("type");
  return type ? typeNames(type).join(" | ") : (["enum", "const", ...OPERATORS].find((key) => keywords.has(key)) ?? "");
}

function typeNames(type: JsonNode): string[] {
  return (type.kind === "array" ? type.items : [type]).map((name) => asString(name) ?? printJson(name));
}

function toAspects(keywords: Keywords): Aspect[] {
  const operators = OPERATORS.flatMap((operator) => {
    const list = keywords.get(operator);
    return list ? [{ operator, span: { ...memberSpan(list), end: list.start } }] : [];
  });
  const combinator: Aspect[] = operators.slice(0, 1).map(({ span }) => {
    return {
      kind: "constraint",
      name: "combinator",
      value: operators.map(({ operator }) => operator).join(", "),
      span,
    };
  });
  const own = [...keywords].filter(([keyword, value]) => !holdsSubschemas(keyword, value));
  return [...own.flatMap(([keyword, value]) => toAspect(keyword, value, keywords) ?? []), ...combinator];
}

function toAspect(name: string, json: JsonNode, keywords: Keywords): Aspect | undefined {
  const [value, span] = [printJson(json), memberSpan(json)];
  if (SAYS_NOTHING.has(`${name} ${value}`)) return undefined;
  if (name === "type") {
    const names = typeNames(json);
    return { kind: "retyped", name, value: names.join(" | "), meaning: names.toSorted().join(), span };
  }
  if (name === "enum")
    return { kind: "constraint", name, value, members: arrayItems(json).map((item) => printJson(item)), span };
  if (name === "required") {
    // A declared property carries its own `required`.
    const declared = objectMembers(keywords.get("properties"));
    const members = arrayItems(json)
      .flatMap((entry) => asString(entry) ?? [])
      .filter((entry) => !declared.has(entry));
    return members.length > 0
      ? { kind: "constraint", name: "required names", value: members.join(", "), members, span }
      : undefined;
  }
  const kind =
    name === "default" ? "default" : DOCS.has(name) ? "doc" : CONSTRAINTS.has(name) ? "constraint" : "attribute";
  return {
    kind,
    name,
    value,
    meaning: json.kind === "number" && name !== "const" ? `${Number(json.literal)}` : valueKey(json),
    span,
  };
}
