import type { RuleInfo } from "../../../compat/diagnostic.js";
import { PairMap } from "../../../text/collections.js";
import { quoteJson } from "../../../text/json-print.js";
import { arrayItems, getMember, isInteger, type JsonNode, objectMembers } from "../../../text/json-tree.js";
import { counted } from "../../../text/wording.js";
import { describeType } from "./attributes.js";
import type { AvroType, Slot } from "./model.js";

/** `incomplete`: an object is the default of a type that is still being defined, for which Avro rejects the schema. */
export type DefaultValidity = "valid" | "invalid" | "incomplete";

/** Whether Avro's Java library accepts a value as a default. It checks less than the specification asks. */
export function validateDefault(
  value: JsonNode | undefined,
  slot: Slot,
  isComplete: (slot: Slot) => boolean,
  records?: PairMap<JsonNode | AvroType, DefaultValidity>,
): DefaultValidity {
  if (!value) return "invalid";
  if (!isComplete(slot)) return value.kind === "object" ? "incomplete" : "invalid";
  const { type } = slot;
  const all = (pairs: readonly [JsonNode | undefined, Slot][]): DefaultValidity => first(pairs, "valid");
  const first = (pairs: readonly [JsonNode | undefined, Slot][], otherwise: DefaultValidity): DefaultValidity => {
    for (const [inner, innerSlot] of pairs) {
      const validity = validateDefault(inner, innerSlot, isComplete, records);
      if (validity !== otherwise) return validity;
    }
    return otherwise;
  };

  switch (type.kind) {
    case "union":
      return first(
        type.branches.map((branch) => [value, branch]),
        "invalid",
      );
    case "array":
      return value.kind === "array" ? all(value.items.map((item) => [item, type.element])) : "invalid";
    case "map":
      if (value.kind !== "object") return "invalid";
      return all([...value.members.values()].map((member) => [member, type.element]));
    case "record": {
      if (value.kind !== "object") return "invalid";
      // A field that is left out takes its own default, which may be shared by many records, or lead back to this one.
      records ??= new PairMap();
      const known = records.get(value, type);
      if (known) return known;
      records.set(value, type, "invalid");
      const validity = all(type.fields.map((field) => [value.members.get(field.name) ?? field.default, field.slot]));
      records.set(value, type, validity);
      return validity;
    }
    default:
      return fitsScalar(value, type.kind) ? "valid" : "invalid";
  }
}

function fitsScalar(value: JsonNode, kind: AvroType["kind"]): boolean {
  switch (kind) {
    case "null":
    case "boolean":
      return value.kind === kind;
    case "int":
      return isInteger(value, 32);
    case "long":
      return isInteger(value, 64);
    case "float":
    case "double":
      return value.kind === "number";
    default:
      return value.kind === "string";
  }
}

export const defaultUnusable: RuleInfo = {
  id: "avro/default-unusable",
  severity: "risky",
  summary: "The registry accepts a default that its type cannot hold, such as an unknown symbol or a wrong size.",
  advice: "Give a default that the type can hold.",
};

/** Explains why a default that Java's library accepts is still not a value of its type, if that is so. */
export function findDefaultFlaw(
  value: JsonNode,
  slot: Slot,
  isComplete = (_: Slot): boolean => true,
): string | undefined {
  if (!isComplete(slot)) return undefined;
  const { type } = slot;
  if (type.kind === "union") {
    const fitting = type.branches.filter((branch) => validateDefault(value, branch, isComplete) === "valid");
    const flaws = fitting.map((branch) => findDefaultFlaw(value, branch, isComplete));
    return flaws.every(Boolean) ? flaws[0] : undefined;
  }
  if (value.kind !== "string") {
    return listDefaultParts(value, type)
      .map(([part, inner]) => findDefaultFlaw(part, inner, isComplete))
      .find(Boolean);
  }
  const text = quoteJson(value);
  if (type.kind === "enum") return type.symbols.has(value.value) ? undefined : `${text} is no symbol of ${type.name}`;
  if (type.kind === "fixed" && value.value.length !== type.size) {
    return `${text} has ${counted(value.value.length, "byte")}, and ${type.name} has ${type.size}`;
  }
  const isBinary = type.kind === "fixed" || type.kind === "bytes";
  return isBinary && /[^\0-\xff]/.test(value.value) ? `${text} has a character that is no byte` : undefined;
}

/** The values that the default of a record, an array or a map spells out, each with its type. */
export function listDefaultParts(value: JsonNode, type: AvroType): (readonly [JsonNode, Slot])[] {
  if ("element" in type)
    return [...arrayItems(value), ...objectMembers(value).values()].map((part) => [part, type.element]);
  return (type.kind === "record" ? type.fields : []).flatMap(({ name, slot }) => {
    const part = getMember(value, name);
    return part ? [[part, slot] as const] : [];
  });
}

/** Explains why a default is not of its type at all, if that is so. */
export function findDefaultMisfit(value: JsonNode, slot: Slot): string | undefined {
  const fits = validateDefault(value, slot, () => true) === "valid";
  return fits ? undefined : `${quoteJson(value)} does not fit its type, ${describeType(slot.type)}`;
}

const JAVA_DOUBLE =
  /^[+-]?(NaN|Infinity|((\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|0[xX]([\da-fA-F]+\.?[\da-fA-F]*|\.[\da-fA-F]+)[pP][+-]?\d+)[fFdD]?)$/;

/**
 * Converts a string default to a number where the field's own type is float or double. That is how `NaN` is written.
 */
export function numberFromText(value: JsonNode, type: AvroType): JsonNode {
  const isFloating = type.kind === "float" || type.kind === "double";
  if (!isFloating || value.kind !== "string" || !JAVA_DOUBLE.test(value.value.trim())) return value;
  return { ...value, kind: "number", literal: value.value };
}
