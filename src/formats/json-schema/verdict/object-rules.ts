import { childPath } from "../../../compat/outline.js";
import { inDirection } from "../../../compat/rule.js";
import { joinList } from "../../../text/wording.js";
import { acceptsAll, type ObjectNode, type Pair } from "../schema/model.js";
import { isOpen, schemasForUnlisted } from "./content-model.js";
import { describePath, rejectionClause } from "./describe.js";
import type { VerdictRule } from "./rule.js";

const SKU = `"sku": { "type": "string" }`;
const BAY = `"bay": { "type": "integer" }`;
const object = (properties: string, rest = ""): string => `{ "properties": { ${properties} }${rest} }`;
const CLOSED = `, "additionalProperties": false`;

const propertyRequired: VerdictRule<Pair<ObjectNode>> = {
  id: "json/property-required",
  severity: "breaking",
  summary: "The reader requires a property, with no default, that the writer need not write.",
  codes: [
    "REQUIRED_ATTRIBUTE_ADDED",
    "REQUIRED_PROPERTY_ADDED_TO_OPEN_CONTENT_MODEL",
    "REQUIRED_PROPERTY_ADDED_TO_UNOPEN_CONTENT_MODEL",
  ],
  example: { writer: object(SKU), reader: object(SKU, `, "required": ["sku"]`) },
  *check({ reader, writer, path: parent }, context) {
    for (const [name, entry] of reader.required) {
      const property = reader.properties.get(name);
      if (!property || property.node.hasDefault) continue;
      const path = childPath(parent, name);
      const effect = `so ${inDirection(context, "new consumers reject existing", "existing consumers reject new")} messages that lack it`;
      const former = writer.properties.get(name);
      if (former && !writer.required.has(name)) {
        yield {
          code: "REQUIRED_ATTRIBUTE_ADDED",
          reader: entry,
          writer: { missingFrom: former.span },
          path,
          message: `${path} is ${inDirection(context, "now", "no longer")} required, ${effect}.`,
          fix: inDirection(context, `Leave ${name} out of "required".`, `Keep ${name} in "required".`),
        };
      } else if (!former && !(isOpen(writer) && acceptsAll(property.node))) {
        yield {
          code: `REQUIRED_PROPERTY_ADDED_TO_${isOpen(writer) ? "OPEN" : "UNOPEN"}_CONTENT_MODEL`,
          reader: property.span,
          writer: { missingFrom: writer.span },
          path,
          message: `${path} ${inDirection(context, "is new and required", "was required and is now gone")}, ${effect}.`,
          fix: inDirection(context, `Leave ${name} out of "required".`, "Keep it, and keep writing it."),
        };
      }
    }
  },
};

const propertyInOpenObject: VerdictRule<Pair<ObjectNode>> = {
  id: "json/property-unknown-to-open-writer",
  severity: "breaking",
  isRelaxedByLenient: true,
  summary:
    "The reader constrains a property that the writer's open object could hold with any value. LENIENT allows it.",
  codes: [
    "OPTIONAL_PROPERTY_ADDED_TO_OPEN_CONTENT_MODEL",
    "REQUIRED_PROPERTY_WITH_DEFAULT_ADDED_TO_OPEN_CONTENT_MODEL",
    "PROPERTY_ADDED_TO_OPEN_CONTENT_MODEL",
  ],
  example: { writer: object(SKU), reader: object(`${SKU}, ${BAY}`) },
  *check({ reader, writer, path: parent }, context) {
    if (context.policy === "LENIENT" || !isOpen(writer)) return;
    for (const [name, { node, span }] of reader.properties) {
      const required = reader.required.has(name);
      if (writer.properties.has(name) || acceptsAll(node) || (required && !node.hasDefault)) continue;
      const path = childPath(parent, name);
      yield {
        code: `${required ? "REQUIRED_PROPERTY_WITH_DEFAULT" : "OPTIONAL_PROPERTY"}_ADDED_TO_OPEN_CONTENT_MODEL`,
        reader: span,
        writer: { missingFrom: writer.span },
        path,
        message: inDirection(
          context,
          `${path} is new in an object that was open, so existing messages may already hold "${name}" with a value that new consumers reject.`,
          `${path} was removed from an open object, so new messages may hold "${name}" with a value that existing consumers reject.`,
        ),
        fix: 'Use the LENIENT policy, here and in the registry. A closed object ("additionalProperties": false from its first version) can gain properties under STRICT too.',
      };
    }
  },
};

