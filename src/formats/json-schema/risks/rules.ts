import type { Mismatch } from "../../../compat/finding.js";
import { type ComparisonRule, fromTo, inDirection, type RuleContext } from "../../../compat/rule.js";
import { quoteJson } from "../../../text/json-print.js";
import { memberSpan } from "../../../text/json-tree.js";
import type { Span } from "../../../text/source.js";
import { soRejected, subjectOf } from "../describe.js";
import type { Demand } from "./demand.js";

/** The search finds the demands. A rule claims some of them, and says why the registry lets them through. */
interface DemandRule extends ComparisonRule {
  readonly advice: string;
  readonly reason: string;
  claims(demand: Demand): boolean;
}

const NEW_PROPERTY = "Keep this as it was, and put the stricter rule on a new property.";
const DRAFT_7 = `"$schema": "http://json-schema.org/draft-07/schema#", "type": "object"`;

const keywordInert: DemandRule = {
  id: "json/keyword-without-effect",
  severity: "info",
  summary: "A stricter keyword stands beside `$ref` or belongs to another draft, so only some validators apply it.",
  example: { writer: `{ ${DRAFT_7} }`, reader: `{ ${DRAFT_7}, "dependentRequired": { "card": ["expiry"] } }` },
  reason: "The declared draft gives it no effect there, but some validators apply it.",
  advice: "Remove it, or write it as the declared draft does and check the change again.",
  claims: ({ isInert }) => isInert,
};

const namesRestricted: DemandRule = {
  id: "json/property-names-restricted",
  severity: "risky",
  summary: "The reader's `propertyNames` refuses names that the writer allows.",
  example: { writer: `{ "type": "object" }`, reader: `{ "type": "object", "propertyNames": { "maxLength": 3 } }` },
  reason: "The registry does not compare propertyNames.",
  advice: NEW_PROPERTY,
  claims: ({ zone }) => zone === "propertyNames",
};

const patternsRestricted: DemandRule = {
  id: "json/pattern-properties-restricted",
  severity: "risky",
  summary: "The reader's `patternProperties` refuse properties that the writer allows.",
  example: {
    writer: `{ "patternProperties": { "^x-": { "type": "string" } } }`,
    reader: `{ "patternProperties": { "^x-": { "type": "integer" } } }`,
  },
  reason: "The registry does not compare patternProperties.",
  advice: "Keep the pattern and its schema, and add another pattern for the new shape.",
  claims: ({ zone }) => zone === "patternProperties",
};

const containsRestricted: DemandRule = {
  id: "json/contains-restricted",
  severity: "risky",
  summary: "The reader's `contains` asks for an item that the writer's array need not hold.",
  example: { writer: `{ "type": "array" }`, reader: `{ "type": "array", "contains": { "const": "paid" } }` },
  reason: "The registry does not compare contains.",
  advice: NEW_PROPERTY,
  claims: ({ zone, keyword }) => zone === "contains" || keyword === "contains",
};

const gift = (name: string): string => `{ "if": { "required": ["gift"] }, "then": { "required": ["${name}"] } }`;

const conditionStricter: DemandRule = {
  id: "json/condition-stricter",
  severity: "risky",
  summary: "The reader's `if`, `then` and `else` ask for more than the writer's.",
  example: { writer: gift("note"), reader: gift("sender") },
  reason: "The registry does not compare what if, then and else hold.",
  advice: "Keep the condition, and apply the stricter one only to messages that hold a new property.",
  claims: ({ zone }) => zone === "if",
};

const formatChanged: DemandRule = {
  id: "json/format-changed",
  severity: "risky",
  summary: "The reader has a `format` that the writer's strings need not meet.",
  example: { writer: `{ "type": "string", "format": "date" }`, reader: `{ "type": "string", "format": "date-time" }` },
  reason: "The registry does not compare formats, but validators check them.",
  advice: "Keep this as it was, and put the new format on a new property.",
  claims: ({ keyword }) => keyword === "format",
};

