import { type JsonNode, objectMembers } from "../../../text/json-tree.js";
import { type AvroType, type Field, isNamed } from "./model.js";

const NAMED_TYPE_ATTRIBUTES = ["type", "name", "namespace", "doc", "aliases"];
const STANDARD_ATTRIBUTES: Partial<Record<AvroType["kind"] | "field", readonly string[]>> = {
  record: [...NAMED_TYPE_ATTRIBUTES, "fields"],
  enum: [...NAMED_TYPE_ATTRIBUTES, "symbols", "default"],
  fixed: [...NAMED_TYPE_ATTRIBUTES, "size"],
  array: ["type", "items"],
  map: ["type", "values"],
  field: ["type", "name", "doc", "aliases", "default", "order"],
};

/**
 * The attributes that Avro's parser keeps without interpreting: logical types, their parameters and user properties.
 */
export function customAttributes(owner: AvroType | Field): [name: string, value: JsonNode][] {
  const standard = STANDARD_ATTRIBUTES["kind" in owner ? owner.kind : "field"] ?? ["type"];
  return [...objectMembers(owner.node)].filter(([name]) => !standard.includes(name));
}

/** A type as a message names it: `array<Line>`, `null | string`, `long (timestamp-millis)`. */
export function describeType(type: AvroType, printName = plainName): string {
  switch (type.kind) {
    case "union":
      return type.branches.map((branch) => describeType(branch.type, printName)).join(" | ") || "an empty union";
    case "array":
    case "map":
      return `${type.kind}<${describeType(type.element.type, printName)}>`;
    default:
      return isNamed(type) ? printName(type) : `${type.kind}${describeLogicalType(type.node)}`;
  }
}

function plainName(type: { readonly kind: string; readonly name: string }): string {
  return type.name;
}

export const LOGICAL_ATTRIBUTES = ["logicalType", "precision", "scale"];

function describeLogicalType(node: JsonNode): string {
  const members = objectMembers(node);
  const logicalType = members.get("logicalType");
  if (logicalType?.kind !== "string") return "";
  const parameters = [members.get("precision"), members.get("scale")].flatMap((parameter) =>
    parameter?.kind === "number" ? parameter.literal : [],
  );
  return ` (${[logicalType.value, parameters.join(",")].join(" ").trim()})`;
}