const propertyNotAllowed: VerdictRule<Pair<ObjectNode>> = {
  id: "json/property-unknown-to-closed-reader",
  severity: "breaking",
  isRelaxedByLenient: true,
  summary: "The writer has a property that the reader's closed object does not allow. LENIENT allows it.",
  codes: ["PROPERTY_REMOVED_FROM_CLOSED_CONTENT_MODEL"],
  example: { writer: object(`${SKU}, ${BAY}`, CLOSED), reader: object(SKU, CLOSED) },
  *check({ reader, writer, path: parent }, context) {
    if (context.policy === "LENIENT" || isOpen(reader)) return;
    for (const [name, { node, span }] of writer.properties) {
      if (reader.properties.has(name) || node.kind === "false" || schemasForUnlisted(reader, name).length > 0) continue;
      const path = childPath(parent, name);
      yield {
        code: "PROPERTY_REMOVED_FROM_CLOSED_CONTENT_MODEL",
        reader: { missingFrom: reader.span },
        writer: span,
        path,
        message: inDirection(
          context,
          `${path} was removed from a closed object, so new consumers reject existing messages that hold it.`,
          `${path} is new in an object that was closed, so existing consumers reject new messages that hold it.`,
        ),
        fix: inDirection(
          context,
          "Keep it as an optional property.",
          "Use the LENIENT policy, here and in the registry.",
        ),
      };
    }
  },
};

const dependencyStricter: VerdictRule<Pair<ObjectNode>> = {
  id: "json/dependency-stricter",
  severity: "breaking",
  summary: "Where a property is present, the reader asks for more than the writer does.",
  codes: ["DEPENDENCY_ARRAY_ADDED", "DEPENDENCY_ARRAY_EXTENDED", "DEPENDENCY_ARRAY_CHANGED", "DEPENDENCY_SCHEMA_ADDED"],
  example: { writer: `{ "type": "object" }`, reader: `{ "dependencies": { "card": ["expiry"] } }` },
  *check({ reader, writer, path }, context) {
    const event = `${describePath(path)} ${inDirection(context, "now", "no longer")} requires`;
    const fix = "Keep the dependencies as they were.";
    for (const [trigger, { names, span }] of reader.dependentNames) {
      const former = writer.dependentNames.get(trigger);
      const extra = names.filter((name) => !former?.names.includes(name));
      if (extra.length === 0) continue;
      const change = former?.names.some((name) => !names.includes(name)) ? "CHANGED" : "EXTENDED";
      yield {
        code: `DEPENDENCY_ARRAY_${former ? change : "ADDED"}`,
        reader: span,
        writer: former?.span ?? { missingFrom: writer.span },
        message: `${event} ${joinList(extra)} where ${trigger} is present, ${rejectionClause(context)}.`,
        fix,
      };
    }
    for (const [trigger, { span }] of reader.dependentSchemas) {
      if (writer.dependentSchemas.has(trigger)) continue;
      yield {
        code: "DEPENDENCY_SCHEMA_ADDED",
        reader: span,
        writer: { missingFrom: writer.span },
        message: `${event} a further schema to hold where ${trigger} is present, ${rejectionClause(context)}.`,
        fix,
      };
    }
  },
};

export const objectRules = [propertyRequired, propertyInOpenObject, propertyNotAllowed, dependencyStricter];
