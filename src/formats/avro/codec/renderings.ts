import { asString, getMember, isInteger } from "../../../text/json-tree.js";
import type { Temporal } from "../../shared/wire/temporal.js";
import type { AvroType } from "../schema/model.js";

/** A logical type that changes how a value is printed in plain JSON. */
export type Rendering =
  | { readonly kind: "decimal"; readonly precision: number; readonly scale: number }
  | { readonly kind: "uuid" }
  | Temporal;

const FRACTION_DIGITS: Readonly<Record<string, number>> = { millis: 3, micros: 6, nanos: 9 };

/** As the specification says, a logical type is ignored if it is invalid or on the wrong underlying type. */
export function findRendering(type: AvroType): Rendering | undefined {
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
