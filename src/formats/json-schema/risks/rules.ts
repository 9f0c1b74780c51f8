import type { Anchor, Mismatch, RuleInfo } from "../../../compat/diagnostic.js";
import { type ComparisonRule, fromTo, inDirection, type ReaderWriter, type RuleContext } from "../../../compat/rule.js";
import { quoteJson } from "../../../text/json-print.js";
import { type JsonNode, memberSpan } from "../../../text/json-tree.js";
import type { JsonSchema } from "../schema/build.js";
import { jsonQuirks } from "../schema/quirks.js";
import { DEPENDENCY_KEYWORDS } from "../schema/semantics/keywords.js";
import { describePath, rejectionClause } from "../verdict/describe.js";
import type { UnmetConstraint } from "./constraint.js";
import { findCounterpart } from "./counterparts.js";

/** The search finds the unmet constraints. A rule picks those of one kind, and says why the registry accepts them. */
interface ConstraintRule extends ComparisonRule {
  readonly advice: string;
  /** The last sentence of the message. */
  readonly reason: string;
  matches(constraint: UnmetConstraint): boolean;
}

const NEW_PROPERTY = "Keep this as it was, and put the stricter rule on a new property.";
const DRAFT_7 = `"$schema": "http://json-schema.org/draft-07/schema#", "type": "object"`;

const keywordWithoutEffect: ConstraintRule = {
  id: "json/keyword-without-effect",
  severity: "info",
  summary:
    "A stricter keyword stands beside `$ref`, belongs to another draft or is a rarely checked format, so only some validators apply it.",
  example: { writer: `{ ${DRAFT_7} }`, reader: `{ ${DRAFT_7}, "dependentRequired": { "card": ["expiry"] } }` },
  reason:
    "The schema's draft (7, unless $schema names another) gives it no effect there, but some validators apply it.",
  advice: "Remove it, or write it as that draft does and check the change again.",
  matches: ({ isIgnored }) => isIgnored,
};

const namesRestricted: ConstraintRule = {
  id: "json/property-names-restricted",
  severity: "risky",
  summary: "The reader's `propertyNames` refuses names that the writer allows.",
  example: { writer: `{ "type": "object" }`, reader: `{ "type": "object", "propertyNames": { "maxLength": 3 } }` },
  reason: "The registry does not compare propertyNames.",
  advice: NEW_PROPERTY,
  matches: ({ within }) => within === "propertyNames",
};

const patternsRestricted: ConstraintRule = {
  id: "json/pattern-properties-restricted",
  severity: "risky",
  summary: "The reader's `patternProperties` refuse properties that the writer allows.",
  example: {
    writer: `{ "patternProperties": { "^x-": { "type": "string" } } }`,
    reader: `{ "patternProperties": { "^x-": { "type": "integer" } } }`,
  },
  reason: "The registry does not compare patternProperties.",
  advice: "Keep the pattern and its schema, and add another pattern for the new shape.",
  matches: ({ within }) => within === "patternProperties",
};

const containsRestricted: ConstraintRule = {
  id: "json/contains-restricted",
  severity: "risky",
  summary: "The reader's `contains` asks for an item that the writer's array need not hold.",
  example: { writer: `{ "type": "array" }`, reader: `{ "type": "array", "contains": { "const": "paid" } }` },
  reason: "The registry does not compare contains.",
  advice: NEW_PROPERTY,
  matches: ({ within, keyword }) => within === "contains" || /contains$/i.test(keyword),
};

const giftRequires = (name: string): string =>
  `{ "if": { "required": ["gift"] }, "then": { "required": ["${name}"] } }`;

const conditionStricter: ConstraintRule = {
  id: "json/condition-stricter",
  severity: "risky",
  summary: "The reader's `if`, `then` and `else` ask for more than the writer's.",
  example: { writer: giftRequires("note"), reader: giftRequires("sender") },
  reason: "The registry does not compare what if, then and else hold.",
  advice: "Keep the condition, and apply the stricter one only to messages that hold a new property.",
  matches: ({ within }) => within === "if",
};

const formatChanged: ConstraintRule = {
  id: "json/format-changed",
  severity: "risky",
  summary: "The reader has a `format` that the writer's strings need not meet.",
  example: { writer: `{ "type": "string", "format": "date" }`, reader: `{ "type": "string", "format": "date-time" }` },
  reason: "The registry does not compare formats, but validators check them.",
  advice: "Keep this as it was, and put the new format on a new property.",
  matches: ({ keyword }) => keyword === "format",
};

const FORMAT_IS_ANNOTATION =
  "The registry does not compare formats. In this draft validate and Confluent's Java serializer do not check them, but other validators do, and so does code that parses the value.";

const requiredUnchecked: ConstraintRule = {
  id: "json/required-unchecked",
  severity: "risky",
  summary: "The reader requires a property that has a default or no schema. The writer may leave it out.",
  example: {
    writer: `{ "properties": { "size": { "default": 1 } } }`,
    reader: `{ "properties": { "size": { "default": 1 } }, "required": ["size"] }`,
  },
  reason: "The registry excuses a property with a default or without a schema, but validators fill in nothing.",
  advice: 'Keep "required" as it was.',
  matches: ({ keyword }) => keyword === "required",
};