const requiredUnchecked: DemandRule = {
  id: "json/required-unchecked",
  severity: "risky",
  summary: "The reader requires a property that has a default or no schema. The writer may leave it out.",
  example: {
    writer: `{ "properties": { "size": { "default": 1 } } }`,
    reader: `{ "properties": { "size": { "default": 1 } }, "required": ["size"] }`,
  },
  reason: "The registry excuses a property with a default or without a schema, but validators fill in nothing.",
  advice: 'Keep "required" as it was.',
  claims: ({ keyword }) => keyword === "required",
};

const branchesOverlap: DemandRule = {
  id: "json/one-of-overlap",
  severity: "risky",
  summary: "A value that the writer allows fits two branches of the reader's `oneOf`, which refuses it.",
  example: {
    writer: `{ "oneOf": [{ "type": "string" }, { "type": "null" }] }`,
    reader: `{ "oneOf": [{ "type": "string" }, { "type": "null" }, { "type": "string", "maxLength": 4 }] }`,
  },
  reason: "The registry does not notice values that fit two branches.",
  advice: "Use anyOf, or give the branch a required property or a const that the others lack.",
  claims: ({ keyword, node }) => keyword === "oneOf" && node.kind !== "array",
};

/** It takes what the others leave, so it means something only where the registry has accepted the change. */
export const constraintUnchecked: DemandRule = {
  id: "json/constraint-unchecked",
  severity: "risky",
  summary:
    "The reader is stricter in a way that the registry misses: a first `type`, an exclusive bound, a `$ref` to a `$ref`, a keyword that its loader loses.",
  example: { writer: `{ "minLength": 1 }`, reader: `{ "type": "string", "minLength": 1 }` },
  reason: "The registry's comparison misses this.",
  advice: NEW_PROPERTY,
  claims: () => true,
};

/** The first that claims a demand reports it. */
export const demandRules = [
  keywordInert,
  namesRestricted,
  patternsRestricted,
  containsRestricted,
  conditionStricter,
  formatChanged,
  requiredUnchecked,
  branchesOverlap,
  constraintUnchecked,
];

/** `root` stands for the writer where it has no subschema at all for the place. */
export function mismatchOf(demand: Demand, root: Span, context: RuleContext): Mismatch {
  const rule = demandRules.find(({ claims }) => claims(demand)) ?? constraintUnchecked;
  const { node, writer, path } = demand;
  const own = keywordAt(demand);
  const former = own
    ? writer.layers.findLast((layer) => layer.get(own) && layer.get(own) !== node)?.get(own)
    : undefined;
  const home = writer.layers.at(-1)?.json;
  const event = eventOf(demand, own, former && quoteJson(former), context);
  const effect = rule.severity === "risky" ? `, ${soRejected(context)}` : "";
  return {
    rule,
    registryCodes: [],
    reader: memberSpan(node),
    writer: former ? memberSpan(former) : { missingFrom: home ? memberSpan(home) : root },
    path,
    message: `${subjectOf(path)} ${event}${demand.zone === "if" ? " under a condition" : ""}${effect}. ${rule.reason}`,
    fix: rule.advice,
  };
}

/** The keyword whose whole value the demand is, if it is one. */
function keywordAt({ keyword, node }: Demand): string | undefined {
  if (keyword === "contains" && node.kind === "number")
    return /m(in|ax)Contains/.exec(node.source.text.slice(node.keyStart, node.start))?.[0];
  const isPart = ["required", "false"].includes(keyword) || keyword.startsWith("dependen");
  return isPart || (keyword === "oneOf" && node.kind !== "array") ? undefined : keyword;
}

function eventOf(
  { keyword, node }: Demand,
  own: string | undefined,
  former: string | undefined,
  context: RuleContext,
): string {
  const [gained, now] = [inDirection(context, "gained", "lost"), inDirection(context, "now", "no longer")];
  if (own)
    return former
      ? `changed ${own} ${fromTo(context, former, quoteJson(node))}`
      : `${gained} ${own} ${quoteJson(node)}`;
  if (keyword === "required") return `is ${now} required`;
  if (keyword === "false") return `is ${now} forbidden`;
  return `${gained} ${keyword === "oneOf" ? "an overlapping branch," : "a dependency on"} ${quoteJson(node)}`;
}
