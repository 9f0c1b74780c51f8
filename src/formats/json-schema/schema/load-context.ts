import type { Diagnostic } from "../../../compat/diagnostic.js";
import { schemaRules } from "../../../compat/schema-rules.js";
import { quoteJson } from "../../../text/json-print.js";
import { isInteger, type JsonNode, type JsonString, memberSpan } from "../../../text/json-tree.js";
import type { Span } from "../../../text/source.js";
import { didYouMean } from "../../../text/suggest.js";
import type { Draft } from "./draft.js";
import { findJavaPatternError } from "./java-pattern.js";
import type { ChildSchema, Keywords, Node } from "./model.js";
import type { Target } from "./references.js";
import { compilePattern } from "./regex.js";

/** What both loaders need while they turn one subschema into a node. */
export interface LoadContext {
  readonly draft: Draft;
  readonly path: string;
  /** Whether the subschema is in the file that is being checked, and not in an import. */
  readonly inRootFile: boolean;
  /** Set if the schema is only to be used on messages. What the registry alone would refuse is then let through. */
  readonly followsSpecification: boolean;
  /** Whether the keywords of 2019-09 that the registry lacks are read too. */
  readonly reads2019: boolean;
  report(diagnostic: Diagnostic): void;
  load(loadSubschema: JsonNode, path?: string): Node;
  reference(ref: JsonString): Node;
  /** Whether a reference points into a definition that is still being loaded. */
  isRecursive(node: Node): boolean;
}

export type Reporter = Pick<LoadContext, "path" | "report">;

export function reportInvalid(context: Reporter, span: Span, message: string, fix?: string): void {
  context.report({ rule: schemaRules.invalid, span, path: context.path, message, fix });
}

export function reportNonSchema(context: Reporter, json: JsonNode): void {
  const text = quoteJson(json);
  const advice = /^"(true|false)"$/.test(text) ? "Remove the quotes." : `Write { "type": ${text} }.`;
  const message = `${text} is not a schema, which is an object, true or false.`;
  reportInvalid(context, memberSpan(json), message, json.kind === "string" ? advice : undefined);
}

/** For a `$ref` that leads to nothing in the project. */
export function diagnoseTarget(ref: JsonString, target: Target): Diagnostic | undefined {
  const span = memberSpan(ref);
  if (target.kind === "missing") {
    return { rule: schemaRules.undefinedName, span, message: `The $ref ${ref.value} leads nowhere: ${target.reason}` };
  }
  if (target.kind !== "web") return undefined;
  const message = `${target.uri} is not in the project, and nothing is downloaded because a schema says so.`;
  return {
    rule: schemaRules.unjudgeable,
    span,
    message,
    fix: "Save that schema in the project; it is found by its $id.",
  };
}

export function loadSubschema(context: LoadContext, json: JsonNode, path?: string): ChildSchema {
  return { node: context.load(json, path), span: memberSpan(json) };
}

type ExpectedType = readonly [description: string, fits: (value: JsonNode, context: LoadContext) => boolean];

const ofKind = (kind: JsonNode["kind"], description: string): ExpectedType => [
  description,
  (value) => value.kind === kind,
];
const isListOfNames = (value: JsonNode): boolean =>
  value.kind === "array" && value.items.every(({ kind }) => kind === "string");

function isCount(value: JsonNode, { draft, followsSpecification }: LoadContext): boolean {
  if (value.kind !== "number") return false;
  return draft === 2020 || (followsSpecification && Number.isInteger(Number(value.literal))) || isInteger(value, 32);
}

