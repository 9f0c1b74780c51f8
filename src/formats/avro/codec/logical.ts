import { isInteger, memberOf, stringOf } from "../../../text/json-tree.js";
import type { AvroType } from "../model.js";

/** A logical type that changes how a value is printed. `decimals` are those of a second. */
export type Logical =
  | { readonly kind: "decimal"; readonly precision: number; readonly scale: number }
  | { readonly kind: "uuid" }
  | { readonly kind: "date" }
  | { readonly kind: "time" | "timestamp" | "local-timestamp"; readonly decimals: number };

const DECIMALS: Readonly<Record<string, number>> = { millis: 3, micros: 6, nanos: 9 };

/** As the specification asks, one that is invalid or sits on the wrong type counts as none. */
export function logicalOf(type: AvroType): Logical | undefined {
  const name = stringOf(memberOf(type.node, "logicalType")) ?? "";
  if (name === "decimal") return decimalOf(type);
  if (name === "uuid") return type.kind === "fixed" && type.size === 16 ? { kind: "uuid" } : undefined;
  if (name === "date") return type.kind === "int" ? { kind: "date" } : undefined;

  const [, prefix, unit = ""] = /^(.*)-(millis|micros|nanos)$/.exec(name) ?? [];
  const kind = (["time", "timestamp", "local-timestamp"] as const).find((known) => known === prefix);
  const decimals = DECIMALS[unit];
  if (!kind || !decimals || name === "time-nanos") return undefined;
  return type.kind === (name === "time-millis" ? "int" : "long") ? { kind, decimals } : undefined;
}

function decimalOf(type: AvroType): Logical | undefined {
  const [precision = 0, scale = 0] = ["precision", "scale"].map((key) => {
    const value = memberOf(type.node, key);
    return value && (isInteger(value, 32) ? Number(value.literal) : -1);
  });
  const most = type.kind === "fixed" ? Math.floor((8 * type.size - 1) * Math.log10(2)) : Infinity;
  const isValid = precision > 0 && precision <= most && scale >= 0 && scale <= precision;
  return isValid && (type.kind === "bytes" || type.kind === "fixed")
    ? { kind: "decimal", precision, scale }
    : undefined;
}
