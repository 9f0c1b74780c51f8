import { childPath } from "../../compat/outline.js";
import { inDirection, type Rule } from "../../compat/rule.js";
import { type Container, coversOf, isOpen } from "./content-model.js";
import { soRejected, subjectOf } from "./describe.js";
import { type ArrayNode, acceptsAll, type Pair, type Subschema } from "./model.js";

export const REMAINDERS = ["additional", "unevaluated"] as const;

export const remainderStricter: Rule<Pair<Container>> = {
  id: "json/additional-members-restricted",
  severity: "breaking",
  summary:
    "The reader forbids or constrains unlisted properties or items, and the writer does not. LENIENT allows it for properties.",
  codes: ["ADDITIONAL_PROPERTIES", "UNEVALUATED_PROPERTIES", "ADDITIONAL_ITEMS", "UNEVALUATED_ITEMS"].flatMap(
    (keyword) => [`${keyword}_REMOVED`, `${keyword}_NARROWED`],
  ),
  example: { writer: `{ "type": "object" }`, reader: `{ "type": "object", "additionalProperties": false }` },
  *check({ reader, writer, path }, context) {
    const members = reader.kind === "object" ? "properties" : "items";
    if (members === "properties" && context.policy === "LENIENT") return;
    for (const which of REMAINDERS) {
      const [rest, former] = [reader[which], writer[which]];
      const change = rest && remainderChange(which, rest, former);
      if (!rest || (change !== "REMOVED" && change !== "NARROWED")) continue;
      const verb = change === "REMOVED" ? "forbids" : "constrains";
      yield {
        code: `${which}_${members}_${change}`.toUpperCase(),
        reader: rest.span,
        writer: former?.span ?? { missingFrom: writer.span },
        message: `${subjectOf(path)} ${inDirection(context, "now", "no longer")} ${verb} ${which} ${members}, ${soRejected(context)}.`,
        fix:
          members === "properties"
            ? "Use the LENIENT policy, here and in the registry."
            : "Keep the items as they were.",
      };
    }
  },
};

/** What the reader's `additional…` or `unevaluated…` does to the writer's; `COMPARE` leaves it to their contents. */
export function remainderChange(
  which: (typeof REMAINDERS)[number],
  reader: Subschema,
  writer: Subschema | undefined,
): "REMOVED" | "NARROWED" | "COMPARE" | undefined {
  if (writer?.node.kind === "false") return undefined;
  if (reader.node.kind === "false") return "REMOVED";
  if (!writer) return "NARROWED";
  return which === "unevaluated" && acceptsAll(writer.node) && !acceptsAll(reader.node) ? "NARROWED" : "COMPARE";
}

const itemsStricter: Rule<Pair<ArrayNode>> = {
  id: "json/items-restricted",
  severity: "breaking",
  summary: "The reader constrains or forbids items that the writer's array can hold.",
  codes: ["SCHEMA_ADDED", "ITEM_ADDED_TO_OPEN_CONTENT_MODEL", "ITEM_REMOVED_FROM_CLOSED_CONTENT_MODEL"],
  example: { writer: `{ "type": "array" }`, reader: `{ "type": "array", "items": { "type": "string" } }` },
  *check({ reader, writer, path: parent }, context) {
    const fix = "Keep the items as they were, and put the new shape in a new property.";
    const says = (subject: string, backward: string, forward: string): string =>
      `${subject} ${inDirection(context, backward, forward)}, ${soRejected(context)}.`;
    if (reader.allItems && !writer.allItems) {
      const message = says(subjectOf(parent), "gained a schema for its items", "lost the schema of its items");
      yield { code: "SCHEMA_ADDED", reader: reader.allItems.span, writer: { missingFrom: writer.span }, message, fix };
    }
    for (const [index, { node, span }] of reader.tuple.entries()) {
      if (index < writer.tuple.length || !isOpen(writer) || acceptsAll(node)) continue;
      const path = childPath(parent, `[${index}]`);
      const message = says(path, "is new in a tuple that was open", "was removed from an open tuple");
      const code = "ITEM_ADDED_TO_OPEN_CONTENT_MODEL";
      yield { code, reader: span, writer: { missingFrom: writer.span }, path, message, fix };
    }
    if (isOpen(reader) || coversOf(reader).length > 0) return;
    for (const [index, { node, span }] of writer.tuple.entries()) {
      if (index < reader.tuple.length || node.kind === "false") continue;
      const path = childPath(parent, `[${index}]`);
      const message = says(path, "was removed from a closed tuple", "is new in a tuple that was closed");
      const code = "ITEM_REMOVED_FROM_CLOSED_CONTENT_MODEL";
      yield { code, reader: { missingFrom: reader.span }, writer: span, path, message, fix };
    }
  },
};

export const containerRules = [remainderStricter];
export const arrayRules = [itemsStricter];