const EXPECTED_TYPES: readonly (readonly [keywords: string, shape: ExpectedType])[] = [
  ["title description format $ref $dynamicRef $recursiveRef pattern", ofKind("string", "a string")],
  ["enum allOf anyOf oneOf prefixItems", ofKind("array", "a list")],
  ["properties patternProperties dependencies dependentSchemas $defs", ofKind("object", "an object")],
  ["uniqueItems readOnly writeOnly deprecated", ofKind("boolean", "true or false")],
  ["minimum maximum multipleOf minContains maxContains", ofKind("number", "a number")],
  ["required", ["a list of property names", isListOfNames]],
  [
    "dependentRequired",
    [
      "an object of lists of names",
      (value) => value.kind === "object" && [...value.members.values()].every(isListOfNames),
    ],
  ],
  ["minLength maxLength minItems maxItems minProperties maxProperties", ["a whole number of 32 bits", isCount]],
  [
    "exclusiveMinimum exclusiveMaximum",
    [
      "a number, or in draft 4 true or false",
      (value, { draft }) => value.kind === (draft === 4 ? "boolean" : "number"),
    ],
  ],
];
const EXPECTED_TYPE_BY_KEYWORD = new Map(
  EXPECTED_TYPES.flatMap(([keywords, expected]) => keywords.split(" ").map((key) => [key, expected] as const)),
);

/** The keywords that a loader reads, except those whose value has the wrong JSON type, which are reported. */
export function readKeywords(
  context: LoadContext,
  all: Keywords,
  isRead: (keyword: string) => boolean,
): Map<string, JsonNode> {
  const keywords = new Map<string, JsonNode>();
  for (const [keyword, value] of all) {
    if (!isRead(keyword)) continue;
    const [description, fits] = EXPECTED_TYPE_BY_KEYWORD.get(keyword) ?? [];
    if (!fits || fits(value, context)) keywords.set(keyword, value);
    else {
      const message = `"${keyword}" must be ${description}, not ${quoteJson(value)}.`;
      reportInvalid(context, memberSpan(value), message, adviceFor(keyword, value, context.draft));
    }
  }
  return keywords;
}

export function adviceFor(keyword: string, value: JsonNode, draft: Draft): string | undefined {
  if (keyword === "required" && value.kind === "boolean") return 'List the name in "required" of the object around it.';
  if (keyword.startsWith("exclusive") && value.kind !== "string") {
    if (draft === 4) return "Write the bound as minimum or maximum, and true here.";
    return 'Write the bound itself here. A registry takes true or false only where "$schema" names draft 4 itself.';
  }
  return value.kind === "string" && /^(-?[\d.]+|true|false)$/.test(value.value) ? "Remove the quotes." : undefined;
}

export function checkPattern(context: LoadContext, pattern: string, span: Span): void {
  const fault = findJavaPatternError(pattern);
  if (!fault) return;
  if (!context.followsSpecification) {
    reportInvalid(context, span, `The registry compiles patterns with Java, which refuses this one: ${fault}.`);
  } else if (!compilePattern(pattern)) reportInvalid(context, span, `This is not a regular expression: ${fault}.`);
}

export function checkId(context: LoadContext, id: JsonNode | undefined): void {
  const legal = id?.kind === "string" ? !/[\s"<>\\^`{|}]|%(?![\da-f]{2})|#.*#/i.test(id.value) : context.draft === 2020;
  if (id && !legal)
    reportInvalid(context, memberSpan(id), `The id ${quoteJson(id)} is not a URI.`, "Percent-encode spaces.");
}

const TYPE_NAMES = ["string", "number", "integer", "object", "array", "boolean", "null"] as const;
export type TypeName = (typeof TYPE_NAMES)[number];

const TYPES_OF_OTHER_LANGUAGES = new Map(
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

export function readTypeName(context: Reporter, written: JsonNode): TypeName | undefined {
  const word = written.kind === "string" ? written.value : "";
  const name = TYPE_NAMES.find((known) => known === word);
  if (name) return name;
  const meant = TYPES_OF_OTHER_LANGUAGES.get(word);
  const hint = meant ? ` Did you mean ${meant}?` : didYouMean(word, TYPE_NAMES);
  const fix = written.kind === "null" ? 'Write "null" in quotes.' : `Use one of ${TYPE_NAMES.join(", ")}.`;
  reportInvalid(context, written, `${quoteJson(written)} is not a type.${hint}`, hint ? undefined : fix);
  return undefined;
}
