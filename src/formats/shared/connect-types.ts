// How `--connect-types` prints the types that Kafka Connect and Debezium mark with a name. Each format finds the name
// and the parameters in its own place, asks here, and prints with `wire/decimals.ts` or `wire/temporal.ts`.
import { CONNECT_TYPES, LOGICAL_TYPES } from "./logical-types.js";
import type { Temporal } from "./wire/temporal.js";

export type ConnectType =
  /** An integer. */
  | Temporal
  /** The bytes of an unscaled integer. The scale may be negative. */
  | { readonly kind: "fixed-scale-decimal"; readonly scale: number }
  /** A struct with the int `scale`, and the bytes of an unscaled integer in `value`. */
  | { readonly kind: "variable-scale-decimal" };

/**
 * `scale` is the text of the parameter of that name. `undefined` for a type that is text already, that Avro has no
 * logical type for, or whose scale is missing or not an int. The caller checks that the underlying type fits.
 */
export function findConnectType(name: string | undefined, scale?: string): ConnectType | undefined {
  if (name === "io.debezium.data.VariableScaleDecimal") return { kind: "variable-scale-decimal" };
  if (!isConnectDecimal(name)) return CONNECT_TYPES.get(name ?? "")?.temporal;
  const number = /^[+-]?\d+$/.test(scale ?? "") ? Number(scale) : Number.NaN;
  return number === (number | 0) ? { kind: "fixed-scale-decimal", scale: number | 0 } : undefined;
}

export function isConnectDecimal(name: string | undefined): boolean {
  return CONNECT_TYPES.get(name ?? "") === LOGICAL_TYPES.get("decimal");
}

export function isTemporal<Type extends { readonly kind: string }>(type: Type | undefined): type is Type & Temporal {
  const kind = type?.kind;
  return kind === "date" || kind === "time" || kind === "timestamp" || kind === "local-timestamp";
}
