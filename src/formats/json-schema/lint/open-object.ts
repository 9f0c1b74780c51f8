// The rule works on the registry's nodes, and asks the verdict about an added property, so the two cannot disagree.
import { registryQuirks } from "../../../compat/dialect.js";
import { checkedDirections } from "../../../compat/level.js";
import type { LintContext, LintRule } from "../../../compat/lint-rule.js";
import { assignRoles } from "../../../compat/rule.js";
import { getMember } from "../../../text/json-tree.js";
import { joinList } from "../../../text/wording.js";
import type { JsonSchema } from "../schema/build.js";
import { acceptsAll, type Node, type ObjectNode } from "../schema/model.js";
import { describePath } from "../verdict/describe.js";
import { Solver } from "../verdict/solver.js";
import type { ObjectTests } from "./conjunctions.js";
import { findOpenObjects, type OpenObject } from "./object-walk.js";
import { listPlaces, type Place } from "./places.js";

export const openObject: LintRule<JsonSchema> = {
  id: "lint/open-object",
  severity: "risky",
  preset: "recommended",
  summary: "An object is open, so under the STRICT policy it can never gain an optional property, nor be closed later.",
  flawedSchema: `{ "type": "object", "properties": { "sku": { "type": "string" } } }`,
  *check({ root, unit }, context) {
    const findPlace = indexPlaces(unit);
    const tests: ObjectTests = {
      isOpen: (node) => isStuckOpen(node, context),
      isInFile: (node) => findPlace(node) !== undefined,
    };
    for (const found of findOpenObjects(root, tests)) {
      const place = findPlace(found.node);
      if (!place) continue;
      const { path, json } = place;
      const inner = new Set(found.inner.flatMap((node) => findPlace(node)?.path ?? []));
      const isIgnored = getMember(json, "unevaluatedProperties") && !found.node.unevaluated;
      const sentences = [
        `${describePath(path)} is an open object, so under ${context.level} and STRICT the registry refuses any new property in it.`,
        isIgnored && `${context.dialect.title} ignores its unevaluatedProperties.`,
        inner.size > 0 && `Also open: ${joinList([...inner])}.`,
      ];
      yield { span: found.node.span, path, message: sentences.filter(Boolean).join(" "), fix: advise(found, context) };
    }
  },
};

/** A registry's node does not keep its subschema, but it does keep the subschema's `properties`. */
function indexPlaces(unit: JsonSchema["unit"]): (node: ObjectNode) => Place | undefined {
  const places = new Map(listPlaces(unit).map((place) => [getMember(place.json, "properties"), place]));
  places.delete(undefined);
  return ({ keywords }) => places.get(keywords.get("properties"));
}

/** An object with a schema or patterns for its other properties can gain those that fit, which its author has chosen. */
function isStuckOpen(node: ObjectNode, context: LintContext): boolean {
  const isLimited = [node.additional, node.unevaluated].some((rest) => rest && !acceptsAll(rest.node));
  return !isLimited && node.patternProperties.size === 0 && !canGainProperty(node, context);
}

/** Whether the registry accepts an optional string as a new property. What the object lists already has no say in that. */
function canGainProperty(node: ObjectNode, { level, policy, dialect }: LintContext): boolean {
  const { span } = node;
  const none = new Map<string, never>();
  const before = { ...node, properties: none, required: none, dependentNames: none, dependentSchemas: none };
  const text: Node = { kind: "string", span, typed: true, keywords: none };
  const after = { ...before, properties: new Map([["added", { node: text, span }]]) };
  return checkedDirections(level).every((direction) => {
    const { reader, writer } = assignRoles<Node>(direction, { before, after });
    const context = {
      direction,
      dialect,
      policy: dialect.has(registryQuirks.ignoresPolicy) ? "STRICT" : policy,
    } as const;
    return new Solver(context).passes(reader, writer);
  });
}

function advise({ node, isSplit }: OpenObject, context: LintContext): string {
  const { span } = node;
  const closed: ObjectNode = { ...node, additional: { node: { kind: "false", span }, span } };
  const close = `${isSplit ? "merge the parts of its allOf, and " : ""}set "additionalProperties": false before the first version is registered`;
  const hasPolicy = !context.dialect.has(registryQuirks.ignoresPolicy);
  const lenient = "use the LENIENT policy, here and in the registry";
  if (canGainProperty(closed, context)) return `To let it grow, ${close}${hasPolicy ? `, or ${lenient}` : ""}.`;
  const way = hasPolicy ? lenient : `use the level BACKWARD, and ${close}`;
  return `To let it grow, ${way}. Under ${context.level} a closed object cannot gain a property either.`;
}
