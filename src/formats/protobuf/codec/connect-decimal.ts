import {
  decimalText,
  parseDecimal,
  readUnscaled,
  rescale,
  toUnscaledBytes,
  writeFixedScaleDecimal,
  writeVariableScaleDecimal,
} from "../../shared/wire/decimals.js";
import { unexpectedValue } from "../../shared/wire/json-values.js";
import { type ConnectForm, hasFields, readMembers, toObjectNode } from "./connect-form.js";
import type { MessageType } from "./model.js";

const FIELDS = { value: "bytes", scale: "int32" };

/**
 * For `confluent.type.Decimal`, with or without its `precision`, and Debezium's `VariableScaleDecimal`. Each value
 * carries a scale. A field may also declare one, and Connect then refuses a value with another.
 */
export function createDecimalForm(type: MessageType, declaredScale?: number): ConnectForm | undefined {
  const hasPrecision = hasFields(type, { ...FIELDS, precision: "uint32" });
  if (!hasPrecision && !hasFields(type, FIELDS)) return undefined;
  return {
    print(from, out) {
      const members = readMembers(from, type);
      if (!members) return false;
      const { scale = 0, precision = 0 } = members.integers;
      const { start, length } = members.bytes ?? { start: from.end, length: 0 };
      from.at = start;
      const unscaled = readUnscaled(from, length);
      from.at = from.end;
      // Java rounds a value to its precision, so one with more digits is not the number that it seems to be.
      if (precision !== 0 && precision < countDigits(unscaled)) return false;
      (scale === declaredScale ? writeFixedScaleDecimal : writeVariableScaleDecimal)(out, unscaled, scale);
      return true;
    },
    toRaw(value, warn) {
      if (value.kind === "object") return value;
      const given = parseDecimal(decimalText(value));
      if (!given) throw unexpectedValue('a decimal such as "12.34"', value);
      const rescaled = rescale(given, declaredScale ?? given.scale);
      if (!rescaled)
        warn?.(
          `A decimal does not fit its field's scale of ${declaredScale}. It keeps its own, which Connect refuses.`,
        );
      const { unscaled, scale } = rescaled ?? given;
      const members = { value: toUnscaledBytes(unscaled).toString("base64"), scale };
      return toObjectNode(value, hasPrecision ? { ...members, precision: countDigits(unscaled) } : members);
    },
  };
}

function countDigits(unscaled: number | bigint): number {
  return String(unscaled < 0 ? -unscaled : unscaled).length;
}