const branchesOverlap: ConstraintRule = {
  id: "json/one-of-overlap",
  severity: "risky",
  summary: "A value that the writer allows fits two branches of the reader's `oneOf`, which refuses it.",
  example: {
    writer: `{ "oneOf": [{ "type": "string" }, { "type": "null" }] }`,
    reader: `{ "oneOf": [{ "type": "string" }, { "type": "null" }, { "type": "string", "maxLength": 4 }] }`,
  },
  reason: "The registry does not notice values that fit two branches.",
  advice: "Use anyOf, or give the branch a required property or a const that the others lack.",
  matches: ({ keyword, node }) => keyword === "oneOf" && node.kind !== "array",
};

/** The fallback. It also matches what the registry refuses, so index.ts drops it where it may repeat a refusal. */
export const constraintUnchecked: ConstraintRule = {
  id: "json/constraint-unchecked",
  severity: "risky",
  summary:
    "The reader is stricter in a way that the registry misses: a first `type`, an exclusive bound, a `$ref` to a `$ref`, a keyword that its loader loses.",
  example: { writer: `{ "minLength": 1 }`, reader: `{ "type": "string", "minLength": 1 }` },
  reason: "The registry's comparison misses this.",
  advice: NEW_PROPERTY,
  matches: () => true,
};

/** The first rule that matches a constraint reports it. */
export const constraintRules = [
  keywordWithoutEffect,
  namesRestricted,
  patternsRestricted,
  containsRestricted,
  conditionStricter,
  formatChanged,
  requiredUnchecked,
  branchesOverlap,
  constraintUnchecked,
];

export function toMismatch(constraint: UnmetConstraint, writerSchema: JsonSchema, context: RuleContext): Mismatch {
  const rule = findRule(constraint);
  const counterpart =
    isGeneral(rule) && context.dialect.has(jsonQuirks.readsOneKind) ? findCounterpart(constraint) : undefined;
  const ownReason = rule === formatChanged && constraint.isAnnotation ? FORMAT_IS_ANNOTATION : rule.reason;
  const reason = counterpart ? `${context.dialect.title} ${counterpart.reason}` : ownReason;
  const { path, within } = constraint;
  const { former, ...anchors } = locateConstraint(constraint, writerSchema);
  const change = describeChange(constraint, former, context);
  const effect = rule.severity === "risky" ? `, ${rejectionClause(context)}` : "";
  return {
    rule: counterpart?.rule ?? rule,
    registryCodes: [],
    ...anchors,
    path,
    message: `${describePath(path)} ${change}${within === "if" ? " under a condition" : ""}${effect}. ${reason}`,
    fix: rule.advice,
  };
}

/** The rule that describes a constraint best, whether a registry refuses it or not. */
export function findCause(constraint: UnmetConstraint): RuleInfo {
  const rule = findRule(constraint);
  return (isGeneral(rule) ? findCounterpart(constraint)?.rule : undefined) ?? rule;
}

/** The constraint's place in each schema. `former` is the writer's value of the same keyword. */
export function locateConstraint(
  constraint: UnmetConstraint,
  { unit }: JsonSchema,
): ReaderWriter<Anchor> & { readonly former: JsonNode | undefined } {
  const { keyword, node, writer } = constraint;
  // Under a condition, the conjunction also holds the reader's `if`, which is no place in the writer.
  const own = writer.subschemas.filter((subschema) => subschema.unit === unit);
  const former = isWholeKeyword(constraint) ? own.findLast((each) => each.get(keyword))?.get(keyword) : undefined;
  const parent = own.at(-1)?.json;
  return {
    former,
    reader: memberSpan(node),
    writer: former ? memberSpan(former) : { missingFrom: parent ? memberSpan(parent) : unit.root.root },
  };
}

function findRule(constraint: UnmetConstraint): ConstraintRule {
  return constraintRules.find(({ matches }) => matches(constraint)) ?? constraintUnchecked;
}

function isGeneral(rule: ConstraintRule): boolean {
  return rule === constraintUnchecked || rule === requiredUnchecked;
}

/** Whether the constraint is a keyword's whole value, and not one name, one dependency or one branch within it. */
function isWholeKeyword({ keyword, node }: UnmetConstraint): boolean {
  if (keyword === "oneOf") return node.kind === "array";
  return keyword !== "required" && keyword !== "false" && !DEPENDENCY_KEYWORDS.some((each) => each === keyword);
}

/** `former` is the writer's value of the same keyword. */
function describeChange(constraint: UnmetConstraint, former: JsonNode | undefined, context: RuleContext): string {
  const { keyword, node } = constraint;
  const [gained, now] = [inDirection(context, "gained", "lost"), inDirection(context, "now", "no longer")];
  if (former) return `changed ${keyword} ${fromTo(context, quoteJson(former), quoteJson(node))}`;
  if (isWholeKeyword(constraint)) return `${gained} ${keyword} ${quoteJson(node)}`;
  if (keyword === "required") return `is ${now} required`;
  if (keyword === "false") return `is ${now} forbidden`;
  return `${gained} ${keyword === "oneOf" ? "an overlapping branch," : "a dependency on"} ${quoteJson(node)}`;
}
