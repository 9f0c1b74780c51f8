import { isInteger, type JsonNode } from "../../../text/json-tree.js";
import { isTemporal } from "../../shared/connect-types.js";
import { ALSO_BASE64, fromExactBase64, printConnectValue } from "../../shared/connect-values.js";
import { decimalText, parseDecimal } from "../../shared/wire/decimals.js";
import { describeRounding } from "../../shared/wire/rounding.js";
import type { AvroType } from "../schema/model.js";
import { findRendering, type JsonStyle, type Rendering } from "./renderings.js";

/** How well a JSON value fits the type that it was encoded as. */
export class Fit {
  /** The defaults filled in, and the values that were not in their type's usual form. Unions prefer the fewest. */
  coercions = 0;
  /** The coercions without those values that `decode` prints in that very form: dates and times out of range. */
  differences = 0;
  /** These name a place in the schema and never a value, so that each can be shown once for a whole run. */
  readonly warnings: string[] = [];

  add({ coercions, differences, warnings }: Fit): void {
    this.coercions += coercions;
    this.differences += differences;
    for (const warning of warnings) this.warn(warning);
  }

  addCoercion(isDifference = true): void {
    this.coercions++;
    if (isDifference) this.differences++;
  }

  warn(text: string): void {
    if (!this.warnings.includes(text)) this.warnings.push(text);
  }
}

export function isOutOfRangeTime(value: JsonNode, rendering: Rendering | undefined): boolean {
  return isTemporal(rendering) && isInteger(value, 64) && printConnectValue(value, rendering) === value.literal;
}

/** Says how the bytes of a scalar may differ from what its JSON meant. */
export function findScalarWarning(
  value: JsonNode,
  type: AvroType,
  style: JsonStyle | "default",
  isCoerced: boolean,
): string | undefined {
  const text = decimalText(value);
  if (type.kind === "float" || type.kind === "double") return describeRounding(text, type.kind);
  if (findRendering(type, "connect")?.kind !== "fixed-scale-decimal" || !parseDecimal(text)) return undefined;
  if (style === "plain")
    return "A value was taken as base64, but is also a decimal. If it is one, add --connect-types.";
  return style === "connect" && isCoerced && fromExactBase64(value) ? ALSO_BASE64 : undefined;
}
