import type { Problem } from "../../compat/finding.js";
import { schemaRules } from "../../compat/schema-rules.js";
import { quoteJson } from "../../text/json-print.js";
import { isInteger, type JsonNode, type JsonString, memberSpan } from "../../text/json-tree.js";
import type { Span } from "../../text/source.js";
import { didYouMean } from "../../text/suggest.js";
import type { Draft } from "./dialect.js";
import { javaPatternFault } from "./java-pattern.js";
import type { Keywords, Node, Subschema } from "./model.js";

/** What both loaders need while they turn one subschema into a node. */
export interface Reading {
  readonly draft: Draft;
  readonly path: string;
  /** Whether the subschema is in the file that is being checked, and not in an import. */
  readonly inRootFile: boolean;
  report(problem: Problem): void;
  load(subschema: JsonNode, path?: string): Node;
  reference(ref: JsonString): Node;
  /** Whether a reference points into a definition that is still being loaded. */
  isRecursive(node: Node): boolean;
}

export function refuse(reading: Reading, span: Span, message: string, fix?: string): void {
  reading.report({ rule: schemaRules.invalid, span, path: reading.path, message, fix });
}

export function subschema(reading: Reading, json: JsonNode, path?: string): Subschema {
  return { node: reading.load(json, path), span: memberSpan(json) };
}

type Shape = readonly [description: string, fits: (value: JsonNode, draft: Draft) => boolean];

const ofKind = (kind: JsonNode["kind"], description: string): Shape => [description, (value) => value.kind === kind];
const isNames = (value: JsonNode): boolean =>
  value.kind === "array" && value.items.every(({ kind }) => kind === "string");

const SHAPES: readonly (readonly [keywords: string, shape: Shape])[] = [
  ["title description format $ref $dynamicRef pattern", ofKind("string", "a string")],
  ["enum allOf anyOf oneOf prefixItems", ofKind("array", "a list")],
  ["properties patternProperties dependencies dependentSchemas $defs", ofKind("object", "an object")],
  ["uniqueItems readOnly writeOnly deprecated", ofKind("boolean", "true or false")],
  ["minimum maximum multipleOf minContains maxContains", ofKind("number", "a number")],
  ["required", ["a list of property names", isNames]],
  [
    "dependentRequired",
    ["an object of lists of names", (value) => value.kind === "object" && [...value.members.values()].every(isNames)],
  ],
  [
    "minLength maxLength minItems maxItems minProperties maxProperties",
    ["a whole number of 32 bits", (value, draft) => (draft === 2020 ? value.kind === "number" : isInteger(value, 32))],
  ],
  [
    "exclusiveMinimum exclusiveMaximum",
    ["a number, or in draft 4 true or false", (value, draft) => value.kind === (draft === 4 ? "boolean" : "number")],
  ],
];
const SHAPE_OF = new Map(
  SHAPES.flatMap(([keywords, shape]) => keywords.split(" ").map((key) => [key, shape] as const)),
);

/** The keywords that a loader reads, without those of the wrong JSON type, which are reported. */
export function wellFormed(
  reading: Reading,
  all: Keywords,
  isRead: (keyword: string) => boolean,
): Map<string, JsonNode> {
  const keywords = new Map<string, JsonNode>();
  for (const [keyword, value] of all) {
    if (!isRead(keyword)) continue;
    const [description, fits] = SHAPE_OF.get(keyword) ?? [];
    if (!fits || fits(value, reading.draft)) keywords.set(keyword, value);
    else {
      const message = `"${keyword}" must be ${description}, not ${quoteJson(value)}.`;
      refuse(reading, memberSpan(value), message, adviceFor(keyword, value, reading.draft));
    }
  }
  return keywords;
}

function adviceFor(keyword: string, value: JsonNode, draft: Draft): string | undefined {
  if (keyword === "required" && value.kind === "boolean") return 'List the name in "required" of the object around it.';
  if (keyword.startsWith("exclusive") && value.kind !== "string") {
    return draft === 4 ? "Write the bound as minimum or maximum, and true here." : "Write the bound itself here.";
  }
  return value.kind === "string" && /^(-?[\d.]+|true|false)$/.test(value.value) ? "Remove the quotes." : undefined;
}

export function checkPattern(reading: Reading, pattern: string, span: Span): void {
  const fault = javaPatternFault(pattern);
  if (fault) refuse(reading, span, `The registry compiles patterns with Java, which refuses this one: ${fault}.`);
}

export function checkId(reading: Reading, id: JsonNode | undefined): void {
  const legal = id?.kind === "string" ? !/[\s"<>\\^`{|}]|%(?![\da-f]{2})|#.*#/i.test(id.value) : reading.draft === 2020;
  if (id && !legal) refuse(reading, memberSpan(id), `The id ${quoteJson(id)} is not a URI.`, "Percent-encode spaces.");
}

const TYPE_NAMES = ["string", "number", "integer", "object", "array", "boolean", "null"] as const;
export type TypeName = (typeof TYPE_NAMES)[number];

const FOREIGN_NAMES = new Map(
  Object.entries({
    int: "integer",
    long: "integer",
    float: "number",
    double: "number",
    bool: "boolean",
    str: "string",
    list: "array",
    dict: "object",
  }),
);

export function typeName(reading: Reading, written: JsonNode): TypeName | undefined {
  const word = written.kind === "string" ? written.value : "";
  const name = TYPE_NAMES.find((known) => known === word);
  if (name) return name;
  const meant = FOREIGN_NAMES.get(word);
  const hint = meant ? ` Did you mean ${meant}?` : didYouMean(word, TYPE_NAMES);
  const fix = written.kind === "null" ? 'Write "null" in quotes.' : `Use one of ${TYPE_NAMES.join(", ")}.`;
  refuse(reading, written, `${quoteJson(written)} is not a type.${hint}`, hint ? undefined : fix);
  return undefined;
}
