import type { Unit } from "../../compat/format.js";
import type { Aspect, Element } from "../../compat/outline.js";
import { printJson } from "../../text/json-print.js";
import { itemsOf, type JsonNode, memberSpan, membersOf, stringOf } from "../../text/json-tree.js";
import type { JsonSchema } from "./build.js";
import { valueKey } from "./decimal.js";
import { FAMILIES, SCHEMA_MAPS } from "./dialect.js";
import type { JsonSchemaDocument } from "./document.js";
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
  constructor(private readonly unit: Unit<JsonSchemaDocument>) {}

  element(json: JsonNode, place: Place, more: readonly Aspect[] = []): Element {
    const keywords = this.keywordsOf(json);
    const span = memberSpan(json);
    const literal: Aspect[] =
      json.kind === "object" ? [] : [{ kind: "retyped", name: "value", value: printJson(json), span }];
    const summary = [summaryOf(json, keywords), ...more.map(({ name }) => name)].filter(Boolean).join(", ");
    return {
      ...place,
      span,
      summary,
      identity: json,
      aspects: [...literal, ...aspectsOf(keywords), ...more],
      children: () => [...keywords].flatMap(([keyword, value]) => this.children(keyword, value, keywords, place.trail)),
    };
  }

  /** A `$ref` is seen through, so that moving a subschema into the definitions changes nothing where it is used. */
  private keywordsOf(json: JsonNode, followed = new Set<JsonNode>()): Keywords {
    const own = membersOf(json);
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
      const required = new Map(itemsOf(keywords.get("required")).map((entry) => [stringOf(entry), entry]));
      return [...membersOf(value)].map(([name, json]) => {
        const span = required.get(name);
        return child(json, "property", name, span && [{ kind: "constraint", name: "required", value: "true", span }]);
      });
    }
    if (keyword === "patternProperties") {
      return [...membersOf(value)].map(([pattern, json]) => child(json, "pattern property", `/${pattern}/`));
    }
    if (keyword === "$defs" || keyword === "definitions") return this.definitions(value, trail);
    if (value.kind === "object" && !STEPS.has(keyword)) {
      return [...value.members].map(([trigger, json]) => child(json, "dependency", `(with ${trigger})`));
    }
    if (OPERATORS.some((operator) => operator === keyword))
      return itemsOf(value).map((json) => this.branch(json, trail));
    if (value.kind === "array") return value.items.map((json, index) => child(json, "item", `[${index}]`));
    return [child(value, `${keyword} schema`, STEPS.get(keyword) ?? keyword)];
  }

  private definitions(map: JsonNode, trail: readonly string[]): Element[] {
    return [...membersOf(map)].map(([name, json]) => {
      const keys = [`definition ${name}`, `definition of ${printJson(json)}`];
      return this.element(json, { noun: "definition", name, trail: [...trail, "$defs", name], keys });
    });
  }

  /** Branches have no names, so they pair up by their text, then by ever vaguer signs. */
  private branch(json: JsonNode, trail: readonly string[]): Element {
    const keywords = this.keywordsOf(json);
    const properties = [...membersOf(keywords.get("properties"))];
    const tags = properties.flatMap(([name, property]) => {
      const tag = membersOf(property).get("const") ?? membersOf(property).get("enum");
      return tag ? `${name}=${printJson(tag)}` : [];
    });
    const type = summaryOf(json, keywords);
    const text = printJson(json);
    const signs = [
      text,
      stringOf(keywords.get("title")) ?? text,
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

function summaryOf(json: JsonNode, keywords: Keywords): string {
  if (json.kind !== "object") return printJson(json);
  const type = keywords.get("type");
  return type ? typeNames(type).join(" | ") : (["enum", "const", ...OPERATORS].find((key) => keywords.has(key)) ?? "");
}

function typeNames(type: JsonNode): string[] {
  return (type.kind === "array" ? type.items : [type]).map((name) => stringOf(name) ?? printJson(name));
}

function aspectsOf(keywords: Keywords): Aspect[] {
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
  return [...own.flatMap(([keyword, value]) => aspectOf(keyword, value, keywords) ?? []), ...combinator];
}

function aspectOf(name: string, json: JsonNode, keywords: Keywords): Aspect | undefined {
  const [value, span] = [printJson(json), memberSpan(json)];
  if (SAYS_NOTHING.has(`${name} ${value}`)) return undefined;
  if (name === "type") {
    const names = typeNames(json);
    return { kind: "retyped", name, value: names.join(" | "), meaning: names.toSorted().join(), span };
  }
  if (name === "enum")
    return { kind: "constraint", name, value, members: itemsOf(json).map((item) => printJson(item)), span };
  if (name === "required") {
    // A declared property carries its own `required`.
    const declared = membersOf(keywords.get("properties"));
    const members = itemsOf(json)
      .flatMap((entry) => stringOf(entry) ?? [])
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
