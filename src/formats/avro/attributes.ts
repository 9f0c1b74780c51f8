import { type JsonNode, membersOf } from "../../text/json-tree.js";
import { type AvroType, type Field, isNamed } from "./model.js";

const OF_NAMED_TYPES = ["type", "name", "namespace", "doc", "aliases"];
const STANDARD: Partial<Record<AvroType["kind"] | "field", readonly string[]>> = {
  record: [...OF_NAMED_TYPES, "fields"],
  enum: [...OF_NAMED_TYPES, "symbols", "default"],
  fixed: [...OF_NAMED_TYPES, "size"],
  array: ["type", "items"],
  map: ["type", "values"],
  field: ["type", "name", "doc", "aliases", "default", "order"],
};

/** The members that Avro itself does not read: logical types and their parameters, and users' own. */
export function customAttributes(owner: AvroType | Field): [name: string, value: JsonNode][] {
  const standard = STANDARD["kind" in owner ? owner.kind : "field"] ?? ["type"];
  return [...membersOf(owner.node)].filter(([name]) => !standard.includes(name));
}

/** A type as people say it: `array<Line>`, `null | string`, `long (timestamp-millis)`. */
export function describeType(type: AvroType, nameOf = plainName): string {
  switch (type.kind) {
    case "union":
      return type.branches.map((branch) => describeType(branch.type, nameOf)).join(" | ") || "an empty union";
    case "array":
    case "map":
      return `${type.kind}<${describeType(type.element.type, nameOf)}>`;
    default:
      return isNamed(type) ? nameOf(type) : `${type.kind}${describeLogicalType(type.node)}`;
  }
}

function plainName(type: { readonly kind: string; readonly name: string }): string {
  return type.name;
}

export const LOGICAL_ATTRIBUTES = ["logicalType", "precision", "scale"];

function describeLogicalType(node: JsonNode): string {
  const members = membersOf(node);
  const logicalType = members.get("logicalType");
  if (logicalType?.kind !== "string") return "";
  const parameters = [members.get("precision"), members.get("scale")].flatMap((parameter) =>
    parameter?.kind === "number" ? parameter.literal : [],
  );
  return ` (${[logicalType.value, parameters.join(",")].join(" ").trim()})`;
}
