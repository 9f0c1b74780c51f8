import { getOrCompute } from "../../../text/collections.js";
import { asString, getMember, isInteger } from "../../../text/json-tree.js";
import { type ConnectType, findConnectType, isTemporal } from "../../shared/connect-types.js";
import type { AvroType } from "../schema/model.js";

/**
 * `connect` is `plain` with Connect's types printed too. `avro` is the specification's JSON encoding: unions are
 * wrapped, bytes are text, and logical types are ignored.
 */
export type JsonStyle = "plain" | "connect" | "avro";

/** A logical type, or one of Connect's, that changes how a value is printed. */
export type Rendering =
  | { readonly kind: "decimal"; readonly precision: number; readonly scale: number }
  | { readonly kind: "uuid" }
  | ConnectType;

/** The encoder asks for each value. */
const known = {
  plain: new WeakMap<AvroType, Rendering | undefined>(),
  connect: new WeakMap<AvroType, Rendering | undefined>(),
};

/** Where a type has both a valid `logicalType` and a name of Connect's, the former wins. */
export function findRendering(type: AvroType, style: JsonStyle | "default" = "plain"): Rendering | undefined {
  if (style === "avro" || style === "default") return undefined;
  return getOrCompute(
    known[style],
    type,
    () => parseLogicalType(type) ?? (style === "connect" ? parseConnectName(type) : undefined),
  );
}

/** Whether a record is laid out as Debezium's VariableScaleDecimal, with its fields in either order. */
export function hasScaleAndValue(type: AvroType): boolean {
  const fields = type.kind === "record" ? type.fields.map(({ name, slot }) => `${slot.type.kind} ${name}`) : [];
  return fields.sort().join() === "bytes value,int scale";
}

const FRACTION_DIGITS: Readonly<Record<string, number>> = { millis: 3, micros: 6, nanos: 9 };

/** As the specification says, a logical type is ignored if it is invalid or on the wrong underlying type. */
function parseLogicalType(type: AvroType): Rendering | undefined {
  const name = asString(getMember(type.node, "logicalType")) ?? "";
  if (name === "decimal") return parseDecimal(type);
  if (name === "uuid") return type.kind === "fixed" && type.size === 16 ? { kind: "uuid" } : undefined;
  if (name === "date") return type.kind === "int" ? { kind: "date" } : undefined;

  const [, prefix, unit = ""] = /^(.*)-(millis|micros|nanos)$/.exec(name) ?? [];
  const kind = (["time", "timestamp", "local-timestamp"] as const).find((known) => known === prefix);
  const decimals = FRACTION_DIGITS[unit];
  if (!kind || !decimals || name === "time-nanos") return undefined;
  return type.kind === (name === "time-millis" ? "int" : "long") ? { kind, decimals } : undefined;
}

function parseDecimal(type: AvroType): Rendering | undefined {
  const [precision = 0, scale = 0] = ["precision", "scale"].map((key) => {
    const value = getMember(type.node, key);
    return value && (isInteger(value, 32) ? Number(value.literal) : -1);
  });
  const maxPrecision = type.kind === "fixed" ? Math.floor((8 * type.size - 1) * Math.log10(2)) : Infinity;
  const isValid = precision > 0 && precision <= maxPrecision && scale >= 0 && scale <= precision;
  return isValid && (type.kind === "bytes" || type.kind === "fixed")
    ? { kind: "decimal", precision, scale }
    : undefined;
}

/** A converter with `connect.meta.data=false` writes no `connect.name`, but a record still has that as its own name. */
function parseConnectName(type: AvroType): ConnectType | undefined {
  const name = asString(getMember(type.node, "connect.name")) ?? (type.kind === "record" ? type.fullName : undefined);
  const scale = getMember(getMember(type.node, "connect.parameters"), "scale");
  const named = findConnectType(name, scale?.kind === "number" ? scale.literal : asString(scale));
  if (named?.kind === "variable-scale-decimal") return hasScaleAndValue(type) ? named : undefined;
  return (isTemporal(named) ? ["int", "long"] : ["bytes", "fixed"]).includes(type.kind) ? named : undefined;
}
